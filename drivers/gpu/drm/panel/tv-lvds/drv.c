// SPDX-License-Identifier: GPL-2.0-only
/* Driver for AUO and Innolux LVDS TV panels: the module and its platform driver. */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/reboot.h>

#include <drm/drm_modes.h>

#include "chip.h"
#include "panel.h"

/* Ends dark and unpowered, from any state. */
static void tv_lvds_stop(void *data)
{
	struct tv_lvds *tv = data;

	tv_lvds_debugfs_remove(tv);
	tv_lvds_drm_withdraw(tv);
	tv_lvds_power_unprepare(&tv->power);
}

/*
 * Not a shutdown hook: by then the host may have cut the video without telling
 * the panel, as the Raspberry Pi 5's does.
 */
static int tv_lvds_reboot(struct notifier_block *nb, unsigned long action, void *data)
{
	tv_lvds_stop(container_of(nb, struct tv_lvds, reboot));
	return NOTIFY_DONE;
}

static void tv_lvds_announce(struct tv_lvds *tv)
{
	const struct tv_lvds_config *config = &tv->config;
	struct drm_display_mode mode = {};

	drm_display_mode_from_videomode(&config->modes.mode[0], &mode);
	dev_info(tv->dev, "%s, %s link, %s, preferred mode %s@%d (%d kHz)\n",
		 config->model->name, config->model->timing->links > 1 ? "dual" : "single",
		 config->mapping->name, mode.name, drm_mode_vrefresh(&mode), mode.clock);
}

static int tv_lvds_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct tv_lvds *tv;
	int ret;

	tv = devm_kzalloc(dev, sizeof(*tv), GFP_KERNEL);
	if (!tv)
		return -ENOMEM;

	tv->dev = dev;
	platform_set_drvdata(pdev, tv);
	tv_lvds_diag_init(&tv->diag, dev, tv->config.t);

	/* Nothing is switched until the last step, so deferring leaves a splash alone. */
	ret = tv_lvds_config_parse(&tv->config, dev) ?:
	      tv_lvds_power_get(&tv->power, dev, &tv->config, &tv->diag) ?:
	      tv_lvds_fault_init(&tv->fault, &tv->power) ?:
	      tv_lvds_drm_init(tv) ?:
	      devm_add_action(dev, tv_lvds_stop, tv) ?:
	      tv_lvds_power_adopt(&tv->power);
	if (ret)
		return ret;

	tv_lvds_config_parse_modes(&tv->config, dev);
	tv_lvds_light_check(&tv->power.light, &tv->config.model->lamp, &tv->diag);
	tv_lvds_fault_update(&tv->fault);
	tv_lvds_debugfs_add(tv);
	tv_lvds_drm_publish(tv);
	tv_lvds_announce(tv);

	tv->reboot.notifier_call = tv_lvds_reboot;
	return devm_register_reboot_notifier(dev, &tv->reboot);
}

/* The host turns off what it turned on. A splash has no owner, and its video will not return. */
static int tv_lvds_suspend(struct device *dev)
{
	struct tv_lvds *tv = dev_get_drvdata(dev);

	if (tv_lvds_power_settled_state(&tv->power) == TV_LVDS_SPLASH)
		tv_lvds_power_unprepare(&tv->power);

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(tv_lvds_pm_ops, tv_lvds_suspend, NULL);

static struct platform_driver tv_lvds_driver = {
	.probe = tv_lvds_probe,
	.driver = {
		.name = "panel-tv-lvds",
		.of_match_table = tv_lvds_of_match,
		.dev_groups = tv_lvds_groups,
		.pm = pm_sleep_ptr(&tv_lvds_pm_ops),
		/* After an unbind, the host's next modeset sends video to an unpowered panel. */
		.suppress_bind_attrs = true,
	},
};

static int __init tv_lvds_init(void)
{
	int ret;

	tv_lvds_debugfs_init();

	ret = i2c_add_driver(&tv_lvds_vcom_driver);
	if (ret)
		goto remove_debugfs;

	ret = i2c_add_driver(&tv_lvds_memc_driver);
	if (ret)
		goto remove_vcom;

	/* Last: once a panel has probed, the module must stay. */
	ret = platform_driver_register(&tv_lvds_driver);
	if (!ret)
		return 0;

	i2c_del_driver(&tv_lvds_memc_driver);
remove_vcom:
	i2c_del_driver(&tv_lvds_vcom_driver);
remove_debugfs:
	tv_lvds_debugfs_exit();
	return ret;
}
module_init(tv_lvds_init);

static void __exit tv_lvds_exit(void)
{
	platform_driver_unregister(&tv_lvds_driver);
	i2c_del_driver(&tv_lvds_memc_driver);
	i2c_del_driver(&tv_lvds_vcom_driver);
	tv_lvds_debugfs_exit();
}
module_exit(tv_lvds_exit);

MODULE_AUTHOR("panel-tv-lvds");
MODULE_DESCRIPTION("AUO and Innolux LVDS TV panels");
MODULE_LICENSE("GPL");
