// SPDX-License-Identifier: GPL-2.0-only
/* debugfs: the last power cycle, and why the picture may be dark or wrong. */

#include <linux/backlight.h>
#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "host.h"
#include "panel.h"

static struct dentry *root;

static int sequence_show(struct seq_file *s, void *unused)
{
	struct tv_lvds *tv = s->private;

	seq_printf(s, "model %s\nstate %s\n", tv->config.model->name,
		   tv_lvds_power_state_name(&tv->power));
	tv_lvds_diag_show_cycle(&tv->diag, s);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(sequence);

static int problems_show(struct seq_file *s, void *unused)
{
	struct tv_lvds *tv = s->private;
	struct backlight_device *bd = tv->power.light.bd;
	struct tv_lvds_why why;
	struct videomode vm;

	tv_lvds_diag_show_problems(&tv->diag, s);

	if (bd && !bd->props.brightness)
		seq_printf(s, "brightness: /sys/class/backlight/%s/brightness is 0\n",
			   dev_name(&bd->dev));
	else if (tv_lvds_power_is_lit(&tv->power) && !tv_lvds_light_is_on(&tv->power.light))
		seq_printf(s, "blanked: /sys/class/backlight/%s is blanked\n", dev_name(&bd->dev));

	if (tv_lvds_host_get_mode(tv_lvds_drm_host(tv), &vm) &&
	    !tv_lvds_mode_check(tv->config.model->timing, &vm, &why))
		seq_printf(s, "mode: the mode in use is outside the datasheet: %s\n", why.text);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(problems);

void tv_lvds_debugfs_add(struct tv_lvds *tv)
{
	tv->debugfs = debugfs_create_dir(dev_name(tv->dev), root);
	debugfs_create_file("sequence", 0444, tv->debugfs, tv, &sequence_fops);
	debugfs_create_file("problems", 0444, tv->debugfs, tv, &problems_fops);
}

void tv_lvds_debugfs_remove(struct tv_lvds *tv)
{
	debugfs_remove(tv->debugfs);
	tv->debugfs = NULL;
}

void tv_lvds_debugfs_init(void)
{
	root = debugfs_create_dir("panel-tv-lvds", NULL);
}

void tv_lvds_debugfs_exit(void)
{
	debugfs_remove(root);
}
