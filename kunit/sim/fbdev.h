/* SPDX-License-Identifier: GPL-2.0-only */
/* How a host asks for the kernel's fbdev client, which has changed twice since 6.1. */
#ifndef SIM_FBDEV_H
#define SIM_FBDEV_H

#if __has_include("drm/drm_fbdev_shmem.h")
#include <drm/drm_fbdev_shmem.h>
#else
#include <drm/drm_fb_helper.h>
#define drm_fbdev_shmem_setup drm_fbdev_generic_setup
#endif

#ifdef DRM_FBDEV_SHMEM_DRIVER_OPS
#include <drm/clients/drm_client_setup.h>
#define SIM_FBDEV_OPS		DRM_FBDEV_SHMEM_DRIVER_OPS
#define sim_fbdev_setup(drm)	drm_client_setup(drm, NULL)
#else
#define SIM_FBDEV_OPS
#define sim_fbdev_setup(drm)	drm_fbdev_shmem_setup(drm, 32)
#endif

#endif
