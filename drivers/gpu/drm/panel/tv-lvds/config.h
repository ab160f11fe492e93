/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_CONFIG_H
#define TV_LVDS_CONFIG_H

#include <drm/drm_connector.h>

#include "models.h"
#include "modes.h"

struct tv_lvds_mapping {
	const char *name;
	u32 bus_format;
	u8 bpc;
	bool jeida;
};

/**
 * struct tv_lvds_config - a model as one device tree sets it up; constant after probe
 * @model: the panel
 * @mapping: data-mapping
 * @orientation: rotation
 * @t: the model's windows, each starting at the tree's override if it has one
 * @modes: what to offer
 */
struct tv_lvds_config {
	const struct tv_lvds_model *model;
	const struct tv_lvds_mapping *mapping;
	enum drm_panel_orientation orientation;
	struct tv_lvds_window t[TV_LVDS_NUM_INTERVALS];
	struct tv_lvds_modes modes;
};

int tv_lvds_config_parse(struct tv_lvds_config *config, struct device *dev);
void tv_lvds_config_parse_modes(struct tv_lvds_config *config, struct device *dev);

#endif
