// SPDX-License-Identifier: GPL-2.0-only
/* The MEMC chip, byte by byte, and its pin. */

#include "board.h"

struct step {
	const char *file, *text, *bus;
};

static int init(struct kunit *test)
{
	board_plug(test, T315);
	return 0;
}

static void run(struct kunit *test, const struct step *step)
{
	for (; step->file; step++) {
		KUNIT_EXPECT_EQ_MSG(test, board_write(MEMC, step->file, step->text), 0, "%s",
				    step->file);
		board_expect_bus(test, step->bus);
		board_expect_file(test, MEMC, step->file, step->text);
	}
}

static void every_register(struct kunit *test)
{
	static const struct step steps[] = {
		{ "level", "off\n", "w 79 02;" },
		{ "level", "weak\n", "w 79 00;w 6e 03;" },
		{ "level", "normal\n", "w 79 00;w 6e 00;" },
		{ "level", "strong\n", "w 79 00;w 6e 01;" },
		{ "demo", "1\n", "w 65 04 00;" },
		{ "demo", "0\n", "w 65 00 00;" },
		{ "blank", "1\n", "w 1b 01;" },
		{ "blank", "0\n", "w 1b 00;" },
		{ "osd_window", "300 2 1620 1078\n", "" },
		{ "osd", "1\n", "w 59 04;w 23 54 06 36 04 2c 01 02 00;" },
		{ "osd_window", "0 0 1920 1080\n", "w 23 80 07 38 04 00 00 00 00;" },
		{ "osd_border", "127 3\n", "w 25 7f 03 00 00 00;" },
		{ "osd_color", "255 128 1\n", "w 25 7f 03 ff 80 01;" },
		{ "osd", "0\n", "w 59 00;" },
		{ }
	};

	board_start(test);
	board_on(test);
	board_expect_bus(test, "");
	board_expect_file(test, MEMC, "level", "normal\n");
	run(test, steps);

	/* Straight after a transfer, VDD must stay 100 ms and t5 still hold. */
	board_off(test);
	KUNIT_EXPECT_TRUE(test, test_bit(SIM_I2C_LAST, &sim.measured));
	EXPECT_KEPT(test);
}

static void big_endian(struct kunit *test)
{
	static const struct step steps[] = {
		{ "demo", "1\n", "w 65 00 04;" },
		{ "osd", "1\n", "w 59 04;" },
		{ "osd_window", "300 2 1620 1078\n", "w 23 06 54 04 36 01 2c 00 02;" },
		{ }
	};

	board_set_flag(test, MEMC, "big-endian");
	board_start(test);
	board_on(test);
	run(test, steps);
}

#define SWITCHES_SENT	"w 79 00;w 6e 03;w 65 04 00;w 1b 01;w 59 04;"
#define OSD_SENT	"w 23 03 00 04 00 01 00 02 00;w 25 04 05 01 02 03;"

static void light_waits_and_window_is_kept(struct kunit *test)
{
	static const struct step steps[] = {
		{ "osd_color", "1 2 3\n", "" }, { "osd_border", "4 5\n", "" },
		{ "osd_window", "1 2 3 4\n", "" }, { "osd", "1\n", "" }, { "blank", "1\n", "" },
		{ "demo", "1\n", "" }, { "level", "weak\n", "" }, { }
	};
	unsigned int i;

	board_start(test);
	run(test, steps);
	KUNIT_EXPECT_EQ(test, sim.vdd.rose, 0);

	for (i = 0; i < 2; i++) {
		board_on(test);
		board_expect_bus(test, SWITCHES_SENT OSD_SENT);
		KUNIT_EXPECT_LT(test, sim.memc.last_write, sim.light.rose);
		KUNIT_EXPECT_LT(test, sim.length_ns[SIM_T3], 1301 * NSEC_PER_MSEC);
		board_off(test);
	}
	EXPECT_KEPT(test);
}

/* The restoring work runs on a tick, which would hide a window that opens a little early. */
static void request_waits_and_window_is_kept(struct kunit *test)
{
	s64 us;

	board_start(test);
	KUNIT_ASSERT_EQ(test, board_modeset(board_mode(0)), 0);
	us = sim.limits.t[SIM_I2C_FIRST].min - 300 - board_us_since(sim.vdd_good);
	usleep_range(us, us + 1);
	KUNIT_EXPECT_EQ(test, board_write(MEMC, "level", "off"), 0);
	board_expect_bus(test, "w 79 02;");
	EXPECT_KEPT(test);
}

static void refuses_bad_values(struct kunit *test)
{
	static const struct {
		const char *file, *text;
		int error;
	} bad[] = {
		{ "level", "max", -EINVAL }, { "level", "1", -EINVAL },
		{ "demo", "2", -ERANGE }, { "blank", "on", -EINVAL }, { "osd", "1 1", -EINVAL },
		{ "osd_window", "1 0 1920 1080", -ERANGE }, { "osd_window", "0 1080 1 1", -ERANGE },
		{ "osd_window", "0 0 65536 1", -ERANGE }, { "osd_window", "1 2 3", -EINVAL },
		{ "osd_window", "-1 2 3 4", -EINVAL }, { "osd_border", "1 128", -ERANGE },
		{ "osd_color", "0 256 0", -ERANGE }, { "osd_color", "#ffffff", -EINVAL },
	};
	char before[32];
	unsigned int i;

	board_start(test);
	board_on(test);
	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		board_read(MEMC, bad[i].file, before, sizeof(before));
		KUNIT_EXPECT_EQ_MSG(test, board_write(MEMC, bad[i].file, bad[i].text), bad[i].error,
				    "%s %s", bad[i].file, bad[i].text);
		board_expect_file(test, MEMC, bad[i].file, before);
	}
	board_expect_bus(test, "");
}

static void silent_chip_costs_no_picture(struct kunit *test)
{
	board_start(test);
	KUNIT_EXPECT_EQ(test, board_write(MEMC, "level", "weak"), 0);
	KUNIT_EXPECT_EQ(test, board_write(MEMC, "demo", "1"), 0);
	board_fail(SIM_FAIL_I2C, 1, 100);
	board_on(test);
	EXPECT_LOG(test, "does not answer", 1);

	KUNIT_EXPECT_EQ(test, board_write(MEMC, "level", "strong"), -ENXIO);
	EXPECT_LOG(test, "does not answer", 2);
	board_expect_file(test, MEMC, "level", "weak\n");

	/* The next request makes up for what was lost. */
	board_fail(0, 0, 0);
	board_expect_bus(test, "w 79 00;w 79 00;");
	KUNIT_EXPECT_EQ(test, board_write(MEMC, "blank", "1"), 0);
	board_expect_bus(test, "w 79 00;w 6e 03;w 65 04 00;w 1b 01;");
	board_off(test);
	EXPECT_KEPT(test);
}

static void pin_alone(struct kunit *test)
{
	board_set_string(test, MEMC, "status", "disabled");
	board_start(test);
	board_expect_file(test, "panel", "memc", "on\n");
	board_on(test);
	KUNIT_EXPECT_TRUE(test, test_bit(SIM_MEMC, &sim.level));

	KUNIT_EXPECT_EQ(test, board_write("panel", "memc", "off\n"), 0);
	KUNIT_EXPECT_FALSE(test, test_bit(SIM_MEMC, &sim.level));
	KUNIT_EXPECT_EQ(test, board_write("panel", "memc", "weak"), -EINVAL);
	board_fail(SIM_FAIL_GPIO, 1, 3);
	KUNIT_EXPECT_EQ(test, board_write("panel", "memc", "on"), -EIO);
	board_expect_file(test, "panel", "memc", "off\n");

	board_off(test);
	board_on(test);
	KUNIT_EXPECT_FALSE(test, test_bit(SIM_MEMC, &sim.level));

	board_off(test);
	KUNIT_EXPECT_EQ(test, board_write("panel", "memc", "on"), 0);
	board_expect_unpowered(test);
	board_on(test);
	KUNIT_EXPECT_TRUE(test, test_bit(SIM_MEMC, &sim.level));
	EXPECT_KEPT(test);
}

static void level_follows_the_pin_until_set(struct kunit *test)
{
	board_start(test);
	KUNIT_EXPECT_EQ(test, board_write("panel", "memc", "off"), 0);
	board_expect_file(test, MEMC, "level", "off\n");
	KUNIT_EXPECT_EQ(test, board_write(MEMC, "level", "normal"), 0);
	board_expect_file(test, MEMC, "level", "normal\n");
}

static void refuses_the_wrong_panel(struct kunit *test)
{
	board_set_string(test, "panel", "compatible", "auo,t420hw04-v7");
	board_wire_minimum(test);
	board_start(test);
	KUNIT_EXPECT_FALSE(test, board_is_bound(MEMC));
	EXPECT_LOG(test, "is not an auo,t315hw02-v6", 1);
}

static void refuses_a_second_chip(struct kunit *test)
{
	board_add_node(test, "soc/i2c", "chip@73");
	board_set_string(test, "soc/i2c/chip@73", "compatible", "auo,t315hw02-memc");
	board_set(test, "soc/i2c/chip@73", "reg", 0x73);
	board_set(test, "soc/i2c/chip@73", "panel", board_phandle("panel"));
	board_start(test);
	KUNIT_EXPECT_NE(test, board_is_bound(MEMC), board_is_bound("soc/i2c/chip@73"));
	KUNIT_EXPECT_GE(test, board_log_count("it already has a chip"), 1);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_register),
	KUNIT_CASE(big_endian),
	KUNIT_CASE(light_waits_and_window_is_kept),
	KUNIT_CASE(request_waits_and_window_is_kept),
	KUNIT_CASE(refuses_bad_values),
	KUNIT_CASE(silent_chip_costs_no_picture),
	KUNIT_CASE(pin_alone),
	KUNIT_CASE(level_follows_the_pin_until_set),
	KUNIT_CASE(refuses_the_wrong_panel),
	KUNIT_CASE(refuses_a_second_chip),
	{ }
};

static struct kunit_suite suite = { .name = "memc", .init = init, .test_cases = cases };

kunit_test_suite(suite);
