// SPDX-License-Identifier: GPL-2.0-only
/* The part of the sequence that lies outside the video: VDD, the control pins and 24 V. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>

#include "rails.h"
#include "wait.h"

/*
 * rtc_resume() may overstate a sleep by this much: one second as its clock has
 * no fractions, and two of earlier drift that it makes up for.
 */
#define SLEEP_ERROR_MS	3000

static bool select_is_high(const struct tv_lvds_rails *rails)
{
	return rails->config->mapping->jeida == rails->config->model->jeida_is_high;
}

static bool any_pin_is_high(const struct tv_lvds_rails *rails)
{
	return (rails->select.gpio && select_is_high(rails)) ||
	       (rails->memc.gpio && rails->memc_on);
}

/* Tries both even if one fails: each may be the one left high. */
static int set_pins(struct tv_lvds_rails *rails, bool powered)
{
	int select = tv_lvds_pin_set(&rails->select, powered && select_is_high(rails));
	int memc = tv_lvds_pin_set(&rails->memc, powered && rails->memc_on);

	return select ?: memc;
}

static void wait_t8(struct tv_lvds_rails *rails)
{
	tv_lvds_wait(rails->vdd_good, rails->config->t[TV_LVDS_T8].min_us);
}

/* t7 counts from the end of VDD's fall. */
static u64 off_time_us(const struct tv_lvds_rails *rails)
{
	return (u64)rails->config->fall_us + rails->config->t[TV_LVDS_T7].min_us;
}

/* Whether something other than this driver keeps VDD up; says so once. */
static bool vdd_is_shared(struct tv_lvds_rails *rails)
{
	if (rails->vdd_switch.gpio || rails->vdd.held || !tv_lvds_rail_is_on(&rails->vdd))
		return false;

	tv_lvds_diag_problem(rails->diag, TV_LVDS_SHARED_SUPPLY,
			     "power-supply is always on or shared: t7 and the maxima of t2, t5 and t8 cannot be kept");
	return true;
}

static void rail24_on(struct tv_lvds_rails *rails)
{
	ktime_t before = tv_lvds_now();

	if (!rails->rail24.held && !tv_lvds_rail_on(&rails->rail24))
		rails->rail24_good = tv_lvds_diag_mark(rails->diag, TV_LVDS_RAIL_ON, before);
}

static void rail24_work(struct work_struct *work)
{
	rail24_on(container_of(work, struct tv_lvds_rails, rail24_work));
}

static void wait_t7(struct tv_lvds_rails *rails)
{
	/* The core would sleep the rest of a longer off-on-delay-us, and blur VDD's edge. */
	u64 us = max_t(u64, off_time_us(rails), rails->vdd.off_on_us);

	/* It holds a monotonic timestamp against boot time, which agree only until a sleep. */
	if (tv_lvds_slept())
		rails->core_keeps_t7 = false;
	if (rails->core_keeps_t7)
		return;

	/* Where its rise costs nothing, 24 V goes first, and its lead runs alongside. */
	if (rails->rail24.regulator &&
	    tv_lvds_us_left(rails->vdd_off, us) > tv_lvds_rail_slowest_rise_us(&rails->rail24))
		rail24_on(rails);

	tv_lvds_wait(rails->vdd_off, us);
}

/* The regulator core oversleeps the rise, so VDD may have been good for a while. */
static void record_rise(struct tv_lvds_rails *rails, ktime_t earliest)
{
	u32 rise_us = rails->vdd.rise_us;
	ktime_t good = rails->vdd_good;

	/* The core may also have slept out t7, and does not say for how long. */
	if (rails->core_keeps_t7)
		earliest = max(earliest,
			       ktime_sub_us(good, tv_lvds_rail_slowest_rise_us(&rails->vdd)));

	tv_lvds_diag_edge(rails->diag, TV_LVDS_VDD_ON, earliest, ktime_sub_us(good, rise_us));
	tv_lvds_diag_edge(rails->diag, TV_LVDS_VDD_GOOD, ktime_add_us(earliest, rise_us), good);
}

static int vdd_on(struct tv_lvds_rails *rails)
{
	bool shared = vdd_is_shared(rails);
	ktime_t before, switched;
	int ret;

	/* A rail that only looks shared may still have dropped. */
	if (!shared || !rails->vdd.always_on)
		wait_t7(rails);

	/* The switch goes first, so that the regulator's start-up delay covers the rise. */
	before = tv_lvds_now();
	ret = tv_lvds_pin_set(&rails->vdd_switch, true);
	switched = tv_lvds_now();
	ret = ret ?: tv_lvds_rail_on(&rails->vdd);
	if (ret)
		return ret;

	/* The core skips that delay for a regulator that is already on. */
	if (!shared)
		tv_lvds_wait(switched, rails->vdd.rise_us);

	rails->vdd_good = tv_lvds_now();
	if (!shared)
		record_rise(rails, before);

	return 0;
}

static int pins_on(struct tv_lvds_rails *rails)
{
	ktime_t before;
	int ret;

	if (!any_pin_is_high(rails))
		return 0;

	wait_t8(rails);
	before = tv_lvds_now();
	ret = set_pins(rails, true);
	if (!ret)
		tv_lvds_diag_mark(rails->diag, TV_LVDS_PINS_ON, before);

	return ret;
}

/* Returns with VDD good and the pins settled. After a failure, call tv_lvds_rails_off(). */
int tv_lvds_rails_on(struct tv_lvds_rails *rails)
{
	int ret = vdd_on(rails);

	rails->core_keeps_t7 = false;
	if (ret)
		return ret;

	/* Video need not wait for it. Not before VDD, since a shared input would serialise them. */
	if (rails->rail24.regulator)
		queue_work(system_highpri_wq, &rails->rail24_work);

	return pins_on(rails);
}

/* @light_off is when the backlight's PWM stopped. */
void tv_lvds_rails_off(struct tv_lvds_rails *rails, ktime_t light_off)
{
	ktime_t before = tv_lvds_now();

	set_pins(rails, false);
	if (any_pin_is_high(rails))
		before = tv_lvds_diag_mark(rails->diag, TV_LVDS_PINS_OFF, before);

	tv_lvds_pin_set(&rails->vdd_switch, false);
	tv_lvds_rail_off(&rails->vdd);
	rails->vdd_off = tv_lvds_now();
	if (!vdd_is_shared(rails))
		tv_lvds_diag_edge(rails->diag, TV_LVDS_VDD_OFF, before, rails->vdd_off);

	cancel_work_sync(&rails->rail24_work);
	if (rails->rail24.held) {
		tv_lvds_wait(light_off, rails->config->model->lamp.pwm_to_rail_off_us);
		before = tv_lvds_now();
		tv_lvds_rail_off(&rails->rail24);
		tv_lvds_diag_mark(rails->diag, TV_LVDS_RAIL_OFF, before);
	}
}

/* Gets what is left of 24 V's lead over the PWM. Fails if that rail did not come on. */
int tv_lvds_rails_lamp_ready(struct tv_lvds_rails *rails, s64 *in_us)
{
	*in_us = 0;
	if (!rails->rail24.regulator)
		return 0;

	flush_work(&rails->rail24_work);
	if (!rails->rail24.held)
		return -EIO;

	*in_us = tv_lvds_us_left(rails->rail24_good, rails->config->model->lamp.rail_to_pwm_us);
	return 0;
}

void tv_lvds_rails_suspend(struct tv_lvds_rails *rails)
{
	rails->suspended = tv_lvds_now();
	rails->slept_before = tv_lvds_slept();
}

/* Credits t7 with the sleep that is certain. One that the RTC reports later counts for nothing. */
void tv_lvds_rails_resume(struct tv_lvds_rails *rails)
{
	ktime_t sleep = ktime_sub_ms(tv_lvds_slept() - rails->slept_before, SLEEP_ERROR_MS);

	if (sleep > 0 && !ktime_after(rails->vdd_off, rails->suspended)) {
		rails->vdd_off -= sleep;
		tv_lvds_diag_slept(rails->diag, sleep);
	}
}

void tv_lvds_rails_restart_t7(struct tv_lvds_rails *rails)
{
	rails->vdd_off = tv_lvds_now();
	rails->core_keeps_t7 = false;
}

/* After tv_lvds_rails_off(), whether a rail refused to go off. */
bool tv_lvds_rails_are_held(const struct tv_lvds_rails *rails)
{
	return rails->vdd.held || rails->rail24.held;
}

int tv_lvds_rails_set_memc(struct tv_lvds_rails *rails, bool on, bool powered)
{
	int ret = 0;

	if (powered) {
		wait_t8(rails);
		ret = tv_lvds_pin_set(&rails->memc, on);
	}
	if (!ret)
		WRITE_ONCE(rails->memc_on, on);

	return ret;
}

/* Gets the rails and the pins, and switches none of them. */
int tv_lvds_rails_get(struct tv_lvds_rails *rails, struct device *dev,
		      const struct tv_lvds_config *config, struct tv_lvds_diag *diag)
{
	const struct tv_lvds_range *uv = &config->model->vdd_uv;
	int ret;

	rails->config = config;
	rails->diag = diag;
	/* As with an open pin. */
	rails->memc_on = true;
	INIT_WORK(&rails->rail24_work, rail24_work);

	ret = tv_lvds_rail_get(&rails->vdd, dev, "power");
	if (ret)
		return ret;
	if (!rails->vdd.regulator)
		return dev_err_probe(dev, -EINVAL, "power-supply is missing\n");

	return tv_lvds_rail_get(&rails->rail24, dev, "backlight") ?:
	       tv_lvds_rail_fit_voltage(&rails->vdd, uv->min, uv->typ, uv->max) ?:
	       tv_lvds_pin_get(&rails->vdd_switch, dev, "enable") ?:
	       tv_lvds_pin_get(&rails->select, dev, "lvds-select") ?:
	       tv_lvds_pin_get(&rails->memc, dev, "memc-enable");
}

/* Whether a boot loader has left on all that a picture needs. */
bool tv_lvds_rails_found_on(const struct tv_lvds_rails *rails, bool has_light)
{
	if (!tv_lvds_rail_is_on(&rails->vdd) ||
	    (rails->rail24.regulator && !tv_lvds_rail_is_on(&rails->rail24)))
		return false;

	if (rails->vdd_switch.gpio)
		return gpiod_get_value_cansleep(rails->vdd_switch.gpio) > 0;

	/* With no backlight to ask, a rail that is always on proves nothing. */
	return has_light || !rails->vdd.always_on;
}

/* The core switches off a rail that it found on only when a consumer lets go. */
static int release_boot_rail(struct tv_lvds_rail *rail)
{
	int ret = tv_lvds_rail_is_on(rail) ? tv_lvds_rail_on(rail) : 0;

	tv_lvds_rail_off(rail);
	return ret;
}

static int release(struct tv_lvds_rails *rails)
{
	int ret;

	/* Behind a switch, another consumer may have the regulator on by then. */
	rails->core_keeps_t7 = rails->vdd.off_on_us >= off_time_us(rails) &&
			       !rails->vdd_switch.gpio && !tv_lvds_rail_is_on(&rails->vdd);

	ret = set_pins(rails, false) ?: tv_lvds_pin_set(&rails->vdd_switch, false) ?:
	      release_boot_rail(&rails->vdd) ?: release_boot_rail(&rails->rail24);
	if (!ret)
		vdd_is_shared(rails);

	return ret;
}

/* Takes hold of rails that were found on, or makes sure that they are off. */
int tv_lvds_rails_adopt(struct tv_lvds_rails *rails, bool keep_on)
{
	int ret;

	/* Held, the rails survive the regulator core's clean-up. */
	if (keep_on)
		ret = tv_lvds_pin_set(&rails->vdd_switch, true) ?: set_pins(rails, true) ?:
		      tv_lvds_rail_on(&rails->rail24) ?: tv_lvds_rail_on(&rails->vdd);
	else
		ret = release(rails);

	/* What came before probe is unknown, so every wait counts from here. */
	rails->vdd_good = tv_lvds_now();
	rails->vdd_off = rails->vdd_good;
	rails->rail24_good = rails->vdd_good;

	return ret;
}
