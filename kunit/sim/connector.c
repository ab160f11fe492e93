// SPDX-License-Identifier: GPL-2.0-only
/*
 * The three ways in which hosts give a panel its connector. Without a flag in
 * the host's node, the panel's bridge makes it.
 *
 * tvsim,bridge-connector	drm_bridge_connector does, as on a BeaglePlay
 * tvsim,own-connector		the host does, and calls the panel itself, as 6.12's i.MX6Q does
 */

#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_bridge_connector.h>
#include <drm/drm_encoder.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_of.h>
#include <drm/drm_panel.h>
#include <drm/drm_probe_helper.h>

#include "sim.h"

struct own_connector {
	struct drm_connector base;
	struct drm_panel *panel;
};

static int get_modes(struct drm_connector *connector)
{
	return drm_panel_get_modes(container_of(connector, struct own_connector, base)->panel,
				   connector);
}

static const struct drm_connector_helper_funcs helpers = { .get_modes = get_modes };

static const struct drm_connector_funcs funcs = {
	.reset = drm_atomic_helper_connector_reset,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

static int add_own(struct drm_encoder *encoder, struct drm_panel **panel)
{
	struct drm_device *drm = encoder->dev;
	struct own_connector *own = drmm_kzalloc(drm, sizeof(*own), GFP_KERNEL);
	int ret;

	if (!own)
		return -ENOMEM;

	ret = drm_of_find_panel_or_bridge(drm->dev->of_node, 0, 0, panel, NULL) ?:
	      drmm_connector_init(drm, &own->base, &funcs, DRM_MODE_CONNECTOR_LVDS, NULL);
	if (ret)
		return ret;

	own->panel = *panel;
	drm_connector_helper_add(&own->base, &helpers);
	return drm_connector_attach_encoder(&own->base, encoder);
}

static int add_for_chain(struct drm_encoder *encoder, struct drm_bridge *bridge)
{
	int ret = drm_bridge_attach(encoder, bridge, NULL, DRM_BRIDGE_ATTACH_NO_CONNECTOR);
	struct drm_connector *connector;

	if (ret)
		return ret;

	connector = drm_bridge_connector_init(encoder->dev, encoder);
	return PTR_ERR_OR_ZERO(connector) ?: drm_connector_attach_encoder(connector, encoder);
}

/* Sets @panel if the encoder must call it. */
int sim_connector_add(struct drm_encoder *encoder, struct drm_bridge *bridge,
		      struct drm_panel **panel)
{
	struct device_node *np = encoder->dev->dev->of_node;

	if (of_property_read_bool(np, "tvsim,own-connector"))
		return add_own(encoder, panel);
	if (of_property_read_bool(np, "tvsim,bridge-connector"))
		return add_for_chain(encoder, bridge);

	return drm_bridge_attach(encoder, bridge, NULL, 0);
}
