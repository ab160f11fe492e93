// SPDX-License-Identifier: GPL-2.0-only
/* Reasons for a refusal. */

#include <linux/kernel.h>

#include "refusal.h"

/* Fills in @why, unless it is NULL, and returns false. */
bool tv_lvds_refuse(struct tv_lvds_why *why, const char *fmt, ...)
{
	va_list args;

	if (why) {
		va_start(args, fmt);
		vsnprintf(why->text, sizeof(why->text), fmt, args);
		va_end(args);
	}

	return false;
}
