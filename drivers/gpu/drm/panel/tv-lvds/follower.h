/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_FOLLOWER_H
#define TV_LVDS_FOLLOWER_H

#include "power.h"

/**
 * struct tv_lvds_follower - an I2C chip that lives off VDD
 * @restore: send the user's settings; called locked, with the I2C window open
 * @power_off: optional; called locked, just before VDD drops
 * @has_settings: there is something for @restore to send; guarded by the lock
 * @before_light: the light waits for @restore
 */
struct tv_lvds_follower {
	void (*restore)(struct tv_lvds_follower *follower);
	void (*power_off)(struct tv_lvds_follower *follower);
	bool has_settings;
	bool before_light;
};

/* For the sequence */
void tv_lvds_follower_init(struct tv_lvds_power *power);
void tv_lvds_follower_start(struct tv_lvds_power *power);
void tv_lvds_follower_stop(struct tv_lvds_power *power);

/* For the chips */
int tv_lvds_follower_add(struct tv_lvds_power *power, struct tv_lvds_follower *follower);
void tv_lvds_follower_remove(struct tv_lvds_power *power);
int tv_lvds_i2c_begin(struct tv_lvds_power *power);
bool tv_lvds_i2c_is_open(const struct tv_lvds_power *power);
void tv_lvds_i2c_used(struct tv_lvds_power *power);
void tv_lvds_i2c_end(struct tv_lvds_power *power);

#endif
