// SPDX-License-Identifier: GPL-2.0-only
/* The panel is the same however its host makes the connector. */

#include <linux/device.h>

#include <drm/drm_edid.h>
#include <drm/drm_property.h>

#include "board.h"

static const struct way {
	const char *flag;
} ways[] = { { "tvsim,panel-bridge" }, { "tvsim,bridge-connector" }, { "tvsim,own-connector" } };

KUNIT_ARRAY_PARAM_DESC(ways, ways, flag);

static void plug(struct kunit *test, const struct sim_limits *panel)
{
	board_plug(test, panel);
	board_set_flag(test, "host", ((const struct way *)test->param_value)->flag);
}

static void every_mode_lights(struct kunit *test)
{
	const struct sim_limits *panels[] = { P320, V320 };
	const struct drm_display_mode *mode;
	unsigned int i, n;

	for (n = 0; n < ARRAY_SIZE(panels); n++) {
		plug(test, panels[n]);
		board_start(test);
		for (i = 0; (mode = board_mode(i)); i++) {
			KUNIT_ASSERT_EQ(test, board_commit(mode), 0);
			board_expect_lit(test);
			KUNIT_EXPECT_EQ(test, sim.picture.mode.vtotal, mode->vtotal);
		}
		KUNIT_EXPECT_GE(test, i, 5);
		board_off(test);

		/* Only the P320HVN01 keeps VDD through a change of rate. */
		KUNIT_EXPECT_EQ(test, sim.cycles, panels[n] == P320 ? 1 : i);
		EXPECT_KEPT(test);
	}
}

static void edid_names_the_panel(struct kunit *test)
{
	struct drm_property_blob *blob;
	char name[14];

	plug(test, P320);
	board_start(test);
	blob = board_connector()->edid_blob_ptr;
	KUNIT_ASSERT_NOT_NULL(test, blob);
	KUNIT_ASSERT_TRUE(test, drm_edid_is_valid(blob->data));
	drm_edid_get_monitor_name(blob->data, name, sizeof(name));
	KUNIT_EXPECT_STREQ(test, name, "P320HVN01.0");
	KUNIT_EXPECT_EQ(test, board_connector()->display_info.width_mm, 698);
}

/* As a client finds it: by each property's id and name. Returns the name of its value, or "". */
static const char *side_up(struct kunit *test)
{
	struct drm_object_properties *all = board_connector()->base.properties;
	struct drm_property_enum *item;
	const char *name = "";
	int i;

	for (i = 0; i < all->count; i++) {
		struct drm_property *property =
			drm_property_find(sim.drm, NULL, all->properties[i]->base.id);

		KUNIT_ASSERT_PTR_EQ(test, property, all->properties[i]);
		if (strcmp(property->name, "panel orientation"))
			continue;

		KUNIT_EXPECT_STREQ_MSG(test, name, "", "it is attached twice");
		KUNIT_EXPECT_EQ(test, property->flags,
				DRM_MODE_PROP_ENUM | DRM_MODE_PROP_IMMUTABLE);
		list_for_each_entry(item, &property->enum_list, head)
			if (item->value == all->values[i])
				name = item->name;
	}

	return name;
}

static void rotation_reaches_clients(struct kunit *test)
{
	static const char * const names[] = {
		"Normal", "Right Side Up", "Upside Down", "Left Side Up",
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		plug(test, P320);
		board_set(test, "panel", "rotation", 90 * i);
		board_start(test);
		board_probe_modes();
		KUNIT_EXPECT_STREQ(test, side_up(test), names[i]);
	}

	plug(test, P320);
	board_start(test);
	KUNIT_EXPECT_STREQ(test, side_up(test), "");
}

static void illegal_video_option_gives_way(struct kunit *test)
{
	const struct drm_display_mode *mode;
	unsigned int i;

	plug(test, T420);
	board_start(test);
	if (!drm_mode_parse_command_line_for_connector("1280x720@60", board_connector(),
						       &board_connector()->cmdline_mode))
		KUNIT_FAIL_AND_ABORT(test, "DRM cannot parse it");
	board_probe_modes();

	for (i = 0; (mode = board_mode(i)); i++)
		KUNIT_EXPECT_TRUE(test, sim_mode_is_legal(T420, mode));
	EXPECT_LOG(test, "is ignored", 1);
}

static void unbind_keeps_the_sequence(struct kunit *test)
{
	plug(test, T420);
	board_start(test);
	board_on(test);

	device_release_driver(sim_device("backlight"));
	board_expect_unpowered(test);
	board_sleep_ms(100);
	KUNIT_EXPECT_EQ(test, board_connector()->status, connector_status_disconnected);
	KUNIT_EXPECT_EQ(test, board_probe_modes(), 0);

	board_rebind(test, "backlight");
	board_sleep_ms(100);
	KUNIT_EXPECT_EQ(test, board_connector()->state->link_status, DRM_LINK_STATUS_BAD);
	KUNIT_ASSERT_GT(test, board_probe_modes(), 0);
	board_on(test);

	device_release_driver(sim_device("host"));
	board_expect_unpowered(test);
	EXPECT_KEPT(test);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(every_mode_lights, ways_gen_params),
	KUNIT_CASE_PARAM(edid_names_the_panel, ways_gen_params),
	KUNIT_CASE_PARAM(rotation_reaches_clients, ways_gen_params),
	KUNIT_CASE_PARAM(illegal_video_option_gives_way, ways_gen_params),
	KUNIT_CASE_PARAM(unbind_keeps_the_sequence, ways_gen_params),
	{ }
};

static struct kunit_suite suite = { .name = "connectors", .test_cases = cases };

kunit_test_suite(suite);
