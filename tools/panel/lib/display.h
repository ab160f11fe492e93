/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LIB_DISPLAY_H
#define LIB_DISPLAY_H

#include "panel.h"
#include "patterns.h"

#define DRM_CLASS	"/sys/class/drm"

const char *display_connector(const struct panel *panel);
const char *display_card(const struct panel *panel);
double display_show(const struct panel *panel, const struct pattern *pattern, int grey);

#endif
