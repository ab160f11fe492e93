// SPDX-License-Identifier: GPL-2.0-only
/* The EDID's bytes, by their offsets in the standard. */

#include "../modes/edid.h"
#include "helpers.h"

#define MAKER_AT	8
#define INPUT_AT	20
#define FEATURES_AT	24
#define COLOURS_AT	25
#define TIMING_AT	54
#define NAME_AT		77

#define EXPECT_BYTES(test, edid, at, bytes) \
	expect_bytes(test, edid, at, bytes, sizeof(bytes) - 1)

static const struct videomode cta_1080p60 = {
	148500000, 1920, 88, 148, 44, 1080, 4, 36, 5,
	DISPLAY_FLAGS_HSYNC_HIGH | DISPLAY_FLAGS_VSYNC_HIGH
};

static void expect_bytes(struct kunit *test, struct edid *edid, size_t at, const void *want,
			 int size)
{
	const u8 *have = (const u8 *)edid + at;

	KUNIT_EXPECT_TRUE(test, drm_edid_is_valid(edid));
	KUNIT_EXPECT_EQ_MSG(test, memcmp(have, want, size), 0, "at %zu: %*ph", at, size, have);
}

static void p320hvn01_is_described_whole(struct kunit *test)
{
	struct edid edid;

	tv_lvds_edid_build(&edid, tv_lvds_test_model(test, "auo,p320hvn01"), &cta_1080p60, 8);

	EXPECT_BYTES(test, &edid, MAKER_AT, "\x06\xaf");
	/* Digital, 8 bits; 70 by 39 cm; gamma 2.2; no continuous frequency. */
	EXPECT_BYTES(test, &edid, INPUT_AT, "\xa0\x46\x27\x78\x02");
	/* 645, 338, 328, 635, 154, 41, 292 and 300 in 1024; then no established timing. */
	EXPECT_BYTES(test, &edid, COLOURS_AT, "\x63\x90\xa1\x54\x52\x9e\x26\x0a\x49\x4b\0\0\0");
	EXPECT_BYTES(test, &edid, TIMING_AT,
		     "\x02\x3a\x80\x18\x71\x38\x2d\x40\x58\x2c\x45\x00\xba\x89\x21\0\0\x1e");
	EXPECT_BYTES(test, &edid, NAME_AT, "P320HVN01.0\n ");
}

static void open_cell_claims_no_colours(struct kunit *test)
{
	struct edid edid;

	tv_lvds_edid_build(&edid, tv_lvds_test_model(test, "auo,t320hvn01"), &cta_1080p60, 8);
	EXPECT_BYTES(test, &edid, FEATURES_AT, "\x02\0\0\0\0\0\0\0\0\0\0");
}

static void extreme_model_fits_its_fields(struct kunit *test)
{
	const struct tv_lvds_model model = {
		.maker = "nobody", .name = "X", .width_mm = 2550, .height_mm = 1,
		.chromaticity = { 9999, 9999, 9999, 9999, 9999, 9999, 9999, 9999 },
	};
	const struct videomode vm = { 399999000, 4095, 2000, 95, 2000, 4095, 2000, 95, 2000 };
	struct edid edid;

	tv_lvds_edid_build(&edid, &model, &vm, 10);
	EXPECT_BYTES(test, &edid, MAKER_AT, "\x31\xd8");
	EXPECT_BYTES(test, &edid, INPUT_AT, "\xb0\xff\x01");
	EXPECT_BYTES(test, &edid, COLOURS_AT, "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff");
	EXPECT_BYTES(test, &edid, TIMING_AT,
		     "\x3f\x9c\xff\xff\xff\xff\xff\xff\xfe\xfe\xff\xff\xf6\x01\x90\0\0\x18");
}

static void name_is_13_ascii_characters(struct kunit *test)
{
	static const char * const names[][2] = {
		{ "1234567890123", "1234567890123" },
		{ "12345678901234", "1234567890123" },
		{ "123456789012 4", "123456789012\n" },
		{ "BOE DV430FHM-NN0", "DV430FHM-NN0\n" },
		{ "BOEING", "BOEING\n      " },
		{ "  caf\xc3\xa9 32\xe2\x80\xb3 ", "caf? 32?\n    " },
		{ " ", "?\n           " },
	};
	struct tv_lvds_model model = { .maker = "boe" };
	struct edid edid;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		model.name = names[i][0];
		tv_lvds_edid_build(&edid, &model, &cta_1080p60, 8);
		expect_bytes(test, &edid, NAME_AT, names[i][1], 13);
	}
}

static struct kunit_case edid_cases[] = {
	KUNIT_CASE(p320hvn01_is_described_whole),
	KUNIT_CASE(open_cell_claims_no_colours),
	KUNIT_CASE(extreme_model_fits_its_fields),
	KUNIT_CASE(name_is_13_ascii_characters),
	{ }
};

static struct kunit_suite edid_suite = {
	.name = "panel-tv-lvds-edid",
	.test_cases = edid_cases,
};

kunit_test_suite(edid_suite);
