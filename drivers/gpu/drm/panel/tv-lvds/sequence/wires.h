/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_WIRES_H
#define TV_LVDS_WIRES_H

#include <linux/types.h>

struct device;

/**
 * struct tv_lvds_rail - an optional regulator
 * @dev: its consumer
 * @name: of the supply
 * @regulator: NULL if the tree has none
 * @rise_us: its startup-delay-us
 * @off_on_us: how long the regulator core keeps it off, also after its own probe
 * @always_on: its regulator-always-on
 * @follows_input: it has no switch of its own, and claims to be on even when it is not
 * @held: we have enabled it
 */
struct tv_lvds_rail {
	struct device *dev;
	const char *name;
	struct regulator *regulator;
	u32 rise_us, off_on_us;
	bool always_on;
	bool follows_input;
	bool held;
};

/* An optional output. */
struct tv_lvds_pin {
	struct device *dev;
	const char *name;
	struct gpio_desc *gpio;
};

int tv_lvds_rail_get(struct tv_lvds_rail *rail, struct device *dev, const char *name);
int tv_lvds_rail_fit_voltage(struct tv_lvds_rail *rail, int min_uv, int typ_uv, int max_uv);
u32 tv_lvds_rail_slowest_rise_us(const struct tv_lvds_rail *rail);
bool tv_lvds_rail_is_on(const struct tv_lvds_rail *rail);
int tv_lvds_rail_on(struct tv_lvds_rail *rail);
void tv_lvds_rail_off(struct tv_lvds_rail *rail);

int tv_lvds_pin_get(struct tv_lvds_pin *pin, struct device *dev, const char *name);
int tv_lvds_pin_set(struct tv_lvds_pin *pin, bool value);

#endif
