/* SPDX-License-Identifier: GPL-2.0-only */
/* What the simulator needs from 6.1 on, and the tests from 6.12. Kbuild detects the features. */
#ifndef SIM_COMPAT_H
#define SIM_COMPAT_H

#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/of.h>
#include <linux/pwm.h>
#include <linux/slab.h>

#ifndef HAVE_FREE_KVFREE
DEFINE_FREE(kvfree, void *, if (!IS_ERR_OR_NULL(_T)) kvfree(_T))
#endif

#ifdef HAVE_KMSG_DUMP_DETAIL
#define SIM_DUMP_CAUSE struct kmsg_dump_detail *
#define sim_dump_reason(cause) ((cause)->reason)
#else
#define SIM_DUMP_CAUSE enum kmsg_dump_reason
#define sim_dump_reason(cause) (cause)
#endif

#ifdef HAVE_OVERLAY_TARGET_BASE
#define sim_overlay_apply(fdt, size, id) of_overlay_fdt_apply(fdt, size, id, NULL)
#else
#define sim_overlay_apply(fdt, size, id) of_overlay_fdt_apply((void *)(fdt), size, id)
#endif

#ifdef HAVE_PLATFORM_REMOVE_NEW
#define SIM_PLATFORM_REMOVE remove_new
#else
#define SIM_PLATFORM_REMOVE remove
#endif

#ifndef HAVE_PWMCHIP_ALLOC
static inline struct pwm_chip *devm_pwmchip_alloc(struct device *dev, unsigned int npwm,
						  size_t private_size)
{
	struct pwm_chip *chip = devm_kzalloc(dev, sizeof(*chip) + private_size, GFP_KERNEL);

	if (!chip)
		return ERR_PTR(-ENOMEM);

	chip->dev = dev;
	chip->npwm = npwm;
	return chip;
}
#endif

#ifdef HAVE_DRM_ATOMIC_COMMIT_ALLOC
#define drm_atomic_state	drm_atomic_commit
#define drm_atomic_state_alloc	drm_atomic_commit_alloc
#define drm_atomic_state_put	drm_atomic_commit_put
#endif

#ifndef HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#ifdef HAVE_KUNIT_PARAMS_ARRAY
#define PARAM_GENERATOR(name) const void *(name)(struct kunit *test, const void *prev, char *desc)
#else
#define PARAM_GENERATOR(name) const void *(name)(const void *prev, char *desc)
#endif

#endif
