// SPDX-License-Identifier: GPL-2.0-only
/* The driver's own suites, run here too so that they need no second kernel. */

#include "../../drivers/gpu/drm/panel/tv-lvds/tests/description-test.c"
#include "../../drivers/gpu/drm/panel/tv-lvds/tests/edid-test.c"
#include "../../drivers/gpu/drm/panel/tv-lvds/tests/helpers.c"
#include "../../drivers/gpu/drm/panel/tv-lvds/tests/modes-test.c"
#include "../../drivers/gpu/drm/panel/tv-lvds/tests/random-test.c"
