// SPDX-License-Identifier: GPL-2.0-only
/* tv-panel doctor: walks from the device tree to the light, and stops at the first fault. */

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "doctor.h"
#include "lib/cause.h"
#include "lib/complaints.h"
#include "lib/display.h"
#include "lib/idle.h"
#include "lib/klog.h"
#include "lib/models.h"
#include "lib/module.h"
#include "lib/panel.h"
#include "lib/saved.h"
#include "lib/text.h"
#include "lib/transmitters.h"
#include "lib/tree.h"

#define HOUR		3600LL
#define DAY		(24 * HOUR)
#define USUAL_PWM_HZ	180
#define MAX_HOPS	8

#define GRAPH_FIX	"join each port to an output of one bridge, by remote-endpoint both ways"
#define SENDER_FIX	"check that chip's supply, enable pin, clock and input, and the mode's clock; if the picture is good, nothing need be done"
#define LDB_CLOCK_FIX	"reboot, and use only the connector's own modes; if it says so again, correct the LDB's clocks or host-link-clock-hz in the overlay"

/* The keys of the driver's "problems" file, in the order of the chain; and its fault file. */
static const struct {
	const char *key, *fix;
} findings[] = {
	{ "panel-timing",
	  "correct the panel-timing node, or remove it; until then the panel has only its usual modes"
	},
	{ "pwm-duty",
	  "give the backlight brightness-levels whose second entry is at least that share of the largest"
	},
	{ "pwm-high-duty",
	  "give the backlight brightness-levels that begin with 100 and then rise only to that duty"
	},
	{ "brightness", "write a value above 0 to that file" },
	{ "blanked", "write 0 to its bl_power, and unblank the console" },
	{ "fault", "check the 24 V supply, the lamp connectors and DET's pull-up" },
	{ "mode",
	  "choose one of the connector's own modes, and drop any video= argument or custom modeline; a panel driver cannot veto a mode"
	},
	{ "vblon-delay", "raise post-pwm-on-delay-ms in the backlight's node" },
};

static int status;

static void report(const char *problem, const char *fix)
{
	printf("PROBLEM: %s\nFix: %s.\n", problem, fix);
	status = EXIT_FAILURE;
}

static __noreturn __printf(2, 3) void diagnose(const char *fix, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(vformat(fmt, args), fix);
	va_end(args);
	exit(status);
}

static const char *problem(const char *problems, const char *key)
{
	return text_line_after(problems, format("%s: ", key));
}

static void check_bound(const char *what, const char *node)
{
	const char *dir = tree_device(node);
	struct cause cause;

	if (dir && exists(dir, "driver"))
		return;

	if (module_signature_refusal())
		printf("note: the kernel has refused a module for its signature, and does not say which: %s\n",
		       module_signature_refusal());

	cause = cause_find(node);
	diagnose(cause.fix, "%s %s %s", what, tree_name(node), cause.text);
}

/* Returns the node that sends video to this port of the panel. */
static const char *check_port(const char *port)
{
	glob_t ends = find(port, "endpoint{,@*}");
	const char *remote = ends.gl_pathc ? tree_follow(*ends.gl_pathv, "remote-endpoint") : NULL;

	if (!remote)
		diagnose(GRAPH_FIX, "port graph: %s leads nowhere", tree_name(port));
	if (strcmp(tree_follow(remote, "remote-endpoint") ?: "", *ends.gl_pathv))
		diagnose(GRAPH_FIX, "port graph: %s does not lead back to the panel",
			 tree_name(remote));

	return tree_port_owner(remote);
}

/* Gets the senders of the first and the last link. Renesas and TI have one for each. */
static void check_graph(const char *node, const char **first, const char **last)
{
	glob_t ports = find(node, "{,ports/}port{,@*}");
	const char *kind;

	if (!ports.gl_pathc)
		diagnose(GRAPH_FIX, "port graph: %s has no port", tree_name(node));

	*first = check_port(ports.gl_pathv[0]);
	*last = check_port(ports.gl_pathv[ports.gl_pathc - 1]);
	kind = read_text(tree_whole(*first), "compatible");
	if (kind && tree_is_enabled(*last) && !tree_is_compatible(tree_whole(*last), kind))
		diagnose(GRAPH_FIX, "port graph: the two links come from different kinds of device");

	printf("ok: the ports lead to %s\n", tree_name(*first));
}

static const struct panel *check_probe(const char *node)
{
	const char *dir = tree_device(node);

	check_bound("the panel", node);
	if (!exists(dir, "data_mapping"))
		diagnose("remove the other driver's string from the node's compatible",
			 "another driver has taken %s", last_name(dir));

	printf("ok: the driver has bound %s\n", last_name(dir));
	return panel_choose(last_name(dir));
}

/* @source has its driver. What feeds it may not. */
static void check_host(const struct panel *panel, const char *node, const char *source)
{
	const char *lack = "no display controller has made a connector for the panel", *errors;
	const char *harm = transmitter_harm(tree_whole(source));
	int hops;

	/* Without root, the connector cannot be looked for either. */
	if (!read_text(panel_debugfs(panel), "problems"))
		die("cannot check the rest: %s", debugfs_error(errno));

	if (display_connector(panel)) {
		printf("ok: the connector is %s\n", display_connector(panel));
		return;
	}

	/* Such a driver never asks the panel for its modes; a mended one has, above. */
	if (harm)
		diagnose("switch off or unplug the panel now, and boot an older kernel, such as 6.12",
			 "%s", harm);

	for (hops = 0; hops < MAX_HOPS; hops++) {
		const char *input = tree_input(source);

		/* The display controller's first port is an output, and leads back. */
		if (!input || !strcmp(input, node))
			break;
		if (cause_blocker(input))
			check_bound(format("%s:", lack), cause_blocker(input));
		node = source;
		source = input;
	}

	errors = klog_display_errors();
	if (errors)
		diagnose("correct that in the overlay or on the board, and reboot",
			 "%s; the kernel log says: %s", lack, errors);
	diagnose("enable the display controller's node and load its driver; see " DEBUGFS "/devices_deferred",
		 "%s", lack);
}

static void note_hours(const struct panel *panel)
{
	const struct model *model = model_of_node(panel_node(panel));
	long long unbroken = atoll(read_text(panel->dir, "lit_unbroken_seconds") ?: "");
	long long lit = atoll(read_text(panel->dir, "lit_seconds") ?: "");
	long long limit = model ? model->hours_a_day * HOUR : 0, up, today;
	struct timespec now;
	const char *advice;

	if (!limit)
		return;

	clock_gettime(CLOCK_BOOTTIME, &now);
	up = now.tv_sec;
	today = up % DAY < limit ? up % DAY : limit;
	advice = format("the %s's datasheet advises at most %d hours a day", model->label,
			model->hours_a_day);

	if (unbroken > limit)
		printf("note: the panel has been lit for %.1f hours without a break; %s\n",
		       (double)unbroken / HOUR, advice);
	else if (lit > up / DAY * limit + today)
		printf("note: the panel has been lit for %.1f of the %.1f hours since boot; %s\n",
		       (double)lit / HOUR, (double)up / HOUR, advice);
}

/* The driver's other lines, such as "supply" and "order-assumed", are only worth knowing. */
static bool is_fault(const char *key)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(findings); i++)
		if (!strcmp(key, findings[i].key))
			return true;

	return !strcmp(key, "order") || !strcmp(key, "pwm-frequency") || !strcmp(key, "overrun");
}

static void print_notes(const struct panel *panel, const char *problems)
{
	struct saved saved;
	const char *fault = saved_load(panel, &saved);
	char *line, *rest = format("%s", problems);

	while ((line = text_next_line(&rest)))
		if (!is_fault(strsep(&line, ":")) && line)
			printf("note: %s\n", text_trim(line));

	if (fault)
		printf("note: the saved settings are not used: %s\n", fault);
	note_hours(panel);
}

/* The driver's text ends with the panel's range. */
static void check_pwm_frequency(const char *text)
{
	unsigned int min, max, hz = USUAL_PWM_HZ;

	if (!text)
		return;

	if (sscanf(strstr(text, "outside") ?: "", "outside %u to %u", &min, &max) == 2 &&
	    (hz < min || hz > max))
		hz = min + (max - min) / 2;
	diagnose(format("set the period in the backlight's pwms to %.0f ns (%u Hz)", 1e9 / hz, hz),
		 "%s", text);
}

static void check_overrun(const char *text)
{
	if (text && strstr(text, "another output"))
		diagnose("turn each output on and off in a commit of its own; see 'Several outputs' in driver.md",
			 "%s", text);
	if (text)
		diagnose("'tv-panel timing --table' gives the bounds; trace the host's modeset to find its slow step",
			 "%s", text);
}

/* It goes on: a driver may complain of a picture that is good. Returns whether all is well. */
static bool check_senders(const struct panel *panel, const char *source, const char *second)
{
	struct complaints said = complaints_find(panel, source, second);
	const char *pattern = complaints_test_pattern(source);
	const char *fix = SENDER_FIX;
	bool is_on = pattern && !strcmp(read_text(NULL, pattern) ?: "", "Y");

	if (said.earlier.text)
		printf("note: while the panel was dark, or lit before, the kernel logged: %s\n",
		       said.earlier.text);
	if (said.unsure.text)
		printf("note: the display controller logged, perhaps of another output: %s\n",
		       said.unsure.text);
	if (pattern && !is_on)
		printf("note: the bridge has a test pattern: write 1 to %s, and turn the output off and on; if that shows, the cable and the panel work, and the fault is in the bridge's input\n",
		       pattern);

	/* One odd mode retunes the i.MX8MP's video PLL for the rest of the boot. */
	if (strstr(said.now.text ?: "", "does not match requested LVDS clock"))
		fix = LDB_CLOCK_FIX;
	if (said.now.text)
		report(format("the video's path complains: %s", said.now.text), fix);
	if (is_on)
		report("the bridge is set to send its test pattern in place of the picture",
		       format("write 0 to %s, and turn the output off and on", pattern));

	return !said.now.text && !is_on;
}

static void check_picture(const struct panel *panel, const char *source, const char *second)
{
	/* First, as it waits for the light. */
	const char *state = read_text(panel->dir, "state") ?: "";
	const char *problems = read_text(panel_debugfs(panel), "problems") ?: "";
	bool wrong_order = problem(problems, "order"), senders_are_well;
	struct cause cause;
	size_t i;

	print_notes(panel, problems);

	/* It goes on: this never mends, and must not hide why the panel is dark now. */
	if (wrong_order)
		report(problem(problems, "order"),
		       "use a kernel whose driver for this transmitter keeps the order, or another transmitter; until then the panel gets video without power");

	senders_are_well = check_senders(panel, source, second);

	if (!strcmp(read_text(panel->dir, "backlight_fault") ?: "", "1"))
		problems = format("%s\nfault: backlight fault: the panel's DET pin reports one",
				  problems);

	check_pwm_frequency(problem(problems, "pwm-frequency"));
	for (i = 0; i < ARRAY_SIZE(findings); i++)
		if (problem(problems, findings[i].key))
			diagnose(findings[i].fix, "%s", problem(problems, findings[i].key));

	if (!strcmp(state, "off")) {
		cause = idle_cause(panel);
		diagnose(cause.fix, "the panel is off: %s", cause.text);
	}

	/* Last, as it stays on record too. */
	check_overrun(problem(problems, "overrun"));
	printf("ok: the panel is powered, and nothing %sis wrong that software can see\n",
	       wrong_order || !senders_are_well ? "else " : "");
}

static bool is_wanted(const char *node, const char *name)
{
	return node_is_panel(node) && (!name || !strcmp(name, last_name(tree_device(node) ?: "/")));
}

static void check_panel(const char *node)
{
	const struct panel *panel;
	const char *source, *second;

	printf("ok: the device tree has %s (%s)\n", tree_name(node), read_text(node, "compatible"));
	if (!exists(PANEL_DRIVER, "")) {
		struct cause cause = module_cause();

		diagnose(cause.fix, "the module panel-tv-lvds is not loaded%s", cause.text);
	}
	puts("ok: the module is loaded");

	/* Before the probe, which a one-way graph can defer for a misleading reason. */
	check_graph(node, &source, &second);
	panel = check_probe(node);
	check_bound("the bridge", tree_whole(source));
	check_bound("the second link's bridge", tree_whole(second));
	printf("ok: %s has its driver\n", tree_name(tree_whole(source)));
	check_host(panel, node, source);
	check_picture(panel, source, second);
}

int doctor_command(const struct options *options)
{
	glob_t nodes = tree_nodes();
	const char *disabled = NULL;
	size_t i, checked = 0;

	for (i = 0; i < nodes.gl_pathc; i++) {
		if (!is_wanted(nodes.gl_pathv[i], options->panel))
			continue;

		if (tree_is_enabled(nodes.gl_pathv[i])) {
			check_panel(nodes.gl_pathv[i]);
			checked++;
		} else {
			disabled = nodes.gl_pathv[i];
		}
	}

	if (checked)
		return status;
	if (options->panel)
		die("no panel is called '%s'", options->panel);
	if (disabled)
		diagnose("set its status to \"okay\"", "the panel %s is disabled",
			 tree_name(disabled));
	diagnose("select an overlay with tv-panel-select, and reboot",
		 "the overlay is not applied: the device tree has none of this driver's panels");
}
