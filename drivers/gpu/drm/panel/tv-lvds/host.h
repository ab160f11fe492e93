/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_HOST_H
#define TV_LVDS_HOST_H

#include <linux/mutex.h>
#include <linux/types.h>

struct device;
struct drm_connector;
struct videomode;

enum tv_lvds_supplier {
	TV_LVDS_SUPPLIER_PANEL,
	TV_LVDS_SUPPLIER_CHIP,
	TV_LVDS_NUM_SUPPLIERS
};

/**
 * struct tv_lvds_host - the DRM device that drives a panel; must never be freed
 * @lock: guards the rest
 * @drm: NULL until it first asks for modes, and again once it is released
 * @connector_id: the panel's connector
 * @connector_name: its name in /sys/class/drm
 * @supplier: devices that must be awake whenever the host calls the panel
 */
struct tv_lvds_host {
	struct mutex lock; /* see above */
	struct drm_device *drm;
	u32 connector_id;
	char connector_name[32];
	struct device *supplier[TV_LVDS_NUM_SUPPLIERS];
};

void tv_lvds_host_seen(struct tv_lvds_host *host, struct drm_connector *connector);
void tv_lvds_host_set_supplier(struct tv_lvds_host *host, enum tv_lvds_supplier which,
			       struct device *dev);
void tv_lvds_host_stop_video(struct tv_lvds_host *host);
bool tv_lvds_host_get_mode(struct tv_lvds_host *host, struct videomode *vm);
ssize_t tv_lvds_host_show_connector(struct tv_lvds_host *host, char *buf);

#endif
