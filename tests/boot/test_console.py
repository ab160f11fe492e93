# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's own console, on a real fbdev."""

import re
import unittest

from tests.harness.build import Build
from tests.harness.machine import boot

FBDEV = "&host { tvsim,fbdev; };"
UPSIDE_DOWN = "&panel { rotation = <180>; };"
START = """
sim=/sys/kernel/debug/tvsim
panel=/sys/bus/platform/devices/tv-board:panel
backlight=/sys/class/backlight/tv-board:backlight
modprobe tv-lvds-sim
coldplug
await 'video 1'
"""
REPORT = """
cat $panel/state $sim/state /sys/class/graphics/fbcon/rotate
cat /sys/class/drm/card0-LVDS-1/modes /sys/kernel/debug/panel-tv-lvds/*/problems
"""
# Turns the output off and on. Prints the light's state once the unblanking has returned.
BLINK = """
echo 0 >/sys/class/graphics/fb0/blank
echo 4 >/sys/class/graphics/fb0/blank
echo 0 >$backlight/bl_power
echo 0 >/sys/class/graphics/fb0/blank
grep -E '^(video|light)' $sim/state
cat $panel/state
grep ^light $sim/state
"""
# The panel's return has the console set its mode again, which waits for t7.
REBOOT_IN_A_MODESET = """
rmmod pwm_bl; sleep 0.1; modprobe pwm_bl; sleep 0.1
restart
"""


class Console(unittest.TestCase):
    def boot(self, script, panel="t420hw04-v7", video="", cycles=1, edits=""):
        build = Build()
        if "CONFIG_FRAMEBUFFER_CONSOLE=y" not in (build.kernel / ".config").read_text():
            self.skipTest("the kernel in KSRC denies User-Mode Linux a console")
        done = boot(build, f"{self._testMethodName}-{re.sub('[^a-z0-9]', '', video + edits)}",
                    START + script, panel=panel, edits=FBDEV + edits, timeout=240,
                    arguments=[f"video={video}"] * bool(video))
        self.assertEqual(done.trouble(), "")
        self.assertEqual(done.last_words(), f"vdd 0 video 0 light 0 cycles {cycles} broken 0x0")
        return done

    def test_illegal_video_gives_the_preferred_mode_and_keeps_its_rotation(self):
        for video, why, rotate in (("1280x720@60", "active size 1280x720", 0),
                                   ("LVDS-1:1920x1080@30,rotate=180", "", 2)):
            with self.subTest(video):
                done = self.boot(REPORT, video=video)
                self.assertRegex(done.read("output"), r"\Aon\n(.*\n)*mode 148500 2200 1125\n"
                                 rf"(.*\n)*{rotate}\n(1920x1080\n)+(.*\n)*video: .*{why}")
                self.assertNotIn("1280x720\n", done.read("output"))
                self.assertEqual(done.read("console").count("is ignored, and the preferred"), 1)

    def test_legal_video_is_used(self):
        # A listed mode, and one that DRM makes up with reduced blanking.
        for video, hz, rotate in (("1920x1080@50,rotate=180", 50, 2), ("1920x1080MR@55", 55, 0)):
            with self.subTest(video):
                output = self.boot(REPORT, video=video).read("output")
                khz, line, frame = map(int, re.search(r"mode (\d+) (\d+) (\d+)", output).groups())
                self.assertEqual(round(khz * 1000 / line / frame), hz)
                self.assertIn(f"\n{rotate}\n1920x1080\n", output)
                self.assertNotIn("video: ", output)

    def test_each_kind_of_connector(self):
        """The console turns with the panel, and a reboot in its modeset keeps the sequence."""
        for flag in ("panel-bridge", "bridge-connector", "own-connector"):
            with self.subTest(flag):
                done = self.boot(REPORT + "modetest -M tvsim -c" + REBOOT_IN_A_MODESET,
                                 video="1920x1080@50", cycles=2,
                                 edits=f"&host {{ tvsim,{flag}; }};" + UPSIDE_DOWN)
                self.assertRegex(done.read("output"), r"mode 148500 2200 1350\n(.*\n)*2\n1920x1080")
                self.assertRegex(done.read("output"),
                                 r"panel orientation:\n.*\n.*Upside Down=1.*\n\s*value: 1\n")
                self.assertNotIn("cannot stop", done.read("console"))

    def test_unblanking_cannot_light_before_t3(self):
        """bl_power and the fbdev each undo one half of backlight_disable()."""
        output = self.boot("cat $panel/state" + BLINK, cycles=2).read("output")
        self.assertEqual(output, "on\nvideo 1\nlight 0\non\nlight 1\n")

    def test_terminal_is_free_during_t3_and_reboot_cancels_the_light(self):
        done = self.boot('echo hello >/dev/tty1; grep ^light $sim/state; restart', "t315hw02-v6")
        self.assertEqual(done.read("output"), "light 0\n")
        self.assertIn("tvsim: cycles with light: 0", done.read("console"))
