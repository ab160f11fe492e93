/* SPDX-License-Identifier: (GPL-2.0-only OR MIT) */
/* The few dt-bindings constants in use, so that a board needs no kernel source. */

#ifndef TV_LVDS_FLAGS_H
#define TV_LVDS_FLAGS_H

#define GPIO_ACTIVE_HIGH	0
#define GPIO_ACTIVE_LOW		1
#define GPIO_PULL_UP		16

#define BCM2835_FSEL_ALT0	4

#endif
