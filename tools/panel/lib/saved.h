/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LIB_SAVED_H
#define LIB_SAVED_H

#include <stdio.h>

#include "settings.h"

#define SAVED_DIR	"/etc/panel-tv-lvds"
#define SAVED_SUFFIX	".settings"

/* A saved file. A value is NULL if its setting is not saved. */
struct saved {
	const char *model;
	const char *value[NUM_SETTINGS];
};

const char *saved_path(const char *device);
const char *saved_read(const char *path, const char *label, struct saved *saved);
const char *saved_load(const struct panel *panel, struct saved *saved);
void saved_print(FILE *out, const struct saved *saved);
void saved_write(const struct panel *panel, const struct saved *saved);
void saved_remove(const char *path);

#endif
