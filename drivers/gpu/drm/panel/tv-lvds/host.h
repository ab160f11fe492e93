/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_HOST_H
#define TV_LVDS_HOST_H

#include <linux/mutex.h>
#include <linux/types.h>
#include <linux/workqueue.h>

#include <video/videomode.h>

struct device;
struct drm_connector;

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
 * @mode: what it is sending; all zero if nothing, or if that is not known
 * @stray_video: it started video while no driver was bound; not under @lock
 * @rejoin_work: tells it that the driver is back
 * @supplier: devices that must be awake whenever the host calls the panel
 */
struct tv_lvds_host {
	struct mutex lock; /* see above */
	struct drm_device *drm;
	u32 connector_id;
	char connector_name[32];
	struct videomode mode;
	bool stray_video;
	struct work_struct rejoin_work;
	struct device *supplier[TV_LVDS_NUM_SUPPLIERS];
};

void tv_lvds_host_init(struct tv_lvds_host *host);
void tv_lvds_host_seen(struct tv_lvds_host *host, struct drm_connector *connector);
void tv_lvds_host_set_supplier(struct tv_lvds_host *host, enum tv_lvds_supplier which,
			       struct device *dev);
bool tv_lvds_host_stop_video(struct tv_lvds_host *host);
void tv_lvds_host_rejoin(struct tv_lvds_host *host);
void tv_lvds_host_note_mode(struct tv_lvds_host *host, bool enabled);
bool tv_lvds_host_get_mode(struct tv_lvds_host *host, struct videomode *vm);
ssize_t tv_lvds_host_show_connector(struct tv_lvds_host *host, char *buf);

#endif
