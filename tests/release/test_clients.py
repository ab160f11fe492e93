# SPDX-License-Identifier: GPL-2.0-only
"""Debian's own console, weston and Xorg on the simulated board. Each gets one boot."""

import re
import unittest
from dataclasses import replace

from PIL import Image

from tests.harness.clients import boot_for, unavailable
from tests.harness.panels import wire
from tests.host.shell import TOP, scratch

# The smallest frame; its light follows the video by 500 ms.
PANEL = "v320bj7-pe1"
STEPS = """
modetest -M tvsim -c >"$RUN/connector"
start_client
await 'video 1' && sleep 0.1
{draw}
sleep 0.2; save_frame dark; cp $sim/state "$RUN/dark"
await 'light 1' && sleep 2; save_frame lit; cp $sim/state "$RUN/lit"
{ask} >"$RUN/answer"

driver=/sys/bus/platform/drivers/pwm-backlight
echo tv-board:backlight >$driver/unbind
sleep 3; cp $sim/state "$RUN/unbound"
echo tv-board:backlight >$driver/bind
await 'light 1' && sleep 1; save_frame relit; cp $sim/state "$RUN/relit"
stop_client
cp $sim/sequence "$RUN"
"""
EXAMPLES = sorted(TOP.glob("tools/panels/examples/*.ini"))
# No real panel: it has what the examples lack.
FIVE_VOLTS = """
format-version = 1
compatible = example,five-volts
label = 5 V "test" \\ panel; */
pixels = 1366 x 768
size-mm = 410 x 230
links = 1
clock-mhz = 60 / 76 / 82
line-clocks = 1446 / 1560 / 1936
frame-lines = 778 / 806 / 1050
frame-rate-hz = 47 to 63
vdd-v = 4.5 / 5 / 5.5
format-pin-for-jeida = low
power-to-video-ms = 1 to 50
video-to-light-ms = 300
light-off-to-video-off-ms = 100
video-off-to-power-off-ms = 1 to 50
power-off-to-on-ms = 1000
backlight-supply-v = 12
backlight-pwm-hz = 300 to 400
backlight-min-duty-percent = 30
backlight-supply-to-pwm-ms = 100
backlight-pwm-off-to-supply-off-ms = 5
backlight-fault-settle-ms = 500
"""


class Client:
    """What holds for every client."""

    draw = ask = "true"

    @classmethod
    def setUpClass(cls):
        if unavailable(cls.client):
            raise unittest.SkipTest(unavailable(cls.client))
        cls.done = boot_for(cls.client, cls.client, STEPS.format(draw=cls.draw, ask=cls.ask),
                            wire(PANEL))

    def assert_state(self, moment, vdd, video, light):
        self.assertIn(f"vdd {vdd}\nvideo {video}\nlight {light}\n", self.done.read(moment),
                      f"logs: {self.done.dir}")

    def colours(self, moment):
        with Image.open(self.done.dir / f"{moment}.ppm") as frame:
            self.assertEqual(frame.size, (1366, 768))
            return {colour for _, colour in frame.getcolors(1 << 24)}

    def offered(self):
        """The connector's rates, before the client came."""
        modes = re.findall(r"(?m)^ *#\d+ 1366x768 (\S+) ", self.done.read("connector"))
        self.assertGreaterEqual(len(modes), 2)
        return sorted(map(float, modes))

    def test_lights_the_panel(self):
        self.assert_state("lit", 1, 1, 1)
        self.assertIn("mode 76000 1560 806\n", self.done.read("lit"))
        self.assertGreater(len(self.colours("lit")), 1)

    def test_keeps_every_window(self):
        self.assertEqual(self.done.trouble(), "")
        self.assertRegex(self.done.last_words(), r"^vdd 0 video 0 light 0 cycles \d broken 0x0$")
        self.assertRegex(self.done.read("sequence"), r"interval t3 .* kept")

    def test_draws_while_the_panel_is_dark(self):
        self.assert_state("dark", 1, 1, 0)
        self.assertTrue(self.has_drawn(self.colours("dark")))

    def test_relights_when_the_backlight_returns(self):
        self.assert_state("unbound", 0, 0, 0)
        self.assert_state("relit", 1, 1, 1)
        self.assertGreater(len(self.colours("relit")), 1)


class Console(Client, unittest.TestCase):
    client = "console"
    draw = r"printf '\033[0;45m     \033[0m' >/dev/tty1"

    def has_drawn(self, colours):
        return (0xaa, 0, 0xaa) in colours


class Weston(Client, unittest.TestCase):
    client = "weston"
    ask = "wayland-info"

    def has_drawn(self, colours):
        """Its first frame is black, and the desktop fades in over the next ones."""
        return len(colours) > 1

    def test_knows_the_name_and_size(self):
        self.assertRegex(self.done.read("answer"), "model: 'V320BJ7-PE1'")
        self.assertIn("physical_width: 698 mm, physical_height: 392 mm", self.done.read("answer"))

    def test_lists_only_the_drivers_modes(self):
        modes = re.findall(r"width: (\d+) px, height: (\d+) px, refresh: (\S+) Hz",
                           self.done.read("answer"))
        self.assertEqual({mode[:2] for mode in modes}, {("1366", "768")})
        self.assertLessEqual({round(float(mode[2]), 2) for mode in modes}, set(self.offered()))


class Xorg(Client, unittest.TestCase):
    client = "xorg"
    draw = "xsetroot -mod 16 16 -fg '#ff8000' -bg '#102040'"
    ask = "xrandr"

    def has_drawn(self, colours):
        return (0xff, 0x80, 0) in colours

    def test_knows_the_size(self):
        self.assertRegex(self.done.read("answer"), r"LVDS-1 connected .* 698mm x 392mm")

    def test_lists_only_the_drivers_modes(self):
        rows = re.findall(r"(?m)^   (\S+) +(.*)", self.done.read("answer"))
        self.assertEqual([size for size, _ in rows], ["1366x768"])
        self.assertEqual(sorted(map(float, re.findall(r"[\d.]+", rows[0][1]))), self.offered())


class PanelFiles(unittest.TestCase):
    def light(self, file, edits=""):
        wiring = wire(str(file))
        done = boot_for("modetest", f"{self._testMethodName}-{wiring.name}",
                        "start_client; await 'light 1' && sleep 2\n"
                        'cp $sim/state "$RUN"', replace(wiring, edits=wiring.edits + edits))
        self.assertEqual(done.trouble(), "")
        self.assertIn("vdd 1\nvideo 1\nlight 1\n", done.read("state"))
        return done

    def test_each_example_lights(self):
        self.assertGreaterEqual(len(EXAMPLES), 2)
        for file in EXAMPLES:
            with self.subTest(file.name):
                done = self.light(file)
                self.assertIn("mode 148500 2200 1125\n", done.read("state"))
                self.assertEqual(done.last_words(), "vdd 0 video 0 light 0 cycles 1 broken 0x0")

    def test_the_panel_judges_by_the_file_with_every_pin_wired(self):
        file = scratch(self.addCleanup) / "my panel.ini"
        file.write_text(FIVE_VOLTS)
        done = self.light(file, "&panel { video-to-light-us = <299000>; };")
        self.assertRegex(done.read("state"), r"(?m)^broken t3$")
