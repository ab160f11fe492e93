# SPDX-License-Identifier: GPL-2.0-only
"""A generated overlay lights the simulated panel through the kernel's own bridge drivers."""

import unittest

from tests.harness.build import Build, merged_tree
from tests.harness.machine import boot
from tests.host.generated import plan
from tests.host.shell import scratch

# The simulated host names its bridge in a property, and the generator follows the graph.
JOIN_LDB = """
&host { port { host_out: endpoint { remote-endpoint = <&ldb_in>; }; }; };
&lvds_ports { port@0 { reg = <0>; ldb_in: endpoint { remote-endpoint = <&host_out>; }; }; };
"""
WIRES = ["vdd_gpio=soc:0", "vdd_rise_ms=1", "pwm=soc:0", "bl_gpio=soc:3", "sel_gpio=soc:4"]
KEPT = ["vdd_gpio=keep", "vdd_rise_ms=1", "pwm=keep", "bl_gpio=keep", "sel_gpio=soc:4",
        "bl_supply_gpio=keep", "bl_rise_ms=20", "det_gpio=soc:7"]
TWO_CYCLES = """
modprobe tv-lvds-sim
coldplug
true | modetest -M tvsim -s LVDS-1:#0
sleep 1000 | modetest -M tvsim -s LVDS-1:#0 &
for _ in $(seq 100); do grep -qx on /sys/bus/platform/devices/panel-tv/state || sleep 0.1; done
cp /sys/kernel/debug/tvsim/state /sys/kernel/debug/pwm /proc/modules "$RUN"
"""


class GeneratedOverlays(unittest.TestCase):
    def light(self, panel, host, edits, words):
        """The board's own panel is there to be displaced, with its rails and its backlight."""
        build, work = Build().ready(), scratch(self.addCleanup)
        base = merged_tree(build.fixtures / "base.dtb", panel, work, host, edits)
        (work / "generated.dtb").write_bytes(plan(base, panel, *words).merged())
        done = boot(build, f"generated-{host}", TWO_CYCLES, timeout=120,
                    arguments=[f"dtb={work}/generated.dtb"])
        self.assertEqual(done.trouble(), "")
        self.assertIn("light 1", done.read("state"))
        self.assertEqual(done.last_words(), "vdd 0 video 0 light 0 cycles 2 broken 0x0")
        return done

    def test_two_links_behind_an_sn65dsi84(self):
        done = self.light("p320hvn01", "sn65", "", [*KEPT, "mapping=jeida-24"])
        self.assertIn("ti_sn65dsi83 ", done.read("modules"))

    def test_one_link_behind_an_ldb_on_the_hosts_clock(self):
        done = self.light("v320bj7-pe1", "ldb", JOIN_LDB, [*WIRES, "link_clock_hz=74250000"])
        self.assertIn("fsl_ldb ", done.read("modules"))
        self.assertIn("mode 74250 ", done.read("state"))

    def test_the_boards_regulator_and_levels_that_fall(self):
        edits = "&soc { #pwm-cells = <2>; }; &backlight { pwms = <&soc 0 5555556>; };"
        done = self.light("v320bj7-pe1", "ldb", JOIN_LDB + edits,
                          ["vdd_supply=vdd", "pwm=soc:0:low", "pwm_hz=200", "bl_gpio=soc:3",
                           "link_clock_hz=74250000"])
        # The default brightness is 80 %.
        self.assertRegex(done.read("pwm"), "period: 5000000 ns duty: 1000000 ns polarity: normal")
