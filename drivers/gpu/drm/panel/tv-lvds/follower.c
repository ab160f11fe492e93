// SPDX-License-Identifier: GPL-2.0-only
/* The part of the sequence that concerns an I2C chip: when it may be addressed. */

#include <linux/delay.h>

#include "follower.h"

bool tv_lvds_i2c_is_open(const struct tv_lvds_power *power)
{
	return power->state != TV_LVDS_OFF && power->state != TV_LVDS_STOPPING;
}

static s64 i2c_opens_in_us(struct tv_lvds_power *power)
{
	return power->config->model->vdd_to_i2c_us -
	       ktime_us_delta(ktime_get_boottime(), power->at.vdd_good);
}

static bool restore_is_due(struct tv_lvds_power *power)
{
	return tv_lvds_i2c_is_open(power) && !power->restored &&
	       power->follower && power->follower->has_settings;
}

static void restore(struct tv_lvds_power *power)
{
	if (restore_is_due(power)) {
		tv_lvds_wait(power->at.vdd_good, power->config->model->vdd_to_i2c_us);
		power->follower->restore(power->follower);
	}
	power->restored = tv_lvds_i2c_is_open(power);
}

/**
 * tv_lvds_i2c_begin() - freeze the sequence, to use the chip
 * @power: the sequence
 *
 * Waits for a window that is about to open. After success,
 * tv_lvds_i2c_is_open() says whether the chip may be addressed, and that
 * holds until tv_lvds_i2c_end().
 *
 * Return: 0, or -ERESTARTSYS on a signal.
 */
int tv_lvds_i2c_begin(struct tv_lvds_power *power)
{
	s64 us;

	for (;;) {
		if (mutex_lock_interruptible(&power->lock))
			return -ERESTARTSYS;

		us = i2c_opens_in_us(power);
		if (us <= 0 || !tv_lvds_i2c_is_open(power))
			break;

		/* Unlocked, or this would hold up the video and the light. */
		mutex_unlock(&power->lock);
		if (msleep_interruptible(DIV_ROUND_UP((u32)us, USEC_PER_MSEC)))
			return -ERESTARTSYS;
	}

	restore(power);
	return 0;
}

void tv_lvds_i2c_used(struct tv_lvds_power *power)
{
	lockdep_assert_held(&power->lock);
	power->at.i2c = ktime_get_boottime();
}

void tv_lvds_i2c_end(struct tv_lvds_power *power)
{
	mutex_unlock(&power->lock);
}

static void restore_work(struct work_struct *work)
{
	struct tv_lvds_power *power = container_of(work, struct tv_lvds_power, restore_work.work);

	if (!tv_lvds_i2c_begin(power))
		tv_lvds_i2c_end(power);
}

void tv_lvds_follower_init(struct tv_lvds_power *power)
{
	INIT_DELAYED_WORK(&power->restore_work, restore_work);
}

/* Video is on, and the light is next. */
void tv_lvds_follower_start(struct tv_lvds_power *power)
{
	if (!restore_is_due(power))
		return;

	if (power->follower->before_light)
		restore(power);
	else
		queue_delayed_work(system_freezable_wq, &power->restore_work,
				   usecs_to_jiffies(max(i2c_opens_in_us(power), 0LL)) + 1);
}

/* The window has closed. Returns once the chip can do without VDD. */
void tv_lvds_follower_stop(struct tv_lvds_power *power)
{
	power->restored = false;
	cancel_delayed_work(&power->restore_work);
	tv_lvds_wait(power->at.i2c, power->config->model->i2c_to_vdd_off_us);
}

int tv_lvds_follower_add(struct tv_lvds_power *power, struct tv_lvds_follower *follower)
{
	int ret = 0;

	mutex_lock(&power->lock);
	if (power->follower)
		ret = -EBUSY;
	else
		power->follower = follower;
	mutex_unlock(&power->lock);

	return ret;
}

void tv_lvds_follower_remove(struct tv_lvds_power *power)
{
	mutex_lock(&power->lock);
	power->follower = NULL;
	mutex_unlock(&power->lock);

	cancel_delayed_work_sync(&power->restore_work);
}
