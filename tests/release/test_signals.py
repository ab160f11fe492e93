# SPDX-License-Identifier: GPL-2.0-only
"""Mappings, polarities, porches of 0 and the highest duty, through real bridge drivers."""

import re
import unittest

from tests.harness.build import board_source
from tests.harness.panels import edits_for, node, panelfile
from tests.host.panels import SMALL, STARTERS, edited
from tests.host.shell import need, run, scratch
from tests.release.test_described import light


class Signals(unittest.TestCase):
    """What a file says of its signals reaches the simulated panel, which judges by that file."""

    SIX_BITS = edited(SMALL, hsync_polarity="low", vsync_polarity="low", hfront_porch_clocks=0,
                      vback_porch_lines=0, backlight_max_duty_percent=90)
    # The file, the host, a change that only the driver sees, and the rule that then breaks.
    CASES = {
        "direct": (SIX_BITS, "direct", "", ""),
        "ldb": (SIX_BITS, "ldb", "", ""),
        "sn65": (SIX_BITS, "sn65", "", ""),
        "de-low": (edited(SMALL, de_polarity="low"), "direct", "", ""),
        **{path.stem: (edited(path.read_text(), vdd_v=5), "direct", "", "") for path in STARTERS},
        "eight-bits": (SIX_BITS, "ldb",
                       node("panel", 'data-mapping = "jeida-24";'), "wrong-mapping"),
        "sync-high": (SIX_BITS, "sn65", node("panel", "vsync-active = <1>;"), "illegal-mode"),
        "de-wrong": (SMALL, "direct", node("panel", "de-active = <0>;"), "illegal-mode"),
        "porch": (SIX_BITS, "direct", node("panel", "vback-porch-lines = <1>;"), "illegal-mode"),
        "bright": (SIX_BITS, "direct", node("backlight", "brightness-levels = <0 100>;",
                                            "default-brightness-level = <1>;"), "pwm-out-of-range"),
    }

    @classmethod
    def setUpClass(cls):
        need("edid-decode")
        directory, sources = scratch(cls.addClassCleanup), {}
        for name, (text, host, change, _) in cls.CASES.items():
            (directory / "panel.ini").write_text(text)
            panel = panelfile.load(directory / "panel.ini")
            sources[name] = (board_source(f"{panel.links}-link", host, "-DFIXTURE")
                             + edits_for(panel) + change)
        cls.done = light(directory, "described-signals", sources.items())

    def test_only_a_driver_that_was_told_otherwise_breaks_a_rule(self):
        for name, (*_, rule) in self.CASES.items():
            with self.subTest(name):
                self.assertEqual(self.done.read(f"{name}.edges").count("edge light-on"), 2)
                self.assertEqual(re.findall(r"(?m)^broken ?(.*)", self.done.read(f"{name}.state")),
                                 [rule])

    def test_edid_has_the_depth_and_the_polarities(self):
        text = run("edid-decode", self.done.dir / "ldb.edid")
        self.assertIn("Bits per primary color channel: 6", text)
        self.assertRegex(text, r"Hfront +0 .* Hpol N\n.* Vback +0 Vpol N")
