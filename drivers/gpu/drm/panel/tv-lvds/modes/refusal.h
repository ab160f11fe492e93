/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_REFUSAL_H
#define TV_LVDS_REFUSAL_H

#include <linux/types.h>

/* Why pure code has refused something, for its caller to log. */
struct tv_lvds_why {
	char text[144];
};

__printf(2, 3) bool tv_lvds_refuse(struct tv_lvds_why *why, const char *fmt, ...);

#endif
