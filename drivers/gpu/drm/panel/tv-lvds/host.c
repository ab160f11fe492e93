// SPDX-License-Identifier: GPL-2.0-only
/* What the panel knows of, and needs from, the DRM device that sends it video. */

#include <linux/device.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_drv.h>
#include <drm/drm_file.h>
#include <drm/drm_managed.h>

#include "host.h"

/*
 * Makes the host suspend and shut down before the supplier, and resume after
 * it. The link is stateless, since few hosts survive being unbound, and goes
 * with either device. Without it, the order is that of probing.
 */
static void order_after(struct tv_lvds_host *host, struct device *supplier)
{
	if (host->drm && supplier)
		device_link_add(host->drm->dev, supplier, DL_FLAG_STATELESS);
}

static void forget(struct drm_device *drm, void *data)
{
	struct tv_lvds_host *host = data;

	mutex_lock(&host->lock);
	if (host->drm == drm)
		host->drm = NULL;
	mutex_unlock(&host->lock);
}

void tv_lvds_host_seen(struct tv_lvds_host *host, struct drm_connector *connector)
{
	struct drm_device *drm = connector->dev;
	unsigned int i;

	mutex_lock(&host->lock);
	if (host->drm != drm && !drmm_add_action(drm, forget, host)) {
		host->drm = drm;
		for (i = 0; i < TV_LVDS_NUM_SUPPLIERS; i++)
			order_after(host, host->supplier[i]);
	}
	host->connector_id = connector->base.id;
	snprintf(host->connector_name, sizeof(host->connector_name), "card%d-%s",
		 drm->primary->index, connector->name);
	mutex_unlock(&host->lock);
}

void tv_lvds_host_set_supplier(struct tv_lvds_host *host, enum tv_lvds_supplier which,
			       struct device *dev)
{
	mutex_lock(&host->lock);
	host->supplier[which] = dev;
	order_after(host, dev);
	mutex_unlock(&host->lock);
}

static void host_put(struct drm_device *drm)
{
	device_unlock(drm->dev);
	drm_dev_put(drm);
}

/* Returns the host if it is fully up, and keeps it from unbinding. */
static struct drm_device *host_get(struct tv_lvds_host *host)
{
	struct drm_device *drm;

	mutex_lock(&host->lock);
	drm = host->drm && kref_get_unless_zero(&host->drm->ref) ? host->drm : NULL;
	mutex_unlock(&host->lock);
	if (!drm)
		return NULL;

	/* Only tried: the driver core may hold it on our own call chain. */
	if (!device_trylock(drm->dev)) {
		drm_dev_put(drm);
		return NULL;
	}

	if (drm->registered && drm_drv_uses_atomic_modeset(drm))
		return drm;

	host_put(drm);
	return NULL;
}

/* Has the host turn its outputs off, which runs the panel's own sequence. */
void tv_lvds_host_stop_video(struct tv_lvds_host *host)
{
	struct drm_device *drm = host_get(host);

	if (drm) {
		drm_atomic_helper_shutdown(drm);
		host_put(drm);
	}
}

static bool connector_get_mode(struct drm_connector *connector, struct videomode *vm)
{
	struct drm_crtc *crtc = connector->state ? connector->state->crtc : NULL;

	if (!crtc || !crtc->state->active)
		return false;

	drm_display_mode_to_videomode(&crtc->state->adjusted_mode, vm);
	return true;
}

/* Gets the mode being sent, which user space may have made up. */
bool tv_lvds_host_get_mode(struct tv_lvds_host *host, struct videomode *vm)
{
	struct drm_device *drm = host_get(host);
	struct drm_modeset_acquire_ctx ctx;
	struct drm_connector *connector;
	bool active = false;
	int ret;

	if (!drm)
		return false;

	connector = drm_connector_lookup(drm, NULL, READ_ONCE(host->connector_id));
	if (connector) {
		DRM_MODESET_LOCK_ALL_BEGIN(drm, ctx, 0, ret);
		active = connector_get_mode(connector, vm);
		DRM_MODESET_LOCK_ALL_END(drm, ctx, ret);
		drm_connector_put(connector);
	}
	host_put(drm);

	return active;
}

ssize_t tv_lvds_host_show_connector(struct tv_lvds_host *host, char *buf)
{
	ssize_t len;

	mutex_lock(&host->lock);
	len = sysfs_emit(buf, "%s\n", host->drm ? host->connector_name : "");
	mutex_unlock(&host->lock);

	return len;
}
