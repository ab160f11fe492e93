/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TV_LVDS_PANEL_H
#define TV_LVDS_PANEL_H

#include <linux/notifier.h>

#include "config.h"
#include "diag.h"
#include "fault.h"
#include "power.h"

/* One bound panel. */
struct tv_lvds {
	struct device *dev;
	struct tv_lvds_config config;
	struct tv_lvds_diag diag;
	struct tv_lvds_power power;
	struct tv_lvds_fault fault;
	struct tv_lvds_handle *handle;
	struct dentry *debugfs;
	struct notifier_block reboot;
};

/* drm.c */
int tv_lvds_drm_init(struct tv_lvds *tv);
void tv_lvds_drm_publish(struct tv_lvds *tv);
void tv_lvds_drm_withdraw(struct tv_lvds *tv);
struct tv_lvds_host *tv_lvds_drm_host(struct tv_lvds *tv);
struct tv_lvds *tv_lvds_drm_find(const struct device_node *np, struct device *consumer);

/* sysfs.c */
extern const struct attribute_group *tv_lvds_groups[];

/* debugfs.c */
void tv_lvds_debugfs_init(void);
void tv_lvds_debugfs_exit(void);
void tv_lvds_debugfs_add(struct tv_lvds *tv);
void tv_lvds_debugfs_remove(struct tv_lvds *tv);

#endif
