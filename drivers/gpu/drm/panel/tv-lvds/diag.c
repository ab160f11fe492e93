// SPDX-License-Identifier: GPL-2.0-only
/* Records the sequence's edges and the board's problems, for the log, trace and debugfs. */

#include <linux/device.h>
#include <linux/seq_file.h>

#include "diag.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static const char edge_names[][10] = {
	[TV_LVDS_RAIL_ON] = "24v-on",
	[TV_LVDS_VDD_ON] = "vdd-on",
	[TV_LVDS_VDD_GOOD] = "vdd-good",
	[TV_LVDS_PINS_ON] = "pins-on",
	[TV_LVDS_VIDEO_ON] = "video-on",
	[TV_LVDS_LIGHT_ON] = "light-on",
	[TV_LVDS_LIGHT_OFF] = "light-off",
	[TV_LVDS_VIDEO_OFF] = "video-off",
	[TV_LVDS_PINS_OFF] = "pins-off",
	[TV_LVDS_VDD_OFF] = "vdd-off",
	[TV_LVDS_RAIL_OFF] = "24v-off",
};

static const struct {
	char name[3];
	u8 from, to;
} intervals[] = {
	[TV_LVDS_T2] = { "t2", TV_LVDS_VDD_GOOD, TV_LVDS_VIDEO_ON },
	[TV_LVDS_T3] = { "t3", TV_LVDS_VIDEO_ON, TV_LVDS_LIGHT_ON },
	[TV_LVDS_T4] = { "t4", TV_LVDS_LIGHT_OFF, TV_LVDS_VIDEO_OFF },
	[TV_LVDS_T5] = { "t5", TV_LVDS_VIDEO_OFF, TV_LVDS_VDD_OFF },
	[TV_LVDS_T7] = { "t7", TV_LVDS_VDD_OFF, TV_LVDS_VDD_ON },
	[TV_LVDS_T8] = { "t8", TV_LVDS_VDD_GOOD, TV_LVDS_PINS_ON },
};

static const char problem_names[][14] = {
	[TV_LVDS_PWM_FREQUENCY] = "pwm-frequency",
	[TV_LVDS_PWM_DUTY] = "pwm-duty",
	[TV_LVDS_VBLON_DELAY] = "vblon-delay",
	[TV_LVDS_OVERRUN_T2] = "overrun",
	[TV_LVDS_OVERRUN_T5] = "overrun",
	[TV_LVDS_SHARED_SUPPLY] = "supply",
};

void tv_lvds_diag_init(struct tv_lvds_diag *diag, struct device *dev,
		       const struct tv_lvds_window *window)
{
	diag->dev = dev;
	diag->window = window;
	mutex_init(&diag->lock);
}

/* Logs a problem the first time, and keeps its text. */
void tv_lvds_diag_problem(struct tv_lvds_diag *diag, enum tv_lvds_problem problem,
			  const char *fmt, ...)
{
	char *text = diag->problem[problem];
	va_list args;

	mutex_lock(&diag->lock);
	if (!*text) {
		va_start(args, fmt);
		vsnprintf(text, sizeof(diag->problem[0]), fmt, args);
		va_end(args);
		dev_warn(diag->dev, "%s\n", text);
	}
	mutex_unlock(&diag->lock);
}

static bool too_long(const struct tv_lvds_window *window, ktime_t length)
{
	return window->max_us && ktime_to_us(length) > window->max_us;
}

static void check_overrun(struct tv_lvds_diag *diag, enum tv_lvds_interval i,
			  enum tv_lvds_problem problem)
{
	ktime_t longest = diag->length[i].high;

	if (too_long(&diag->window[i], longest))
		tv_lvds_diag_problem(diag, problem,
				     "a slow host may have overrun %s: up to %lld us, limit %u us",
				     intervals[i].name, ktime_to_us(longest),
				     diag->window[i].max_us);
}

/* Callers hold the sequence's lock, so there is one writer at a time. */
void tv_lvds_diag_edge(struct tv_lvds_diag *diag, enum tv_lvds_edge edge,
		       ktime_t earliest, ktime_t latest)
{
	unsigned int i;

	trace_tv_lvds_step(diag->dev, edge_names[edge], ktime_us_delta(latest, earliest));

	mutex_lock(&diag->lock);
	diag->edge[edge] = (struct tv_lvds_bounds) { earliest, latest, true };

	for (i = 0; i < ARRAY_SIZE(intervals); i++) {
		const struct tv_lvds_bounds *from = &diag->edge[intervals[i].from];

		if (edge == intervals[i].from)
			__set_bit(i, &diag->begun);
		else if (edge == intervals[i].to && __test_and_clear_bit(i, &diag->begun))
			diag->length[i] = (struct tv_lvds_bounds) {
				earliest - from->high, latest - from->low, true
			};
	}
	mutex_unlock(&diag->lock);

	check_overrun(diag, TV_LVDS_T2, TV_LVDS_OVERRUN_T2);
	check_overrun(diag, TV_LVDS_T5, TV_LVDS_OVERRUN_T5);
}

static const char *verdict(const struct tv_lvds_window *window, const struct tv_lvds_bounds *length)
{
	if (ktime_to_us(length->high) < window->min_us || too_long(window, length->low))
		return "broken";
	if (ktime_to_us(length->low) < window->min_us || too_long(window, length->high))
		return "unsure";
	return "kept";
}

void tv_lvds_diag_show_cycle(struct tv_lvds_diag *diag, struct seq_file *s)
{
	unsigned int i;

	seq_puts(s, "# Microseconds. The driver cannot see the video edges: it gives bounds,\n"
		    "# from the hooks that the host calls before and after them.\n"
		    "#    name          earliest       latest\n");

	mutex_lock(&diag->lock);
	for (i = 0; i < TV_LVDS_NUM_EDGES; i++)
		if (diag->edge[i].valid)
			seq_printf(s, "edge %-9s %12lld %12lld\n", edge_names[i],
				   ktime_to_us(diag->edge[i].low), ktime_to_us(diag->edge[i].high));

	seq_puts(s, "#           from      to             min      max  at least   at most\n");
	for (i = 0; i < TV_LVDS_NUM_INTERVALS; i++) {
		const struct tv_lvds_window *window = &diag->window[i];
		const struct tv_lvds_bounds *length = &diag->length[i];

		if (!length->valid)
			continue;

		seq_printf(s, "interval %s %-9s %-9s %8u ", intervals[i].name,
			   edge_names[intervals[i].from], edge_names[intervals[i].to],
			   window->min_us);
		if (window->max_us)
			seq_printf(s, "%8u", window->max_us);
		else
			seq_puts(s, "       -");
		seq_printf(s, " %9lld %9lld %s\n", ktime_to_us(length->low),
			   ktime_to_us(length->high), verdict(window, length));
	}
	mutex_unlock(&diag->lock);
}

void tv_lvds_diag_show_problems(struct tv_lvds_diag *diag, struct seq_file *s)
{
	unsigned int i;

	mutex_lock(&diag->lock);
	for (i = 0; i < TV_LVDS_NUM_PROBLEMS; i++)
		if (diag->problem[i][0])
			seq_printf(s, "%s: %s\n", problem_names[i], diag->problem[i]);
	mutex_unlock(&diag->lock);
}
