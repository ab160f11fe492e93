/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_EDID_H
#define TV_LVDS_EDID_H

#include <drm/drm_edid.h>

#include "timing.h"

void tv_lvds_edid_build(struct edid *edid, const struct tv_lvds_model *model,
			const struct videomode *preferred, unsigned int bpc);

#endif
