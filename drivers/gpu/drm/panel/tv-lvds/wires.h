/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_WIRES_H
#define TV_LVDS_WIRES_H

#include <linux/types.h>

struct device;

/* An optional regulator, and whether we have enabled it. */
struct tv_lvds_rail {
	struct device *dev;
	const char *name;
	struct regulator *regulator;
	bool always_on;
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
bool tv_lvds_rail_is_on(const struct tv_lvds_rail *rail);
int tv_lvds_rail_on(struct tv_lvds_rail *rail);
void tv_lvds_rail_off(struct tv_lvds_rail *rail);

int tv_lvds_pin_get(struct tv_lvds_pin *pin, struct device *dev, const char *name);
int tv_lvds_pin_set(struct tv_lvds_pin *pin, bool value);

#endif
