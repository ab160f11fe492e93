/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_TIMING_H
#define TV_LVDS_TIMING_H

#include <video/videomode.h>

#include "../models.h"
#include "refusal.h"

static inline u64 tv_lvds_htotal(const struct videomode *vm)
{
	return (u64)vm->hactive + vm->hfront_porch + vm->hsync_len + vm->hback_porch;
}

static inline u64 tv_lvds_vtotal(const struct videomode *vm)
{
	return (u64)vm->vactive + vm->vfront_porch + vm->vsync_len + vm->vback_porch;
}

bool tv_lvds_mode_check(const struct tv_lvds_timing *timing, const struct videomode *vm,
			struct tv_lvds_why *why);

#endif
