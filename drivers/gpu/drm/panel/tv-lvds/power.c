// SPDX-License-Identifier: GPL-2.0-only
/*
 * The power sequence.
 *
 *   VDD   __/~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~\______/~~
 *   video _________/~~~~~~~~~~~~~~~~~~~~~~~~~~\________________
 *   light _______________/~~~~~~~~~~~~~~\______________________
 *            | t2  | t3  |              | t4  |  t5  |  t7  |
 *            prepare enable             disable unprepare
 *
 * The host must start video between prepare and enable, and stop it between
 * disable and unprepare. Each wait counts from the bound that is safe for it.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>

#include "follower.h"
#include "power.h"

#define WAIT_SLACK_US	50

static ktime_t now(void)
{
	return ktime_get_boottime();
}

/* Returns once @us have passed since @since; time already spent is not slept again. */
void tv_lvds_wait(ktime_t since, u64 us)
{
	s64 left = us - ktime_us_delta(now(), since);

	if (left > 0)
		usleep_range(left, left + WAIT_SLACK_US);
}

static void wait_interval(struct tv_lvds_power *power, ktime_t since, enum tv_lvds_interval i)
{
	tv_lvds_wait(since, power->config->t[i].min_us);
}

/* Records an edge that came between @earliest and now, and returns now. */
static ktime_t mark(struct tv_lvds_power *power, enum tv_lvds_edge edge, ktime_t earliest)
{
	ktime_t latest = now();

	tv_lvds_diag_edge(power->diag, edge, earliest, latest);
	return latest;
}

static void set_state(struct tv_lvds_power *power, enum tv_lvds_state state)
{
	WRITE_ONCE(power->state, state);
}

static void hook_return(struct tv_lvds_power *power)
{
	power->at.hook_return = now();
	mutex_unlock(&power->lock);
}

/* Rails and pins */

static bool select_is_high(const struct tv_lvds_power *power)
{
	return power->config->mapping->jeida == power->config->model->jeida_is_high;
}

static bool any_pin_is_high(const struct tv_lvds_power *power)
{
	return (power->select.gpio && select_is_high(power)) ||
	       (power->memc.gpio && power->memc_on);
}

/* Tries both even if one fails: each may be the one left high. */
static int set_pins(struct tv_lvds_power *power, bool powered)
{
	int select = tv_lvds_pin_set(&power->select, powered && select_is_high(power));
	int memc = tv_lvds_pin_set(&power->memc, powered && power->memc_on);

	return select ?: memc;
}

/* Whether something other than this driver keeps VDD up; says so once. */
static bool vdd_is_shared(struct tv_lvds_power *power)
{
	if (power->vdd_switch.gpio || power->vdd.held || !tv_lvds_rail_is_on(&power->vdd))
		return false;

	tv_lvds_diag_problem(power->diag, TV_LVDS_SHARED_SUPPLY,
			     "power-supply is always on or shared: t7 and the maxima of t2, t5 and t8 cannot be kept");
	return true;
}

static void light_off(struct tv_lvds_power *power)
{
	ktime_t before = now();

	tv_lvds_light_set(&power->light, false);
	power->at.light_off = mark(power, TV_LVDS_LIGHT_OFF, before);
}

static void power_off(struct tv_lvds_power *power)
{
	ktime_t before = now();

	if (power->follower && power->follower->power_off)
		power->follower->power_off(power->follower);

	set_pins(power, false);
	if (any_pin_is_high(power))
		before = mark(power, TV_LVDS_PINS_OFF, before);

	tv_lvds_pin_set(&power->vdd_switch, false);
	tv_lvds_rail_off(&power->vdd);
	power->at.vdd_off = vdd_is_shared(power) ? now() : mark(power, TV_LVDS_VDD_OFF, before);
	set_state(power, TV_LVDS_OFF);

	if (power->rail24.held) {
		tv_lvds_wait(power->at.light_off, power->config->model->lamp.pwm_to_rail_off_us);
		before = now();
		tv_lvds_rail_off(&power->rail24);
		mark(power, TV_LVDS_RAIL_OFF, before);
	}
}

static int vdd_on(struct tv_lvds_power *power)
{
	bool shared = vdd_is_shared(power);
	ktime_t switched;
	int ret;

	/* A rail that only looks shared may still have dropped. */
	if (!shared || !power->vdd.always_on)
		wait_interval(power, power->at.vdd_off, TV_LVDS_T7);
	if (!shared)
		mark(power, TV_LVDS_VDD_ON, now());

	/* The switch goes first, so that the regulator's start-up delay covers the rise. */
	ret = tv_lvds_pin_set(&power->vdd_switch, true);
	switched = now();
	ret = ret ?: tv_lvds_rail_on(&power->vdd);
	if (ret)
		return ret;

	/* The core skips that delay for a regulator that is already on. */
	if (!shared)
		tv_lvds_wait(switched, power->vdd.rise_us);

	power->at.vdd_good = shared ? now() : mark(power, TV_LVDS_VDD_GOOD, now());
	return 0;
}

static int power_on(struct tv_lvds_power *power)
{
	ktime_t before = now();
	int ret;

	/* The last switch-off failed, and the panel still needs its reset. */
	if (power->vdd.held)
		power_off(power);

	/* Before VDD: its rise would eat into t2, and its lead runs alongside the rest. */
	if (power->rail24.regulator) {
		ret = tv_lvds_rail_on(&power->rail24);
		if (ret)
			return ret;
		power->at.rail24_good = mark(power, TV_LVDS_RAIL_ON, before);
	}

	ret = vdd_on(power);
	if (ret)
		goto unwind;

	if (any_pin_is_high(power)) {
		wait_interval(power, power->at.vdd_good, TV_LVDS_T8);
		before = now();
		ret = set_pins(power, true);
		if (ret)
			goto unwind;
		mark(power, TV_LVDS_PINS_ON, before);
	}

	wait_interval(power, power->at.vdd_good, TV_LVDS_T2);
	return 0;

unwind:
	power_off(power);
	return ret;
}

/* The four steps. Each takes any state: not every kernel filters stray calls. */

/* The host is about to restart the boot loader's video. VDD stays up. */
static void take_over_splash(struct tv_lvds_power *power)
{
	set_state(power, TV_LVDS_STARTING);
	light_off(power);
	wait_interval(power, power->at.light_off, TV_LVDS_T4);

	/* With no backlight to ask, VDD may have had no video yet. */
	if (!power->light.bd)
		wait_interval(power, power->at.vdd_good, TV_LVDS_T2);
}

int tv_lvds_power_prepare(struct tv_lvds_power *power)
{
	int ret = 0;

	mutex_lock(&power->lock);
	if (power->state == TV_LVDS_SPLASH)
		take_over_splash(power);
	else if (power->state == TV_LVDS_OFF)
		ret = power_on(power);

	if (!ret && power->state != TV_LVDS_ON)
		set_state(power, TV_LVDS_STARTING);
	hook_return(power);

	return ret;
}

static void light_on(struct tv_lvds_power *power, ktime_t video_on)
{
	u64 own_delay = power->light.vblon_delay_us;
	u32 t3 = power->config->t[TV_LVDS_T3].min_us;
	ktime_t earliest;

	tv_lvds_follower_start(power);

	/* The backlight's own wait for VBLON makes up the end of t3. */
	if (t3 > own_delay)
		tv_lvds_wait(video_on, t3 - own_delay);
	if (power->rail24.regulator)
		tv_lvds_wait(power->at.rail24_good, power->config->model->lamp.rail_to_pwm_us);

	earliest = ktime_add_us(now(), own_delay);
	tv_lvds_light_set(&power->light, true);

	/* At brightness 0 the backlight returns at once, and there is no edge. */
	if (tv_lvds_light_is_on(&power->light) && !ktime_after(earliest, now()))
		mark(power, TV_LVDS_LIGHT_ON, earliest);
}

int tv_lvds_power_enable(struct tv_lvds_power *power)
{
	ktime_t video_on = now();
	int ret = 0;

	mutex_lock(&power->lock);
	if (power->state == TV_LVDS_SPLASH)
		take_over_splash(power);

	if (power->state == TV_LVDS_OFF) {
		dev_err(power->dev, "the light stays off: the panel is not powered\n");
		ret = -ENXIO;
	} else if (power->state != TV_LVDS_ON) {
		/* A hook that ran while we waited for the lock may have restarted the video. */
		video_on = max(video_on, power->at.hook_return);
		tv_lvds_diag_edge(power->diag, TV_LVDS_VIDEO_ON, power->at.hook_return, video_on);
		set_state(power, TV_LVDS_STARTING);
		light_on(power, video_on);
		set_state(power, TV_LVDS_ON);
	}
	hook_return(power);

	return ret;
}

static void stop(struct tv_lvds_power *power)
{
	bool lit = power->state == TV_LVDS_ON || power->state == TV_LVDS_SPLASH;

	set_state(power, TV_LVDS_STOPPING);
	if (lit)
		light_off(power);
	wait_interval(power, power->at.light_off, TV_LVDS_T4);

	/* While video still runs: after it, the chip's wait would not fit in t5. */
	tv_lvds_follower_stop(power);
}

void tv_lvds_power_disable(struct tv_lvds_power *power)
{
	mutex_lock(&power->lock);
	if (power->state != TV_LVDS_OFF)
		stop(power);
	hook_return(power);
}

void tv_lvds_power_unprepare(struct tv_lvds_power *power)
{
	mutex_lock(&power->lock);
	if (power->state != TV_LVDS_OFF) {
		/* The host skipped disable, or is not taking part. */
		if (power->state != TV_LVDS_STOPPING) {
			stop(power);
			power->at.hook_return = now();
		}

		wait_interval(power, mark(power, TV_LVDS_VIDEO_OFF, power->at.hook_return),
			      TV_LVDS_T5);
		power_off(power);
	} else if (power->vdd.held || power->rail24.held) {
		power_off(power);
	}
	hook_return(power);
}

/* State and settings */

/* Waits for a step in progress. */
enum tv_lvds_state tv_lvds_power_settled_state(struct tv_lvds_power *power)
{
	enum tv_lvds_state state;

	mutex_lock(&power->lock);
	state = power->state;
	mutex_unlock(&power->lock);

	return state;
}

const char *tv_lvds_power_state_name(const struct tv_lvds_power *power)
{
	static const char names[][9] = {
		[TV_LVDS_OFF] = "off",
		[TV_LVDS_SPLASH] = "splash",
		[TV_LVDS_STARTING] = "starting",
		[TV_LVDS_ON] = "on",
		[TV_LVDS_STOPPING] = "stopping",
	};

	return names[READ_ONCE(power->state)];
}

/* Whether the sequence allows the light; the user may still have dimmed it to 0. */
bool tv_lvds_power_is_lit(const struct tv_lvds_power *power)
{
	enum tv_lvds_state state = READ_ONCE(power->state);

	return state == TV_LVDS_ON || state == TV_LVDS_SPLASH;
}

int tv_lvds_power_set_memc(struct tv_lvds_power *power, bool on)
{
	int ret = 0;

	if (mutex_lock_interruptible(&power->lock))
		return -ERESTARTSYS;

	if (power->state != TV_LVDS_OFF) {
		wait_interval(power, power->at.vdd_good, TV_LVDS_T8);
		ret = tv_lvds_pin_set(&power->memc, on);
	}
	if (!ret)
		WRITE_ONCE(power->memc_on, on);
	mutex_unlock(&power->lock);

	return ret;
}

/* Probe */

/* Gets the rails, the pins and the light, and switches none of them. */
int tv_lvds_power_get(struct tv_lvds_power *power, struct device *dev,
		      const struct tv_lvds_config *config, struct tv_lvds_diag *diag)
{
	int ret;

	power->dev = dev;
	power->config = config;
	power->diag = diag;
	/* As with an open pin. */
	power->memc_on = true;
	mutex_init(&power->lock);
	tv_lvds_follower_init(power);

	ret = tv_lvds_rail_get(&power->vdd, dev, "power");
	if (ret)
		return ret;
	if (!power->vdd.regulator)
		return dev_err_probe(dev, -EINVAL, "power-supply is missing\n");

	return tv_lvds_light_get(&power->light, dev) ?:
	       tv_lvds_rail_get(&power->rail24, dev, "backlight") ?:
	       tv_lvds_rail_fit_voltage(&power->vdd, TV_LVDS_VDD_MIN_UV, TV_LVDS_VDD_TYP_UV,
					TV_LVDS_VDD_MAX_UV) ?:
	       tv_lvds_pin_get(&power->vdd_switch, dev, "enable") ?:
	       tv_lvds_pin_get(&power->select, dev, "lvds-select") ?:
	       tv_lvds_pin_get(&power->memc, dev, "memc-enable");
}

static bool found_lit(struct tv_lvds_power *power)
{
	if (!tv_lvds_rail_is_on(&power->vdd) || !tv_lvds_light_is_on(&power->light) ||
	    (power->rail24.regulator && !tv_lvds_rail_is_on(&power->rail24)))
		return false;

	if (power->vdd_switch.gpio)
		return gpiod_get_value_cansleep(power->vdd_switch.gpio) > 0;

	/* With no backlight to ask, a rail that is always on proves nothing. */
	return power->light.bd || !power->vdd.always_on;
}

/* The core switches off a rail that it found on only when a consumer lets go. */
static int release_boot_rail(struct tv_lvds_rail *rail)
{
	int ret = tv_lvds_rail_is_on(rail) ? tv_lvds_rail_on(rail) : 0;

	tv_lvds_rail_off(rail);
	return ret;
}

/* Takes the hardware as it is found: keeps a splash, else makes it dark and unpowered. */
int tv_lvds_power_adopt(struct tv_lvds_power *power)
{
	int ret;

	mutex_lock(&power->lock);
	if (found_lit(power)) {
		/* Held, the rails survive the regulator core's clean-up. */
		ret = tv_lvds_pin_set(&power->vdd_switch, true) ?: set_pins(power, true) ?:
		      tv_lvds_rail_on(&power->rail24) ?: tv_lvds_rail_on(&power->vdd);
		set_state(power, TV_LVDS_SPLASH);
	} else {
		tv_lvds_light_set(&power->light, false);
		ret = set_pins(power, false) ?: tv_lvds_pin_set(&power->vdd_switch, false) ?:
		      release_boot_rail(&power->vdd) ?: release_boot_rail(&power->rail24);
		if (!ret)
			vdd_is_shared(power);
	}

	/* What came before probe is unknown, so every wait counts from here. */
	power->at.vdd_good = now();
	power->at.vdd_off = power->at.vdd_good;
	power->at.rail24_good = power->at.vdd_good;
	hook_return(power);

	return ret;
}
