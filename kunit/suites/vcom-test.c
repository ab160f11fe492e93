// SPDX-License-Identifier: GPL-2.0-only
/* The Vcom chip, byte by byte. Its NVM starts at 64. */

#include "board.h"

#define OURS		"panel-tv-lvds-vcom 0-0074: "
#define RESET		"w 00 12;"
#define READ_BACK	"r 01;"
#define SET_100		"w 01 c8;" READ_BACK
#define STORE_100	RESET READ_BACK SET_100 "w 00 0a;" RESET READ_BACK

static int set(const char *value)
{
	return board_write(VCOM, "vcom", value);
}

static int get(void)
{
	return board_read_int(VCOM, "vcom");
}

static int store(void *unused)
{
	return board_write(VCOM, "vcom_store", "1");
}

static int reload(void)
{
	return board_write(VCOM, "vcom_reload", "1");
}

static void start_at_100(struct kunit *test)
{
	board_start(test);
	board_on(test);
	KUNIT_ASSERT_EQ(test, set("100\n"), 0);
	board_expect_bus(test, RESET SET_100);
}

static int init(struct kunit *test)
{
	board_plug(test, T320);
	return 0;
}

static void reads_and_sets_every_value(struct kunit *test)
{
	char text[8];
	int value;

	board_start(test);
	board_on(test);
	KUNIT_EXPECT_EQ(test, get(), 64);
	board_expect_bus(test, "w 00 12;r 01;");

	for (value = 0; value <= 127; value++) {
		snprintf(text, sizeof(text), "%d", value);
		KUNIT_EXPECT_EQ(test, set(text), 0);
		KUNIT_EXPECT_EQ(test, sim.vcom.dac, value);
		KUNIT_EXPECT_EQ(test, get(), value);
	}
	KUNIT_EXPECT_EQ(test, sim.vcom.nvm_writes, 0);
	EXPECT_KEPT(test);
}

static void refuses_bad_values(struct kunit *test)
{
	static const char * const malformed[] = { "\n", "-1", "0x10", "1 2", "12a", "1.5", "+1" };
	unsigned int i;

	start_at_100(test);
	for (i = 0; i < ARRAY_SIZE(malformed); i++)
		KUNIT_EXPECT_EQ_MSG(test, set(malformed[i]), -EINVAL, "%s", malformed[i]);
	KUNIT_EXPECT_EQ(test, set("128"), -ERANGE);
	KUNIT_EXPECT_EQ(test, set("4294967297"), -ERANGE);
	KUNIT_EXPECT_EQ(test, board_write(VCOM, "vcom_store", "0"), -EINVAL);
	KUNIT_EXPECT_EQ(test, board_write(VCOM, "vcom_reload", "yes"), -EINVAL);
	board_expect_bus(test, "");
	KUNIT_EXPECT_EQ(test, get(), 100);
}

static void dark_panel_remembers(struct kunit *test)
{
	unsigned int i;

	board_start(test);
	KUNIT_EXPECT_EQ(test, get(), -EHOSTDOWN);
	KUNIT_EXPECT_EQ(test, set("5"), 0);
	KUNIT_EXPECT_EQ(test, get(), 5);
	KUNIT_EXPECT_EQ(test, store(NULL), -EHOSTDOWN);
	KUNIT_EXPECT_EQ(test, sim.vdd.rose, 0);

	for (i = 0; i < 2; i++) {
		board_on(test);
		KUNIT_EXPECT_LT(test, sim.length_ns[SIM_T3], 451 * NSEC_PER_MSEC);
		board_expect_bus(test, "");
		board_sleep_ms(200);
		board_expect_bus(test, "w 00 12;w 01 0a;r 01;");
		board_off(test);
	}

	/* Off again before the window opens. */
	board_on(test);
	board_off(test);
	board_sleep_ms(1000);
	board_expect_bus(test, "");
	EXPECT_KEPT(test);
}

static int modeset(void *unused)
{
	return board_commit(board_mode(0));
}

static void request_waits_for_the_window(struct kunit *test)
{
	struct board_thread *client;

	board_start(test);
	KUNIT_EXPECT_EQ(test, set("7"), 0);
	client = board_spawn(test, modeset, NULL);
	board_sleep_ms(100);
	KUNIT_EXPECT_EQ(test, get(), 7);
	board_expect_bus(test, "w 00 12;w 01 0e;r 01;r 01;");
	KUNIT_EXPECT_EQ(test, board_join(client), 0);
	KUNIT_EXPECT_LT(test, sim.length_ns[SIM_T3], 451 * NSEC_PER_MSEC);
	EXPECT_KEPT(test);
}

static void window_is_kept(struct kunit *test)
{
	s64 us;

	board_start(test);
	board_on(test);
	us = sim.limits.t[SIM_I2C_FIRST].min - 300 - board_us_since(sim.vdd_good);
	usleep_range(us, us + 1);
	KUNIT_EXPECT_EQ(test, get(), 64);
	EXPECT_KEPT(test);
}

static void stores_once(struct kunit *test)
{
	start_at_100(test);
	KUNIT_EXPECT_EQ(test, store(NULL), 0);
	board_expect_bus(test, STORE_100);
	KUNIT_EXPECT_EQ(test, sim.vcom.nvm, 100);
	KUNIT_EXPECT_FALSE(test, test_bit(SIM_WP, &sim.level));

	KUNIT_EXPECT_EQ(test, store(NULL), 0);
	board_expect_bus(test, "r 01;w 00 12;r 01;");
	KUNIT_EXPECT_EQ(test, set("100"), 0);
	KUNIT_EXPECT_EQ(test, store(NULL), 0);
	board_expect_bus(test, SET_100 "w 00 12;r 01;");
	KUNIT_EXPECT_EQ(test, sim.vcom.nvm_writes, 1);

	board_off(test);
	board_on(test);
	KUNIT_EXPECT_EQ(test, get(), 100);
	board_expect_bus(test, "w 00 12;r 01;");
	EXPECT_KEPT(test);
}

static void stores_a_value_that_it_did_not_set(struct kunit *test)
{
	board_start(test);
	board_on(test);
	KUNIT_EXPECT_EQ(test, get(), 64);
	board_expect_bus(test, "w 00 12;r 01;");
	sim.vcom.dac = 100;
	board_fail(SIM_FAIL_I2C, 1, 1);
	KUNIT_EXPECT_EQ(test, store(NULL), -ENXIO);
	KUNIT_EXPECT_EQ(test, store(NULL), 0);
	board_expect_bus(test, "r 01;r 01;" STORE_100);
}

static void goes_back_to_the_stored_value(struct kunit *test)
{
	start_at_100(test);
	board_expect_file(test, VCOM, "vcom_unstored", "100\n");
	KUNIT_EXPECT_EQ(test, reload(), 0);
	board_expect_bus(test, "w 00 12;");
	board_expect_file(test, VCOM, "vcom_unstored", "\n");
	KUNIT_EXPECT_EQ(test, get(), 64);

	KUNIT_EXPECT_EQ(test, set("3"), 0);
	board_off(test);
	KUNIT_EXPECT_EQ(test, reload(), 0);
	KUNIT_EXPECT_EQ(test, get(), -EHOSTDOWN);
	board_on(test);
	KUNIT_EXPECT_EQ(test, get(), 64);
	EXPECT_KEPT(test);
}

static void without_wp_gpios(struct kunit *test)
{
	board_remove(test, VCOM, "wp-gpios");
	start_at_100(test);

	KUNIT_EXPECT_EQ(test, store(NULL), -EIO);
	EXPECT_LOG(test, OURS "stored Vcom 100 but read back 64", 1);
	board_expect_bus(test, STORE_100 SET_100);

	sim.wp_tied_high = true;
	KUNIT_EXPECT_EQ(test, store(NULL), 0);
	KUNIT_EXPECT_EQ(test, sim.vcom.nvm, 100);
	EXPECT_KEPT(test);
}

static void expect_protected_at(struct kunit *test, u32 live, u32 nvm_writes)
{
	KUNIT_EXPECT_EQ(test, sim.vcom.dac, live);
	KUNIT_EXPECT_EQ(test, sim.vcom.nvm_writes, nvm_writes);
	KUNIT_EXPECT_FALSE(test, test_bit(SIM_WP, &sim.level));
}

static void tunes_both_kinds_of_chip(struct kunit *test)
{
	unsigned int guards_all;

	for (guards_all = 0; guards_all < 2; guards_all++) {
		board_up(test, T320);
		sim.vcom.wp_guards_all = guards_all;
		board_on(test);
		KUNIT_EXPECT_EQ(test, set("100"), 0);
		expect_protected_at(test, 100, 0);

		board_off(test);
		board_on(test);
		board_sleep_ms(1000);
		expect_protected_at(test, 100, 0);

		KUNIT_EXPECT_EQ(test, reload(), 0);
		expect_protected_at(test, 64, 0);

		KUNIT_EXPECT_EQ(test, set("9"), 0);
		KUNIT_EXPECT_EQ(test, store(NULL), 0);
		expect_protected_at(test, 9, 1);
		KUNIT_EXPECT_EQ(test, sim.vcom.nvm, 9);
		EXPECT_KEPT(test);
	}
}

static void wp_is_not_ours_to_lift(struct kunit *test)
{
	board_remove(test, VCOM, "wp-gpios");
	board_start(test);
	sim.vcom.wp_guards_all = true;
	board_on(test);

	KUNIT_EXPECT_EQ(test, set("100"), -EROFS);
	EXPECT_LOG(test, "cannot set Vcom: the chip ignores the value: WP is low, and there is no",
		   1);
	KUNIT_EXPECT_EQ(test, get(), 64);
	board_expect_file(test, VCOM, "vcom_unstored", "\n");

	board_off(test);
	KUNIT_EXPECT_EQ(test, set("100"), 0);
	board_on(test);
	KUNIT_EXPECT_EQ(test, get(), 64);
	EXPECT_LOG(test, OURS "cannot restore Vcom: the chip ignores the value", 1);
	KUNIT_EXPECT_EQ(test, store(NULL), -EROFS);
	KUNIT_EXPECT_NULL(test, strstr(sim.i2c_log, "w 00 0a"));

	sim.wp_tied_high = true;
	KUNIT_EXPECT_EQ(test, set("100"), 0);
	expect_protected_at(test, 100, 0);
	EXPECT_KEPT(test);
}

static void wp_gpios_is_the_wrong_pin(struct kunit *test)
{
	board_set(test, VCOM, "wp-gpios", board_phandle("soc"), SIM_BRIDGE_EN, 1);
	board_start(test);
	sim.vcom.wp_guards_all = true;
	board_on(test);

	KUNIT_EXPECT_EQ(test, set("100"), -EROFS);
	EXPECT_LOG(test, "check the wiring and polarity of wp-gpios", 1);
}

static void nak_at_each_step_of_a_change(struct kunit *test)
{
	unsigned int step;

	start_at_100(test);
	for (step = 1; step <= 2; step++) {
		board_fail(SIM_FAIL_I2C, step, 1);
		KUNIT_EXPECT_EQ(test, set("5"), -ENXIO);
		expect_protected_at(test, 100, 0);
	}
	EXPECT_LOG(test, OURS, 2);
	EXPECT_KEPT(test);
}

static void reset_that_failed_is_made_up(struct kunit *test)
{
	start_at_100(test);
	board_off(test);
	board_fail(SIM_FAIL_I2C, 1, 1);
	board_on(test);
	board_sleep_ms(1000);
	board_expect_bus(test, RESET);

	KUNIT_EXPECT_EQ(test, get(), 100);
	board_expect_bus(test, RESET SET_100 READ_BACK);
	EXPECT_KEPT(test);
}

static void nak_at_each_step_of_a_store(struct kunit *test)
{
	unsigned int step, once;

	start_at_100(test);
	for (step = 1; step <= 7; step++) {
		for (once = 0; once < 2; once++) {
			sim.vcom.nvm = 64;
			sim.vcom.nvm_writes = 0;
			KUNIT_EXPECT_EQ(test, set("100"), 0);
			board_log_mark();
			board_fail(SIM_FAIL_I2C, step, once ? 1 : 100);
			KUNIT_EXPECT_EQ_MSG(test, store(NULL), -ENXIO, "step %u", step);
			board_fail(0, 0, 0);

			EXPECT_LOG(test, OURS, 1);
			KUNIT_EXPECT_FALSE(test, test_bit(SIM_WP, &sim.level));
			KUNIT_EXPECT_TRUE(test, !once || sim.vcom.dac == 100);
			board_expect_lit(test);

			KUNIT_EXPECT_EQ(test, store(NULL), 0);
			KUNIT_EXPECT_EQ(test, sim.vcom.nvm, 100);
			KUNIT_EXPECT_EQ(test, sim.vcom.nvm_writes, 1);
		}
	}
	EXPECT_KEPT(test);
}

static void wp_pin_fails(struct kunit *test)
{
	start_at_100(test);
	board_fail(SIM_FAIL_GPIO, 1, 3);
	KUNIT_EXPECT_EQ(test, store(NULL), -EIO);
	KUNIT_EXPECT_EQ(test, sim.vcom.nvm_writes, 0);

	/* Stuck writable until power-off has another go. */
	board_fail(SIM_FAIL_GPIO, 2, 3);
	KUNIT_EXPECT_EQ(test, store(NULL), -EIO);
	EXPECT_LOG(test, "wp-gpios: cannot set it", 2);
	board_off(test);
	EXPECT_KEPT(test);
}

static void silent_chip_costs_no_picture(struct kunit *test)
{
	start_at_100(test);
	board_off(test);
	board_fail(SIM_FAIL_I2C, 1, 100);
	board_on(test);
	board_sleep_ms(1000);
	EXPECT_LOG(test, OURS "cannot restore Vcom", 1);

	KUNIT_EXPECT_EQ(test, get(), -ENXIO);
	KUNIT_EXPECT_EQ(test, set("1"), -ENXIO);
	EXPECT_LOG(test, OURS, 3);
	board_off(test);
	KUNIT_EXPECT_EQ(test, get(), 100);
	EXPECT_KEPT(test);
}

static void store_races_power_off(struct kunit *test)
{
	struct board_thread *user;
	unsigned int ms, stored = 0;
	int ret;

	board_start(test);
	for (ms = 0; ms < 450; ms += 7) {
		sim.vcom.nvm = 64;
		KUNIT_EXPECT_EQ(test, set("100"), 0);
		board_on(test);
		user = board_spawn(test, store, NULL);
		board_sleep_ms(ms);
		board_off(test);

		ret = board_join(user);
		KUNIT_EXPECT_TRUE(test, !ret || ret == -EHOSTDOWN);
		KUNIT_EXPECT_EQ(test, sim.vcom.nvm, ret ? 64 : 100);
		stored += !ret;
	}
	KUNIT_EXPECT_GT(test, stored, 30);
	KUNIT_EXPECT_LT(test, stored, 60);
	EXPECT_KEPT(test);
}

/* The other order is every other test's: the bus comes before the panel. */
static void probes_after_the_panel(struct kunit *test)
{
	board_start(test);
	board_on(test);
	device_release_driver(sim_device(VCOM));
	KUNIT_EXPECT_EQ(test, device_attach(sim_device(VCOM)), 1);
	board_expect_bus(test, "");
	KUNIT_EXPECT_EQ(test, get(), 64);
	EXPECT_KEPT(test);
}

static void refuses_the_wrong_panel(struct kunit *test)
{
	board_set_string(test, "panel", "compatible", "auo,p320hvn01");
	board_start(test);
	KUNIT_EXPECT_FALSE(test, board_is_bound(VCOM));
	EXPECT_LOG(test, "panel: /tv-board/panel is not an auo,t320hvn01", 1);

	board_plug(test, T320);
	board_remove(test, VCOM, "panel");
	board_start(test);
	KUNIT_EXPECT_FALSE(test, board_is_bound(VCOM));
	EXPECT_LOG(test, "panel is missing", 1);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(reads_and_sets_every_value),
	KUNIT_CASE(refuses_bad_values),
	KUNIT_CASE(dark_panel_remembers),
	KUNIT_CASE(request_waits_for_the_window),
	KUNIT_CASE(window_is_kept),
	KUNIT_CASE(stores_once),
	KUNIT_CASE(stores_a_value_that_it_did_not_set),
	KUNIT_CASE(goes_back_to_the_stored_value),
	KUNIT_CASE(without_wp_gpios),
	KUNIT_CASE(tunes_both_kinds_of_chip),
	KUNIT_CASE(wp_is_not_ours_to_lift),
	KUNIT_CASE(wp_gpios_is_the_wrong_pin),
	KUNIT_CASE(nak_at_each_step_of_a_change),
	KUNIT_CASE(reset_that_failed_is_made_up),
	KUNIT_CASE(nak_at_each_step_of_a_store),
	KUNIT_CASE(wp_pin_fails),
	KUNIT_CASE(silent_chip_costs_no_picture),
	KUNIT_CASE(store_races_power_off),
	KUNIT_CASE(probes_after_the_panel),
	KUNIT_CASE(refuses_the_wrong_panel),
	{ }
};

static struct kunit_suite suite = { .name = "vcom", .init = init, .test_cases = cases };

kunit_test_suite(suite);
