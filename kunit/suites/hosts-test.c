// SPDX-License-Identifier: GPL-2.0-only
/* What the driver knows, and says, of the transmitter in front of it. */

#include <linux/of.h>
#include <linux/version.h>

#include "board.h"

/* Typed from their drivers, apart from the driver's table. */
static const struct wrong_host {
	const char *compatible;
} wrong_hosts[] = {
	{ "allwinner,sun7i-a20-tcon0" }, { "st,stm32mp25-lvds" },
};

KUNIT_ARRAY_PARAM_DESC(wrong_hosts, wrong_hosts, compatible);

static void expect_verdict(struct kunit *test, const char *interval, const char *wanted)
{
	const char *line = strstr(board_debugfs(test, "sequence"), interval);
	char verdict[16] = "";

	KUNIT_ASSERT_NOT_NULL_MSG(test, line, "%s", interval);
	if (sscanf(line, "%*s %*s %*s %*s %*s %*s %*s %*s %15s", verdict) != 1)
		KUNIT_FAIL(test, "%s", line);
	KUNIT_EXPECT_STREQ_MSG(test, verdict, wanted, "%s", interval);
}

static void wrong_order_is_reported(struct kunit *test)
{
	const struct wrong_host *host = test->param_value;

	board_plug(test, T320);
	board_wire_minimum(test);
	board_set_host_compatible(test, host->compatible);
	board_set_flag(test, "host", "tvsim,video-first");
	board_start(test);
	board_on(test);
	board_off(test);

	KUNIT_EXPECT_TRUE(test, test_bit(SIM_VIDEO_UNPOWERED, &sim.broken));
	KUNIT_EXPECT_FALSE(test, test_bit(SIM_LIGHT_WITHOUT_VIDEO, &sim.broken));
	EXPECT_LOG(test, "sends video into the unpowered panel", 1);
	board_expect_debugfs(test, "problems", "order: ", true);
	board_expect_debugfs(test, "problems", host->compatible, true);
	expect_verdict(test, "interval t2", "broken");
	expect_verdict(test, "interval t3", "kept");
	expect_verdict(test, "interval t5", "broken");
}

static void expect_order(struct kunit *test, bool wrong)
{
	board_start(test);
	board_expect_debugfs(test, "problems", "order: ", wrong);
	board_expect_debugfs(test, "problems", "order-assumed: ", false);
}

/* The driver goes by a feature; the release that mended tidss is typed here. */
static void tidss_is_judged_by_the_kernel(struct kunit *test)
{
	static const char * const hosts[] = { "ti,am65x-dss", "ti,am625-dss" };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(hosts); i++) {
		board_plug(test, T420);
		board_set_host_compatible(test, hosts[i]);
		expect_order(test, LINUX_VERSION_MAJOR * 100 + LINUX_VERSION_PATCHLEVEL < 619);
	}
}

/* Rockchip's own driver, whose binding has no rockchip,grf, starts the PHY after prepare. */
static void px30_is_judged_by_its_binding(struct kunit *test)
{
	int mainline;

	for (mainline = 0; mainline < 2; mainline++) {
		board_plug(test, T420);
		board_set_host_compatible(test, "rockchip,px30-lvds");
		if (mainline)
			board_set_flag(test, "host", "rockchip,grf");
		expect_order(test, mainline);
	}
}

static void unknown_order_is_assumed(struct kunit *test)
{
	board_up(test, T420);
	EXPECT_LOG(test, "the order of tvsim,host is assumed", 1);
	board_expect_debugfs(test, "problems", "order-assumed: ", true);
	board_expect_debugfs(test, "sequence", "is assumed", true);
}

/* It is like the E3, whose driver starts video in time and stops it after unprepare. */
static void late_stop_breaks_only_t5(struct kunit *test)
{
	board_plug(test, T420);
	board_set_host_compatible(test, "renesas,r8a77995-lvds");
	board_start(test);
	board_on(test);
	board_off(test);
	expect_verdict(test, "interval t2", "kept");
	expect_verdict(test, "interval t5", "broken");
}

/* Its driver has nothing to stop it with. */
static void encoder_without_its_pin_is_assumed(struct kunit *test)
{
	board_plug(test, T420);
	board_set_host_compatible(test, "thine,thc63lvdm83d");
	board_start(test);
	EXPECT_LOG(test, "the order of thine,thc63lvdm83d is assumed", 1);
}

static void right_order_needs_no_word(struct kunit *test)
{
	static const char * const hosts[] = { "ldb", "sn65" };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(hosts); i++) {
		board_plug_host(test, T420, hosts[i]);
		board_start(test);
		board_on(test);
		board_off(test);
		KUNIT_EXPECT_STREQ(test, board_debugfs(test, "problems"), "");
		board_expect_debugfs(test, "sequence", "assumed", false);
		expect_verdict(test, "interval t2", "kept");
	}
}

/* On an i.MX8MP, LCDIF's reset breaks the video before the panel hears of a modeset. */
static void splash_behind_an_ldb_goes_dark(struct kunit *test)
{
	board_plug_host(test, test->param_value, "ldb");
	board_boot_lit(test);
	board_start(test);
	KUNIT_EXPECT_TRUE(test, sim.vdd.on && !sim.light.on);
	EXPECT_LOG(test, "its video cannot last behind fsl,imx8mp-ldb", 1);

	board_sleep_ms(200);
	sim_video(NULL);
	board_on(test);
	KUNIT_EXPECT_EQ(test, sim.cycles, 0);
	EXPECT_KEPT(test);
}

/* As in Rockchip's trees: the route names the endpoint that feeds the encoder. */
static void plug_logo_route(struct kunit *test, const char *status)
{
	static const char *route = "display/route/route-lvds";

	board_plug_host(test, T420, "sn65");
	board_add_node(test, "", "display");
	board_set_string(test, "display", "compatible", "rockchip,display-subsystem");
	board_add_node(test, "display", "route");
	board_add_node(test, "display/route", "route-lvds");
	board_set(test, route, "connect", board_phandle("dsi/port/endpoint"));
	board_set(test, route, "logo,offset", 0);
	board_set_string(test, route, "status", status);
	board_populate(test);
}

static void rockchip_boot_logo_is_refused(struct kunit *test)
{
	plug_logo_route(test, "okay");
	KUNIT_EXPECT_FALSE(test, board_is_bound("panel"));
	KUNIT_EXPECT_GT(test, board_log_count("route-lvds shows a boot logo"), 0);
	board_expect_unpowered(test);

	plug_logo_route(test, "disabled");
	KUNIT_EXPECT_TRUE(test, board_is_bound("panel"));
}

static const struct video_option {
	const char *text;
	int hz;
	unsigned int ignored;
} video_options[] = {
	{ "1920x1080", 60 }, { "1920x1080@50", 50 }, { "1920x1080MR@55", 55 },
	{ "1280x720@60", 60, 1 }, { "1920x1200", 60, 1 }, { "1920x1080@30", 60, 1 },
	{ "1920x1080@50i", 60, 1 },
};

KUNIT_ARRAY_PARAM_DESC(video_options, video_options, text);

/* The console takes the first mode that is marked as the user's. */
static void video_option_gives_only_legal_modes(struct kunit *test)
{
	const struct video_option *option = test->param_value;
	const struct drm_display_mode *mode;
	struct drm_connector *connector;
	unsigned int i;
	int hz = 0;

	board_up(test, T420);
	connector = board_connector();
	if (!drm_mode_parse_command_line_for_connector(option->text, connector,
						       &connector->cmdline_mode))
		KUNIT_FAIL_AND_ABORT(test, "DRM cannot parse it");
	board_probe_modes();

	for (i = 0; (mode = board_mode(i)); i++) {
		KUNIT_EXPECT_TRUE(test, sim_mode_is_legal(T420, mode));
		if (!hz && mode->type & DRM_MODE_TYPE_USERDEF)
			hz = drm_mode_vrefresh(mode);
	}
	KUNIT_EXPECT_EQ(test, hz, option->hz);
	EXPECT_LOG(test, "is ignored", option->ignored);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(video_option_gives_only_legal_modes, video_options_gen_params),
	KUNIT_CASE_PARAM(wrong_order_is_reported, wrong_hosts_gen_params),
	KUNIT_CASE(tidss_is_judged_by_the_kernel),
	KUNIT_CASE(px30_is_judged_by_its_binding),
	KUNIT_CASE(unknown_order_is_assumed),
	KUNIT_CASE(late_stop_breaks_only_t5),
	KUNIT_CASE(encoder_without_its_pin_is_assumed),
	KUNIT_CASE(right_order_needs_no_word),
	KUNIT_CASE_PARAM(splash_behind_an_ldb_goes_dark, each_panel),
	KUNIT_CASE(rockchip_boot_logo_is_refused),
	{ }
};

static struct kunit_suite suite = { .name = "hosts", .test_cases = cases };

kunit_test_suite(suite);
