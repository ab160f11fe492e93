// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the Vcom with the least flicker. A Fibonacci search needs only that
 * flicker grows on both sides of it, and takes at most 10 measurements of 128
 * values; up to 2 more prove that the minimum stands out of the noise.
 */

#include <math.h>
#include <stdio.h>

#include "tv-panel.h"

/* Assumed: long enough for the cells to follow a new Vcom. */
#define SETTLE_MS	200

/* Two steps from the best value, flicker must be higher by this many noise deviations. */
#define MIN_CONTRAST	5

struct search {
	const struct panel *panel;
	double flicker_hz;
	struct flicker at[VCOM_MAX + 1];
	bool measured[VCOM_MAX + 1];
};

static double flicker_at(struct search *search, int value)
{
	if (value < 0 || value > VCOM_MAX)
		return INFINITY;

	if (!search->measured[value]) {
		vcom_set(search->panel, value);
		wait_for_key(false, SETTLE_MS);
		search->at[value] = sensor_measure(search->flicker_hz);
		search->measured[value] = true;
		printf("Vcom %3d: flicker %.1f, noise %.1f\n", value, search->at[value].amplitude,
		       search->at[value].noise);
	}

	return search->at[value].amplitude;
}

int vcom_search(const struct panel *panel, double flicker_hz)
{
	struct search search = { .panel = panel, .flicker_hz = flicker_hz };
	/* The minimum lies strictly between low and low + near + far. */
	int low = -1, near = 55, far = 89, best, side;

	while (near < far) {
		int rest = far - near;

		if (flicker_at(&search, low + near) > flicker_at(&search, low + far))
			low += near;
		far = near;
		near = rest;
	}
	best = low + 1;

	for (side = -2; side <= 2; side += 4) {
		double rise = flicker_at(&search, best + side) - flicker_at(&search, best);

		if (!(rise > MIN_CONTRAST * search.at[best].noise))
			die("the signal is too weak to find a minimum: put the sensor on the glass, raise the brightness, or try another --pattern");
	}

	return best;
}
