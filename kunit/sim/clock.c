// SPDX-License-Identifier: GPL-2.0-only
/* The panel's own time. It runs while the kernel sleeps, and ignores what the kernel is told. */

#include <linux/export.h>

#include "sim.h"

static ktime_t slept;

ktime_t sim_now(void)
{
	return ktime_get() + slept;
}
EXPORT_SYMBOL_GPL(sim_now);

/* Lets time pass with every clock of the kernel stopped, as arm,no-tick-in-suspend says. */
void sim_sleep(ktime_t length)
{
	slept += length;
}
EXPORT_SYMBOL_GPL(sim_sleep);

/* Between these two callbacks, the emulator itself says how long a real suspend took. */
static ktime_t before;

static int note_suspend(struct device *dev)
{
	before = ktime_mono_to_any(0, TK_OFFS_BOOT);
	return 0;
}

static int note_resume(struct device *dev)
{
	sim_sleep(ktime_mono_to_any(0, TK_OFFS_BOOT) - before);
	return 0;
}

const struct dev_pm_ops sim_clock_pm = {
	.suspend_noirq = note_suspend,
	.resume_noirq = note_resume,
};
