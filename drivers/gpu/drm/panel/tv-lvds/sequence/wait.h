/* SPDX-License-Identifier: GPL-2.0-only */
/* The sequence's clock is boot time, which counts through suspend. */
#ifndef TV_LVDS_WAIT_H
#define TV_LVDS_WAIT_H

#include <linux/ktime.h>

static inline ktime_t tv_lvds_now(void)
{
	return ktime_get_boottime();
}

s64 tv_lvds_us_left(ktime_t since, u64 us);
void tv_lvds_wait(ktime_t since, u64 us);

#endif
