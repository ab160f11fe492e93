// SPDX-License-Identifier: GPL-2.0-only
/* The one board that all parts of the simulator act on. */

#include <linux/export.h>

#include "sim.h"

struct sim sim;
EXPORT_SYMBOL_GPL(sim);

/* Guards sim against the controllers' callers; tests read it at rest. */
DEFINE_SPINLOCK(sim_lock);

/* Counts down to the failure that a test has asked for. */
bool sim_fails(u32 kind)
{
	guard(spinlock_irqsave)(&sim_lock);

	if (!(sim.fail_kinds & kind) || !sim.fail_times || (sim.fail_nth && --sim.fail_nth))
		return false;

	sim.fail_times--;
	sim.failed |= kind;
	return true;
}
