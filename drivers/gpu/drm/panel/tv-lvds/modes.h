/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_MODES_H
#define TV_LVDS_MODES_H

#include <video/videomode.h>

#include "models.h"

/* panel-timing, the typical timing, and five video rates */
#define TV_LVDS_MAX_MODES	7

/* The first mode is the preferred one. */
struct tv_lvds_modes {
	struct videomode mode[TV_LVDS_MAX_MODES];
	unsigned int count;
};

/* The row of the timing table that a mode breaks, and by what value. */
struct tv_lvds_why {
	char text[96];
};

bool tv_lvds_mode_check(const struct tv_lvds_timing *timing, const struct videomode *vm,
			struct tv_lvds_why *why);
void tv_lvds_modes_derive(const struct tv_lvds_timing *timing, const struct videomode *preferred,
			  struct tv_lvds_modes *modes);

#endif
