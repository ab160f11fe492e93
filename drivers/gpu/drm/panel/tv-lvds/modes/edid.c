// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes an EDID 1.4 block from a model. No state, no I/O.
 *
 * It has one timing, no range limits and no claim of continuous frequency, so
 * there is nothing from which a client could work out another mode.
 */

#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "edid.h"

/* EDID cannot leave the year out. This is the first that 1.4 allows. */
#define YEAR		2006

/* Assumed: no sheet gives it, and "unknown" would promise an extension block. */
#define GAMMA_PERCENT	220

#define DUMMY_DESCRIPTOR	0x10

/* What the kernel's own generated EDIDs have had. */
#define GENERIC_PNP_ID	"LNX"

/* By vendor prefix. Each id is as hwdata's pnp.ids has it. */
static const struct maker {
	const char *prefix, *pnp_id;
} makers[] = {
	{ "auo", "AUO" },
	{ "boe", "BOE" },
	{ "hannstar", "HSD" },
	{ "innolux", "CMN" },
	{ "lg", "LGD" },
	{ "samsung", "SAM" },
	{ "sharp", "SHP" },
	{ "tianma", "TMA" },
};

static const char *find_pnp_id(const char *prefix)
{
	const struct maker *maker;

	for (maker = makers; maker < makers + ARRAY_SIZE(makers); maker++)
		if (!strcmp(maker->prefix, prefix))
			return maker->pnp_id;

	return NULL;
}

static void set_maker(struct edid *edid, const char *id)
{
	u16 packed = (id[0] - '@') << 10 | (id[1] - '@') << 5 | (id[2] - '@');

	edid->mfg_id[0] = packed >> 8;
	edid->mfg_id[1] = packed;
}

/* Clients show the maker themselves, and there is room for only 13 characters. */
static const char *without_maker(const char *name, const char *maker)
{
	size_t length = strlen(maker);

	return !strncasecmp(name, maker, length) && name[length] == ' ' ? name + length : name;
}

static void set_name(struct detailed_non_pixel *descriptor, const char *name)
{
	const size_t room = sizeof(descriptor->data.str.str);
	u8 *text = descriptor->data.str.str;
	size_t length = 0;

	descriptor->type = EDID_DETAIL_MONITOR_NAME;
	memset(text, ' ', room);

	/* ASCII only: the first byte of any other character stands for all of it. */
	for (name = skip_spaces(name); *name && length < room; name++)
		if ((*name & 0xc0) != 0x80)
			text[length++] = isascii(*name) ? *name : '?';

	while (length && text[length - 1] == ' ')
		length--;
	if (!length)
		text[length++] = '?';
	if (length < room)
		text[length] = '\n';
}

/* Each has 10 bits: the low two of all eight come first, and then the high eight of each. */
static void set_colours(struct edid *edid, const u16 *chromaticity)
{
	static const u16 srgb[] = { 655, 338, 307, 614, 154, 61, 320, 337 };
	u8 *high[] = { &edid->red_x, &edid->red_y, &edid->green_x, &edid->green_y,
		       &edid->blue_x, &edid->blue_y, &edid->white_x, &edid->white_y };
	bool is_srgb = true;
	unsigned int i;
	u16 low = 0;

	for (i = 0; i < ARRAY_SIZE(high); i++) {
		u32 value = min(DIV_ROUND_CLOSEST(chromaticity[i] * 1024, 10000), 1023);

		*high[i] = value >> 2;
		low = low << 2 | (value & 3);
		is_srgb &= value == srgb[i];
	}

	edid->red_green_lo = low >> 8;
	edid->blue_white_lo = low;
	if (is_srgb)
		edid->features |= DRM_EDID_FEATURE_STANDARD_COLOR;
}

/* Bits 11:8 of each. */
static u8 high_nibbles(u32 first, u32 second)
{
	return (first >> 8) << 4 | second >> 8;
}

/*
 * The clock has steps of 10 kHz; it is rounded down, as for the host. What a
 * front porch or a sync has beyond its field counts as back porch.
 */
static void set_timing(struct detailed_timing *descriptor, const struct tv_lvds_model *model,
		       const struct videomode *vm)
{
	u32 hblank = tv_lvds_htotal(vm) - vm->hactive, vblank = tv_lvds_vtotal(vm) - vm->vactive;
	u32 hfront = min(vm->hfront_porch, 1022U), hsync = min(vm->hsync_len, 1022U);
	u32 vfront = min(vm->vfront_porch, 63U), vsync = min(vm->vsync_len, 63U);
	struct detailed_pixel_timing *timing = &descriptor->data.pixel_data;

	descriptor->pixel_clock = cpu_to_le16(vm->pixelclock / 10000);
	*timing = (struct detailed_pixel_timing) {
		.hactive_lo = vm->hactive,
		.hblank_lo = hblank,
		.hactive_hblank_hi = high_nibbles(vm->hactive, hblank),
		.vactive_lo = vm->vactive,
		.vblank_lo = vblank,
		.vactive_vblank_hi = high_nibbles(vm->vactive, vblank),
		.hsync_offset_lo = hfront,
		.hsync_pulse_width_lo = hsync,
		.vsync_offset_pulse_width_lo = vfront << 4 | (vsync & 0xf),
		.hsync_vsync_offset_pulse_width_hi = (hfront >> 8) << 6 | (hsync >> 8) << 4 |
						     (vfront >> 4) << 2 | vsync >> 4,
		.width_mm_lo = model->width_mm,
		.height_mm_lo = model->height_mm,
		.width_height_mm_hi = high_nibbles(model->width_mm, model->height_mm),
		.misc = DRM_EDID_PT_SEPARATE_SYNC,
	};

	if (vm->flags & DISPLAY_FLAGS_HSYNC_HIGH)
		timing->misc |= DRM_EDID_PT_HSYNC_POSITIVE;
	if (vm->flags & DISPLAY_FLAGS_VSYNC_HIGH)
		timing->misc |= DRM_EDID_PT_VSYNC_POSITIVE;
}

/* A zero would turn the other size into an aspect ratio. */
static u8 centimetres(u32 mm)
{
	return DIV_ROUND_CLOSEST(mm, 10) ?: 1;
}

static u8 depth(unsigned int bpc)
{
	if (bpc < 8)
		return DRM_EDID_DIGITAL_DEPTH_6;

	return bpc > 8 ? DRM_EDID_DIGITAL_DEPTH_10 : DRM_EDID_DIGITAL_DEPTH_8;
}

/**
 * tv_lvds_edid_build() - describe a panel to the desktop
 * @edid: the result
 * @model: the panel
 * @preferred: its preferred mode
 * @bpc: bits of each colour on the wire: 6, 8 or 10
 */
void tv_lvds_edid_build(struct edid *edid, const struct tv_lvds_model *model,
			const struct videomode *preferred, unsigned int bpc)
{
	struct detailed_timing *descriptor = edid->detailed_timings;
	const char *pnp_id = find_pnp_id(model->maker);
	unsigned int i;
	u8 sum = 0;

	*edid = (struct edid) {
		.header = { 0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00 },
		.mfg_year = YEAR - 1990,
		.version = 1,
		.revision = 4,
		.input = DRM_EDID_INPUT_DIGITAL | depth(bpc),
		.width_cm = centimetres(model->width_mm),
		.height_cm = centimetres(model->height_mm),
		.gamma = GAMMA_PERCENT - 100,
		.features = DRM_EDID_FEATURE_PREFERRED_TIMING,
	};

	set_maker(edid, pnp_id ?: GENERIC_PNP_ID);
	set_colours(edid, model->chromaticity);
	/* Marks each as unused. */
	memset(edid->standard_timings, 1, sizeof(edid->standard_timings));

	set_timing(&descriptor[0], model, preferred);
	set_name(&descriptor[1].data.other_data,
		 pnp_id ? without_maker(model->name, model->maker) : model->name);
	descriptor[2].data.other_data.type = DUMMY_DESCRIPTOR;
	descriptor[3].data.other_data.type = DUMMY_DESCRIPTOR;

	for (i = 0; i < sizeof(*edid); i++)
		sum += ((u8 *)edid)[i];
	edid->checksum = -sum;
}
