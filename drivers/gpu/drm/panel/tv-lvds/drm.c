// SPDX-License-Identifier: GPL-2.0-only
/*
 * The drm_panel.
 *
 * DRM cannot take a panel back from a host, yet the driver core unbinds us
 * whenever a supplier goes. The host then still points at the panel, and at a
 * bridge and connector that DRM allocated as devres of panel->dev. So hosts
 * get a handle that is never freed, whose panel->dev is a stand-in that is
 * never bound. It pins the module, and serves again when the panel returns.
 */

#include <linux/list.h>
#include <linux/module.h>
#include <linux/rwsem.h>
#include <linux/slab.h>

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>

#include "compat.h"
#include "host.h"
#include "panel.h"

/**
 * struct tv_lvds_handle - the part of a panel that outlives its binding
 * @panel: what hosts hold
 * @node: in the list of handles
 * @sem: read by each hook; written, inside handles_lock, to change @tv
 * @tv: NULL while unbound
 * @host: the DRM device
 */
struct tv_lvds_handle {
	struct drm_panel panel;
	struct list_head node;
	struct rw_semaphore sem;
	struct tv_lvds *tv;
	struct tv_lvds_host host;
};

static LIST_HEAD(handles);
static DEFINE_MUTEX(handles_lock);

static struct tv_lvds_handle *to_handle(struct drm_panel *panel)
{
	return container_of(panel, struct tv_lvds_handle, panel);
}

static struct tv_lvds *hook_begin(struct drm_panel *panel)
{
	down_read(&to_handle(panel)->sem);
	return to_handle(panel)->tv;
}

static void hook_end(struct drm_panel *panel)
{
	up_read(&to_handle(panel)->sem);
}

static int tv_lvds_prepare(struct drm_panel *panel)
{
	struct tv_lvds *tv = hook_begin(panel);
	int ret = -ENODEV;

	WRITE_ONCE(to_handle(panel)->host.stray_video, !tv);
	if (tv)
		ret = tv_lvds_power_prepare(&tv->power);
	else
		dev_err(panel->dev, "the panel stays off: its driver is unbound\n");
	hook_end(panel);

	return ret;
}

/* A panel cannot veto a mode, but it can say so. */
static void check_mode(struct tv_lvds *tv)
{
	struct tv_lvds_host *host = tv_lvds_drm_host(tv);
	struct tv_lvds_why why;
	struct videomode vm;

	tv_lvds_host_note_mode(host, true);
	if (tv_lvds_host_get_mode(host, &vm) &&
	    !tv_lvds_mode_check(tv->config.model->timing, &vm, &why))
		dev_warn(tv->dev, "the mode in use is outside the datasheet: %s\n", why.text);
}

static int tv_lvds_enable(struct drm_panel *panel)
{
	struct tv_lvds *tv = hook_begin(panel);
	int ret = -ENODEV;

	if (tv) {
		ret = tv_lvds_power_enable(&tv->power);
		tv_lvds_fault_update(&tv->fault);
	}
	if (!ret)
		check_mode(tv);
	hook_end(panel);

	return ret;
}

static int tv_lvds_disable(struct drm_panel *panel)
{
	struct tv_lvds *tv = hook_begin(panel);

	tv_lvds_host_note_mode(&to_handle(panel)->host, false);
	if (tv) {
		tv_lvds_power_disable(&tv->power);
		tv_lvds_fault_update(&tv->fault);
	}
	hook_end(panel);

	return 0;
}

static int tv_lvds_unprepare(struct drm_panel *panel)
{
	struct tv_lvds *tv = hook_begin(panel);

	WRITE_ONCE(to_handle(panel)->host.stray_video, false);
	if (tv)
		tv_lvds_power_unprepare(&tv->power);
	hook_end(panel);

	return 0;
}

static int add_modes(const struct tv_lvds_config *config, struct drm_connector *connector)
{
	struct drm_display_info *info = &connector->display_info;
	unsigned int i;
	int ret;

	info->width_mm = config->model->width_mm;
	info->height_mm = config->model->height_mm;
	info->bpc = config->mapping->bpc;
	info->bus_flags = DRM_BUS_FLAG_DE_HIGH | DRM_BUS_FLAG_DATA_MSB_TO_LSB;
	ret = drm_display_info_set_bus_formats(info, &config->mapping->bus_format, 1);
	if (ret)
		return ret;

	for (i = 0; i < config->modes.count; i++) {
		struct drm_display_mode *mode = drm_mode_create(connector->dev);

		if (!mode)
			return i ?: -ENOMEM;

		drm_display_mode_from_videomode(&config->modes.mode[i], mode);
		mode->type = DRM_MODE_TYPE_DRIVER | (i ? 0 : DRM_MODE_TYPE_PREFERRED);
		mode->width_mm = info->width_mm;
		mode->height_mm = info->height_mm;
		drm_mode_probed_add(connector, mode);
	}

	return i;
}

static int tv_lvds_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	struct tv_lvds *tv = hook_begin(panel);
	int count = 0;

	tv_lvds_host_seen(&to_handle(panel)->host, connector);
	if (tv)
		count = add_modes(&tv->config, connector);
	if (count < 0)
		dev_err(tv->dev, "cannot list the modes: %pe\n", ERR_PTR(count));
	hook_end(panel);

	return max(count, 0);
}

static enum drm_panel_orientation tv_lvds_get_orientation(struct drm_panel *panel)
{
	struct tv_lvds *tv = hook_begin(panel);
	enum drm_panel_orientation orientation;

	orientation = tv ? tv->config.orientation : DRM_MODE_PANEL_ORIENTATION_UNKNOWN;
	hook_end(panel);

	return orientation;
}

static const struct drm_panel_funcs tv_lvds_funcs = {
	.prepare = tv_lvds_prepare,
	.enable = tv_lvds_enable,
	.disable = tv_lvds_disable,
	.unprepare = tv_lvds_unprepare,
	.get_modes = tv_lvds_get_modes,
	.get_orientation = tv_lvds_get_orientation,
};

static void stand_in_release(struct device *dev)
{
	kfree(dev);
}

static struct tv_lvds_handle *handle_get(const char *name)
{
	struct tv_lvds_handle *handle;
	struct device *stand_in;

	list_for_each_entry(handle, &handles, node)
		if (!strcmp(dev_name(handle->panel.dev), name))
			return handle;

	stand_in = kzalloc(sizeof(*stand_in), GFP_KERNEL);
	if (!stand_in)
		return NULL;

	device_initialize(stand_in);
	stand_in->release = stand_in_release;
	if (dev_set_name(stand_in, "%s", name))
		goto put;

	handle = devm_drm_panel_alloc(stand_in, struct tv_lvds_handle, panel, &tv_lvds_funcs,
				      DRM_MODE_CONNECTOR_LVDS);
	if (IS_ERR(handle))
		goto put;

	init_rwsem(&handle->sem);
	tv_lvds_host_init(&handle->host);
	list_add(&handle->node, &handles);
	__module_get(THIS_MODULE);
	return handle;

put:
	put_device(stand_in);
	return NULL;
}

int tv_lvds_drm_init(struct tv_lvds *tv)
{
	mutex_lock(&handles_lock);
	tv->handle = handle_get(dev_name(tv->dev));
	mutex_unlock(&handles_lock);

	return tv->handle ? 0 : -ENOMEM;
}

static void bind(struct tv_lvds_handle *handle, struct tv_lvds *tv)
{
	mutex_lock(&handles_lock);
	down_write(&handle->sem);
	handle->tv = tv;
	handle->panel.dev->of_node = tv ? tv->dev->of_node : NULL;
	handle->panel.dev->fwnode = tv ? tv->dev->fwnode : NULL;
	up_write(&handle->sem);
	mutex_unlock(&handles_lock);

	tv_lvds_host_set_supplier(&handle->host, TV_LVDS_SUPPLIER_PANEL, tv ? tv->dev : NULL);
}

void tv_lvds_drm_publish(struct tv_lvds *tv)
{
	bind(tv->handle, tv);
	drm_panel_add(&tv->handle->panel);
	tv_lvds_host_rejoin(&tv->handle->host);
}

/* After this no hook reaches @tv. Does nothing to a panel that is not published. */
void tv_lvds_drm_withdraw(struct tv_lvds *tv)
{
	enum tv_lvds_state state = tv_lvds_power_settled_state(&tv->power);

	if (!tv->handle->tv)
		return;

	drm_panel_remove(&tv->handle->panel);

	/* VDD must not drop under running video, and only the host can stop that. */
	if (state != TV_LVDS_OFF && state != TV_LVDS_SPLASH &&
	    !tv_lvds_host_stop_video(&tv->handle->host))
		dev_warn(tv->dev, "cannot stop the host's video before powering off\n");

	bind(tv->handle, NULL);
}

struct tv_lvds_host *tv_lvds_drm_host(struct tv_lvds *tv)
{
	return &tv->handle->host;
}

/**
 * tv_lvds_drm_find() - get a published panel for a device that is probing
 * @np: the panel's node
 * @consumer: is linked to the panel, so that it unbinds first
 *
 * Return: the panel, valid while @consumer is bound, or an error pointer.
 */
struct tv_lvds *tv_lvds_drm_find(const struct device_node *np, struct device *consumer)
{
	struct tv_lvds *tv = ERR_PTR(-EPROBE_DEFER);
	struct tv_lvds_handle *handle;
	struct device_link *link;

	mutex_lock(&handles_lock);
	list_for_each_entry(handle, &handles, node) {
		if (!handle->tv || handle->tv->dev->of_node != np)
			continue;

		link = device_link_add(consumer, handle->tv->dev, DL_FLAG_AUTOPROBE_CONSUMER);
		if (!link)
			tv = ERR_PTR(-EINVAL);
		else if (READ_ONCE(link->status) == DL_STATE_CONSUMER_PROBE)
			tv = handle->tv;
	}
	mutex_unlock(&handles_lock);

	return tv;
}
