// SPDX-License-Identifier: GPL-2.0-only
/* What the panel knows of, and needs from, the DRM device that sends it video. */

#include <linux/delay.h>
#include <linux/device.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_drv.h>
#include <drm/drm_file.h>
#include <drm/drm_managed.h>
#include <drm/drm_probe_helper.h>

#include "host.h"

#define LOCK_ATTEMPTS	10
#define LOCK_PAUSE_MS	20

/*
 * Makes the host suspend before the supplier, and resume after it. The link is
 * stateless, since few hosts survive being unbound, and goes with either
 * device. Without it, the order is that of probing.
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
	unsigned int attempt;

	mutex_lock(&host->lock);
	drm = host->drm && kref_get_unless_zero(&host->drm->ref) ? host->drm : NULL;
	mutex_unlock(&host->lock);
	if (!drm)
		return NULL;

	/* Only tried: the driver core may hold it on our own call chain. */
	for (attempt = 1; !device_trylock(drm->dev); attempt++) {
		if (attempt == LOCK_ATTEMPTS) {
			drm_dev_put(drm);
			return NULL;
		}
		msleep(LOCK_PAUSE_MS);
	}

	if (drm->registered && drm_drv_uses_atomic_modeset(drm))
		return drm;

	host_put(drm);
	return NULL;
}

/* Has the host turn its outputs off, which runs the panel's own sequence. */
bool tv_lvds_host_stop_video(struct tv_lvds_host *host)
{
	struct drm_device *drm = host_get(host);

	if (drm) {
		drm_atomic_helper_shutdown(drm);
		host_put(drm);
	}

	return drm;
}

/* Only a full modeset powers the panel; a hotplug event makes clients do one. */
static void rejoin(struct work_struct *work)
{
	struct tv_lvds_host *host = container_of(work, struct tv_lvds_host, rejoin_work);
	struct drm_device *drm = host_get(host);

	if (!drm)
		return;

	if (READ_ONCE(host->stray_video))
		drm_atomic_helper_shutdown(drm);
	drm_kms_helper_hotplug_event(drm);
	host_put(drm);
}

/* In a work, since probe must not sleep through the console's modeset. */
void tv_lvds_host_rejoin(struct tv_lvds_host *host)
{
	if (READ_ONCE(host->drm))
		queue_work(system_freezable_wq, &host->rejoin_work);
}

void tv_lvds_host_init(struct tv_lvds_host *host)
{
	mutex_init(&host->lock);
	INIT_WORK(&host->rejoin_work, rejoin);
}

/* Call from a hook: the commit that runs it keeps the states from changing. */
void tv_lvds_host_note_mode(struct tv_lvds_host *host, bool enabled)
{
	struct drm_connector *connector = NULL;

	mutex_lock(&host->lock);
	host->mode = (struct videomode) {};

	if (enabled && host->drm && host->drm->registered)
		connector = drm_connector_lookup(host->drm, NULL, host->connector_id);
	if (connector && connector->state && connector->state->crtc)
		drm_display_mode_to_videomode(&connector->state->crtc->state->adjusted_mode,
					      &host->mode);
	if (connector)
		drm_connector_put(connector);
	mutex_unlock(&host->lock);
}

/* Gets the mode being sent, which user space may have made up. */
bool tv_lvds_host_get_mode(struct tv_lvds_host *host, struct videomode *vm)
{
	mutex_lock(&host->lock);
	*vm = host->mode;
	mutex_unlock(&host->lock);

	return vm->hactive;
}

ssize_t tv_lvds_host_show_connector(struct tv_lvds_host *host, char *buf)
{
	ssize_t len;

	mutex_lock(&host->lock);
	len = sysfs_emit(buf, "%s\n", host->drm ? host->connector_name : "");
	mutex_unlock(&host->lock);

	return len;
}
