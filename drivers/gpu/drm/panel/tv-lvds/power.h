/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_POWER_H
#define TV_LVDS_POWER_H

#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "config.h"
#include "diag.h"
#include "light.h"
#include "wires.h"

enum tv_lvds_state {
	TV_LVDS_OFF,
	TV_LVDS_SPLASH,		/* as the boot loader left it: lit */
	TV_LVDS_STARTING,	/* powered and dark; video is coming */
	TV_LVDS_ON,
	TV_LVDS_STOPPING,	/* powered and dark; video is going, I2C is closed */
};

/**
 * struct tv_lvds_power - owns the rails, the pins and time
 * @dev: the panel
 * @config: its model and windows
 * @diag: where edges and problems are recorded
 * @lock: held through each step of the sequence and each use of the I2C chip
 * @state: written under @lock; a snapshot may be read without it
 * @vdd: power-supply
 * @rail24: backlight-supply
 * @vdd_switch: enable-gpios
 * @select: lvds-select-gpios
 * @memc: memc-enable-gpios
 * @memc_on: what the user wants of @memc
 * @light: the backlight
 * @follower: the I2C chip, if one is bound
 * @restored: @follower has its settings since the I2C window opened
 * @restore_work: restores a chip that the light does not wait for
 * @at: when each edge last came, in boot time, which counts through suspend
 */
struct tv_lvds_power {
	struct device *dev;
	const struct tv_lvds_config *config;
	struct tv_lvds_diag *diag;

	struct mutex lock; /* see above */
	enum tv_lvds_state state;

	struct tv_lvds_rail vdd, rail24;
	struct tv_lvds_pin vdd_switch, select, memc;
	bool memc_on;
	struct tv_lvds_light light;

	struct tv_lvds_follower *follower;
	bool restored;
	struct delayed_work restore_work;

	struct {
		ktime_t vdd_good, vdd_off, rail24_good, light_off, i2c, hook_return;
	} at;
};

void tv_lvds_wait(ktime_t since, u64 us);

int tv_lvds_power_get(struct tv_lvds_power *power, struct device *dev,
		      const struct tv_lvds_config *config, struct tv_lvds_diag *diag);
int tv_lvds_power_adopt(struct tv_lvds_power *power);

int tv_lvds_power_prepare(struct tv_lvds_power *power);
int tv_lvds_power_enable(struct tv_lvds_power *power);
void tv_lvds_power_disable(struct tv_lvds_power *power);
void tv_lvds_power_unprepare(struct tv_lvds_power *power);

enum tv_lvds_state tv_lvds_power_settled_state(struct tv_lvds_power *power);
const char *tv_lvds_power_state_name(const struct tv_lvds_power *power);
bool tv_lvds_power_is_lit(const struct tv_lvds_power *power);
int tv_lvds_power_set_memc(struct tv_lvds_power *power, bool on);

#endif
