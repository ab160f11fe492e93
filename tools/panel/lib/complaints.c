// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the drivers on the video's path have logged. A bridge's hooks cannot fail, so one whose
 * PLL does not lock says so only there, and the modeset succeeds. Messages are chosen by their
 * device and not by their words, which differ between chips and kernels.
 */

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "complaints.h"
#include "display.h"
#include "models.h"
#include "tree.h"

/* Assumed to cover a modeset, t2 and t3: the T315HW02's take under 5 s. */
#define POWER_UP_SECONDS	10
/* NTP may slew the driver's clock by 500 ppm against the log's. */
#define SLEW			1.001

/* Each link's transmitter, and the DSI host or the CRTC that feeds it. */
#define MAX_SENDERS		4

struct path {
	const char *sender[MAX_SENDERS], *card;
	int senders;
	bool card_is_shared;
};

static void add_sender(struct path *path, const char *node)
{
	const char *dir = node && !node_is_panel(node) ? tree_device(tree_whole(node)) : NULL;

	if (dir && strcmp(last_name(dir), path->card))
		path->sender[path->senders++] = last_name(dir);
}

static struct path find_path(const struct panel *panel, const char *first, const char *second)
{
	const char *card = display_card(panel);
	struct path path = {
		.card = last_name(realpath(format(DRM_CLASS "/%s/device", card), NULL) ?: "/"),
		.card_is_shared = find(DRM_CLASS, format("%s-*", card)).gl_pathc > 1,
	};

	add_sender(&path, first);
	add_sender(&path, second);
	add_sender(&path, tree_input(first));
	add_sender(&path, tree_input(second));
	return path;
}

static bool is_from_sender(const struct path *path, const char *line)
{
	int i;

	for (i = 0; i < path->senders; i++)
		if (klog_said_by(line, path->sender[i]))
			return true;

	return false;
}

/* TI's OLDI, ST's LVDS and the Raspberry Pi's DSI log under the name of the whole card. */
static bool is_about_panel(const struct path *path, const char *text, int level)
{
	return (level <= LOG_ERR && !path->card_is_shared) || strcasestr(text, "LVDS") ||
	       strstr(text, "OLDI") || strstr(text, "DSI") || strstr(text, "PLL");
}

/* When the present picture began, at the earliest, on the log's clock. */
static double picture_start(const struct panel *panel)
{
	double lit = atof(read_text(panel->dir, "lit_unbroken_seconds") ?: "");
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC_RAW, &now);
	return now.tv_sec - lit * SLEW - POWER_UP_SECONDS;
}

/* @first and @second send the panel's links. */
struct complaints complaints_find(const struct panel *panel, const char *first, const char *second)
{
	struct path path = find_path(panel, first, second);
	const char *registered = format(" for %s on minor ", path.card), *line;
	struct klog log = klog_open(LOG_INFO);
	double start = picture_start(panel);
	struct complaints said = {};

	while ((line = klog_next(&log))) {
		const char *cards = klog_said_by(line, path.card);

		/* All that came before is of the probes, which have succeeded in the end. */
		if (strstr(line, "Initialized ") && strstr(line, registered))
			said = (struct complaints) {};
		if (log.level > LOG_WARNING || (!cards && !is_from_sender(&path, line)))
			continue;

		if (cards && !is_about_panel(&path, cards, log.level))
			klog_quote(&said.unsure, line);
		else if (log.seconds && log.seconds < start)
			klog_quote(&said.earlier, line);
		else
			klog_quote(&said.now, line);
	}

	return said;
}

/*
 * Returns the file that switches the transmitter's own test pattern, or NULL. A built-in driver
 * has no link to its module, so this goes by the name: sn65dsi83 is in ti_sn65dsi83.
 */
const char *complaints_test_pattern(const char *source)
{
	const char *dir = tree_device(tree_whole(source));
	const char *driver = dir ? realpath(format("%s/driver", dir), NULL) : NULL;
	glob_t found = {};

	if (driver)
		found = find("/sys/module",
			     format("*%s/parameters/test_pattern", last_name(driver)));

	return found.gl_pathc ? found.gl_pathv[0] : NULL;
}
