// SPDX-License-Identifier: GPL-2.0-only
/* Reads and quotes the kernel's log. */

#include <stdlib.h>
#include <string.h>
#include <sys/klog.h>

#include "klog.h"
#include "text.h"
#include "util.h"

#define SYSLOG_READ_ALL		3
#define SYSLOG_SIZE_BUFFER	10

/* A driver's first error is nearest to the cause; each caller then adds its own. */
#define MAX_QUOTED	3

/* Empty if the log cannot be read. */
struct klog klog_open(int least_level)
{
	/* Twice the buffer, as each line gains its level and time. */
	int size = 2 * klogctl(SYSLOG_SIZE_BUFFER, NULL, 0);
	char *text = size > 0 ? calloc(1, size + 1) : NULL;

	if (!text || klogctl(SYSLOG_READ_ALL, text, size) < 0)
		text = format("%s", "");

	return (struct klog) { .rest = text, .least_level = least_level };
}

/* Returns the next message that is grave enough, or NULL. */
const char *klog_next(struct klog *log)
{
	char *line;

	while ((line = text_next_line(&log->rest))) {
		if (*line != '<')
			continue;

		log->level = LOG_PRI(strtol(line + 1, &line, 10));
		if (log->level > log->least_level || *line++ != '>')
			continue;

		/* The time and the caller, as "[    1.500000][    T1] ". */
		log->seconds = *line == '[' ? strtod(line + 1, NULL) : 0;
		while (*line == '[' && strchr(" 0123456789", line[1]) && strchr(line, ']'))
			line = strchr(line, ']') + 1;
		return text_trim(line);
	}

	return NULL;
}

/* Returns what follows "DRIVER DEVICE: ", or NULL if the message is not that device's. */
const char *klog_said_by(const char *line, const char *device)
{
	const char *tag = format(" %s: ", device), *found = strstr(line, tag);

	return found ? found + strlen(tag) : NULL;
}

void klog_quote(struct quote *quote, const char *line)
{
	line = text_printable(line);
	if (!quote->text)
		*quote = (struct quote) { line, 1 };
	else if (!strstr(quote->text, line) && quote->lines++ < MAX_QUOTED)
		quote->text = format("%s; %s", quote->text, line);
}

/* Returns the errors of the device's last failed probe, or NULL if the log has none. */
const char *klog_probe_errors(const char *device)
{
	const char *line, *last = NULL;
	/* Older kernels word the driver core's verdict this way. */
	const char *old_verdict = format("probe of %s failed with error", device);
	struct quote errors = {}, warnings = {};
	struct klog log = klog_open(LOG_WARNING);

	while ((line = klog_next(&log))) {
		const char *own = klog_said_by(line, device);

		if (strstr(line, old_verdict) || (own && strstr(own, "probe with driver") == own)) {
			last = errors.text ?: warnings.text ?: own ?: line;
			errors.text = NULL;
			warnings.text = NULL;
		} else if (own) {
			klog_quote(log.level == LOG_WARNING ? &warnings : &errors, own);
		}
	}

	/* The core gives no verdict on a probe that fails with ENODEV or ENXIO. */
	return errors.text ?: last;
}

/* For a display controller that no port leads to, such as the master of several components. */
const char *klog_display_errors(void)
{
	struct quote errors = {};
	struct klog log = klog_open(LOG_WARNING);
	const char *line;

	while ((line = klog_next(&log)))
		if (strstr(line, "*ERROR*") ||
		    (strstr(line, "failed to bind") && strstr(line, "(ops ")))
			klog_quote(&errors, line);

	return errors.text;
}
