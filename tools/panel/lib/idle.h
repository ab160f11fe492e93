/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LIB_IDLE_H
#define LIB_IDLE_H

#include "cause.h"
#include "panel.h"

struct cause idle_cause(const struct panel *panel);

#endif
