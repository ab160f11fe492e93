/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_LIGHT_H
#define TV_LVDS_LIGHT_H

#include "../diag.h"
#include "../models.h"

enum tv_lvds_light_step {
	TV_LVDS_LIGHT_BLANK,
	TV_LVDS_LIGHT_USER_BLANK,	/* the same, but a write to bl_power can undo it */
	TV_LVDS_LIGHT_UNBLANK,		/* as a modeset does, but it is still held dark */
	TV_LVDS_LIGHT_RELEASE,		/* it shines, unless its user has blanked it since */
};

/**
 * struct tv_lvds_light - the backlight device
 * @dev: the panel
 * @bd: NULL if the tree has none
 * @vblon_delay_us: how long @bd itself waits before it lights
 */
struct tv_lvds_light {
	struct device *dev;
	struct backlight_device *bd;
	u64 vblon_delay_us;
};

int tv_lvds_light_get(struct tv_lvds_light *light, struct device *dev);
void tv_lvds_light_check(struct tv_lvds_light *light, const struct tv_lvds_lamp *lamp,
			 struct tv_lvds_diag *diag);
void tv_lvds_light_set(struct tv_lvds_light *light, enum tv_lvds_light_step step);
bool tv_lvds_light_is_unblanked(const struct tv_lvds_light *light);
bool tv_lvds_light_is_on(const struct tv_lvds_light *light);

#endif
