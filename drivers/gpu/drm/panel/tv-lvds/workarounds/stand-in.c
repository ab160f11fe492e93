// SPDX-License-Identifier: GPL-2.0-only
/*
 * The hole: DRM cannot take a panel back from a host, yet the driver core
 * unbinds us whenever a supplier goes. The host then still points at the panel,
 * and at a bridge and connector that DRM allocated as devres of panel->dev.
 *
 * So hosts get a stand-in that is never freed, and that passes each hook on to
 * the real panel while there is one. Its device is registered and bound for
 * good, since hosts link to it: NXP's kernel gives up otherwise. It has a bus
 * of its own, where no search for the node's platform device can find it.
 */

#include <linux/device.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "../compat.h"
#include "stand-in.h"

static LIST_HEAD(stand_ins);
static DEFINE_MUTEX(stand_ins_lock);

static TV_LVDS_BUS_TYPE bus = { .name = "panel-tv-lvds" };

static struct device_driver driver = {
	.name = "panel-tv-lvds-stand-in",
	.bus = &bus,
	.owner = THIS_MODULE,
	.suppress_bind_attrs = true,
};

static struct tv_lvds_stand_in *hook_begin(struct drm_panel *panel)
{
	struct tv_lvds_stand_in *stand_in = container_of(panel, struct tv_lvds_stand_in, panel);

	down_read(&stand_in->sem);
	return stand_in;
}

static int hook_end(struct tv_lvds_stand_in *stand_in, int ret)
{
	up_read(&stand_in->sem);
	return ret;
}

static int pass_prepare(struct drm_panel *panel)
{
	struct tv_lvds_stand_in *stand_in = hook_begin(panel);
	struct drm_panel *real = stand_in->real;

	tv_lvds_host_note_video(&stand_in->host, real ? TV_LVDS_VIDEO_OURS : TV_LVDS_VIDEO_STRAY);
	if (!real)
		dev_err(panel->dev, "the panel stays off: its driver is unbound\n");

	return hook_end(stand_in, real ? real->funcs->prepare(real) : -ENODEV);
}

static int pass_enable(struct drm_panel *panel)
{
	struct tv_lvds_stand_in *stand_in = hook_begin(panel);
	struct drm_panel *real = stand_in->real;
	int ret;

	tv_lvds_host_note_mode(&stand_in->host, true);
	ret = real ? real->funcs->enable(real) : -ENODEV;
	if (ret)
		tv_lvds_host_note_mode(&stand_in->host, false);

	return hook_end(stand_in, ret);
}

static int pass_disable(struct drm_panel *panel)
{
	struct tv_lvds_stand_in *stand_in = hook_begin(panel);
	struct drm_panel *real = stand_in->real;

	tv_lvds_host_note_mode(&stand_in->host, false);
	return hook_end(stand_in, real ? real->funcs->disable(real) : 0);
}

static int pass_unprepare(struct drm_panel *panel)
{
	struct tv_lvds_stand_in *stand_in = hook_begin(panel);
	struct drm_panel *real = stand_in->real;

	/* In a change of mode, whoever must stop the video still has to wait for the commit. */
	if (!tv_lvds_host_will_send(&stand_in->host))
		tv_lvds_host_note_video(&stand_in->host, TV_LVDS_VIDEO_NONE);

	return hook_end(stand_in, real ? real->funcs->unprepare(real) : 0);
}

static int pass_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	struct tv_lvds_stand_in *stand_in = hook_begin(panel);
	struct drm_panel *real = stand_in->real;
	int count;

	tv_lvds_host_seen(&stand_in->host, connector);
	count = real ? real->funcs->get_modes(real, connector) : 0;

	/* Told of no mode, DRM invents 1024x768. It never checks the count. */
	return hook_end(stand_in, max(count, 1));
}

static enum drm_panel_orientation pass_get_orientation(struct drm_panel *panel)
{
	struct tv_lvds_stand_in *stand_in = hook_begin(panel);
	struct drm_panel *real = stand_in->real;

	return hook_end(stand_in, real ? real->funcs->get_orientation(real) :
					 DRM_MODE_PANEL_ORIENTATION_UNKNOWN);
}

static const struct drm_panel_funcs funcs = {
	.prepare = pass_prepare,
	.enable = pass_enable,
	.disable = pass_disable,
	.unprepare = pass_unprepare,
	.get_modes = pass_get_modes,
	.get_orientation = pass_get_orientation,
};

static void release_device(struct device *dev)
{
	kfree(dev);
}

static struct device *add_device(const char *name)
{
	struct device *dev = kzalloc(sizeof(*dev), GFP_KERNEL);
	int ret;

	if (!dev)
		return ERR_PTR(-ENOMEM);

	device_initialize(dev);
	dev->release = release_device;
	dev->bus = &bus;
	/* The core binds this without a probe, which it could defer. */
	dev->driver = &driver;

	ret = dev_set_name(dev, "%s", name) ?: device_add(dev);
	if (ret) {
		put_device(dev);
		return ERR_PTR(ret);
	}

	if (!dev->driver) {
		device_unregister(dev);
		return ERR_PTR(-ENOMEM);
	}

	return dev;
}

static struct tv_lvds_stand_in *create(struct device *real)
{
	struct device *dev = add_device(dev_name(real));
	struct tv_lvds_stand_in *stand_in;

	if (IS_ERR(dev))
		return ERR_CAST(dev);

	/* Some of Raspberry Pi's kernels read the rotation from the node here. */
	dev->of_node = real->of_node;
	stand_in = devm_drm_panel_alloc(dev, struct tv_lvds_stand_in, panel, &funcs,
					DRM_MODE_CONNECTOR_LVDS);
	dev->of_node = NULL;
	if (IS_ERR(stand_in)) {
		device_unregister(dev);
		return stand_in;
	}

	init_rwsem(&stand_in->sem);
	tv_lvds_host_init(&stand_in->host);
	tv_lvds_usage_init(&stand_in->usage);
	list_add(&stand_in->node, &stand_ins);
	__module_get(THIS_MODULE);

	return stand_in;
}

static struct tv_lvds_stand_in *lookup(const char *name)
{
	struct tv_lvds_stand_in *stand_in;

	list_for_each_entry(stand_in, &stand_ins, node)
		if (!strcmp(dev_name(stand_in->panel.dev), name))
			return stand_in;

	return NULL;
}

/* Returns the stand-in for a panel's device, or an error pointer. A new one pins the module. */
struct tv_lvds_stand_in *tv_lvds_stand_in_get(struct device *dev)
{
	struct tv_lvds_stand_in *stand_in;

	mutex_lock(&stand_ins_lock);
	stand_in = lookup(dev_name(dev)) ?: create(dev);
	mutex_unlock(&stand_ins_lock);

	return stand_in;
}

static void set_real(struct tv_lvds_stand_in *stand_in, struct drm_panel *real)
{
	struct device *dev = real ? real->dev : NULL;

	mutex_lock(&stand_ins_lock);
	down_write(&stand_in->sem);
	stand_in->real = real;
	stand_in->panel.dev->of_node = dev ? dev->of_node : NULL;
	stand_in->panel.dev->fwnode = dev ? dev->fwnode : NULL;
	up_write(&stand_in->sem);
	mutex_unlock(&stand_ins_lock);

	tv_lvds_host_set_supplier(&stand_in->host, TV_LVDS_SUPPLIER_PANEL, dev);
}

void tv_lvds_stand_in_publish(struct tv_lvds_stand_in *stand_in, struct drm_panel *real)
{
	set_real(stand_in, real);
	drm_panel_add(&stand_in->panel);
	tv_lvds_host_tell(&stand_in->host);
}

/* Has the host stop its video. After this no hook reaches the real panel. */
void tv_lvds_stand_in_withdraw(struct tv_lvds_stand_in *stand_in)
{
	struct drm_panel *real = stand_in->real;

	if (!real)
		return;

	drm_panel_remove(&stand_in->panel);
	tv_lvds_host_hush(&stand_in->host);

	/* VDD must not drop under running video, and only the host can stop that. */
	if (!tv_lvds_host_stop_video(&stand_in->host))
		dev_warn(real->dev, "cannot stop the host's video before powering off\n");

	set_real(stand_in, NULL);

	/* What runs now was not stopped, or has begun since. */
	tv_lvds_host_disown_video(&stand_in->host);
	tv_lvds_host_unhush();
}

/**
 * tv_lvds_stand_in_find() - get a published panel for a device that is probing
 * @np: the panel's node
 * @consumer: is linked to the panel, so that it unbinds first
 *
 * Return: the real panel, valid while @consumer is bound, or an error pointer.
 */
struct drm_panel *tv_lvds_stand_in_find(const struct device_node *np, struct device *consumer)
{
	struct drm_panel *panel = ERR_PTR(-EPROBE_DEFER);
	struct tv_lvds_stand_in *stand_in;
	struct device_link *link;

	mutex_lock(&stand_ins_lock);
	list_for_each_entry(stand_in, &stand_ins, node) {
		if (!stand_in->real || stand_in->real->dev->of_node != np)
			continue;

		link = device_link_add(consumer, stand_in->real->dev, DL_FLAG_AUTOPROBE_CONSUMER);
		if (!link)
			panel = ERR_PTR(-EINVAL);
		else if (READ_ONCE(link->status) == DL_STATE_CONSUMER_PROBE)
			panel = stand_in->real;
	}
	mutex_unlock(&stand_ins_lock);

	return panel;
}

int tv_lvds_stand_in_init(void)
{
	int ret = bus_register(&bus);

	if (ret)
		return ret;

	ret = driver_register(&driver);
	if (ret)
		bus_unregister(&bus);

	return ret;
}

void tv_lvds_stand_in_exit(void)
{
	driver_unregister(&driver);
	bus_unregister(&bus);
}
