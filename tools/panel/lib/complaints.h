/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LIB_COMPLAINTS_H
#define LIB_COMPLAINTS_H

#include "klog.h"
#include "panel.h"

/* Of the picture that is shown @now, of an @earlier one, and what may be of another output. */
struct complaints {
	struct quote now, earlier, unsure;
};

struct complaints complaints_find(const struct panel *panel, const char *first, const char *second);
const char *complaints_test_pattern(const char *source);

#endif
