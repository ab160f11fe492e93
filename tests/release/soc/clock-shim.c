// SPDX-License-Identifier: GPL-2.0-only
/*
 * Preloaded into QEMU, which stamps its trace with the time of day. This makes
 * that the guest's time, in which the panel's delays pass.
 */

#include <stdint.h>
#include <sys/time.h>

/* QEMU exports it for its modules. */
int64_t cpus_get_virtual_clock(void);

int gettimeofday(struct timeval *now, void *zone)
{
	int64_t us = cpus_get_virtual_clock() / 1000;

	now->tv_sec = us / 1000000;
	now->tv_usec = us % 1000000;
	return 0;
}
