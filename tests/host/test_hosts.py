# SPDX-License-Identifier: GPL-2.0-only
"""What the selector knows of transmitters, their kernels and their clocks."""

import re
import unittest

from tests.host.generated import Refusal, devicetree, panelfile
from tests.host.shell import TOP, kernel_source, run
from tests.host.test_generator import BARE, Case, kernels

HEADER = TOP / "drivers/gpu/drm/panel/tv-lvds/transmitter-table.h"
ONE, TWO = "v320bj7-pe1", "p320hvn01"


def notes_on(release, base):
    return "\n".join(devicetree.plan(base, panelfile.find(ONE), [*BARE], release=release).notes)


class Table(unittest.TestCase):
    def test_python_and_c_read_the_same_rows(self):
        rows = run("cpp", "-P", "-DTRANSMITTER(name, order, ...)=name order", HEADER).split()
        self.assertEqual(rows, [word for row in devicetree.transmitters.table().values()
                                for word in (f'"{row.compatible}"', row.order)])
        for wrong in "allwinner,sun7i-a20-tcon0", "st,stm32mp25-lvds":
            self.assertEqual(rows[rows.index(f'"{wrong}"') + 1], "WRONG")

    def test_the_module_has_only_its_own_columns(self):
        rows = run("cpp", "-P", "-DTOOLS(...)=", "-DTRANSMITTER(...)=__VA_ARGS__", HEADER)
        self.assertEqual(set(re.findall(r"\.(\w+) =", rows)),
                         {"lacks", "like", "gate", "splash_end", "starts_right"})

    def test_the_kernel_has_each_compatible(self):
        text = run("grep", "-rhoE", "--include=*.c", r'\.compatible = "[^"]+"', *(
            kernel_source() / "drivers/gpu/drm" / name
            for name in "bridge imx renesas rockchip stm sun4i tidss".split()))
        self.assertEqual([row.compatible for row in devicetree.transmitters.table().values()
                          if f'"{row.compatible}"' not in text],
                         ["fsl,imx8mp-ldb-nxp", "fsl,imx93-ldb-nxp", "ti,sn65dsi85",
                          "oldi-transmitters", "rockchip,rk3568-lvds"])


class Releases(Case):
    def test_the_am65_is_warned_of_only_before_tidss_was_mended(self):
        base = kernels("arm64/ti/k3-am654-base-board")
        for release in "6.12.121+deb13-arm64", "", "(release unknown)":
            self.assertIn("WARNING: before Linux 6.19 the driver", notes_on(release, base))
        for release in "6.19.0", "7.3.4+deb13-arm64":
            self.assertNotIn("WARNING", notes_on(release, base))

    def test_rockchips_driver_is_refused_from_7_3(self):
        for base in map(kernels, ("arm64/rockchip/px30-evb", "arm/rockchip/rk3288-firefly")):
            for release in "7.3.4+deb13-arm64", "7.10-rc1":
                with self.assertRaisesRegex(Refusal, "Linux 7.* never powers the panel.*damage"):
                    notes_on(release, base)
            self.assertRegex(notes_on("", base), "WARNING: from Linux 7.3 on.*damage")
            for release in "6.12.121", "7.2.9":
                self.assertNotIn("7.3", notes_on(release, base))
