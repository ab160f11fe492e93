/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_ORIENTATION_H
#define TV_LVDS_ORIENTATION_H

#include <drm/drm_connector.h>

int tv_lvds_orientation_attach(struct drm_connector *connector,
			       enum drm_panel_orientation orientation);

#endif
