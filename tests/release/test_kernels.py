# SPDX-License-Identifier: GPL-2.0-only
"""Cross-builds for arm64 against the oldest, the middle and the newest kernel."""

import re
import unittest

from tests.host.shell import need, run
from tests.release.kernels import DRIVER, arm64, checkout_copy, make

MAX_TEXT_AND_DATA = 32 * 1024


class Builds(unittest.TestCase):
    def check_module(self, module, release):
        info = run("modinfo", module)
        self.assertRegex(info, rf"vermagic: +{release}.*aarch64")
        for name in ("auo,t320hvn01", "auo,p320hvn01", "auo,t420hw04-v7", "auo,t315hw02-v6",
                     "innolux,v320bj7-pe1", "auo,t320hvn01-vcom", "auo,t315hw02-memc"):
            self.assertIn(f"of:N*T*C{name}\n", info)

    def out_of_tree(self, kdir, release, *args):
        copy = checkout_copy(self.addCleanup)
        output = make(copy, f"KDIR={kdir}", "W=1", *args)
        module = copy / DRIVER / "panel-tv-lvds.ko"
        self.assertEqual(list(copy.rglob("*.ko")), [module])
        self.check_module(module, release)

        sections = re.findall(r"(?m)^\S*\.(?:text|data) +(\d+)",
                              run("aarch64-linux-gnu-size", "-A", module))
        text_and_data = sum(map(int, sections))
        whole = sum(map(int, run("aarch64-linux-gnu-size", module).splitlines()[1].split()[:2]))
        print(f"\nnote: on {release}, .text and .data: {text_and_data} bytes; size(1): {whole}")
        self.assertIn(text_and_data, range(1, MAX_TEXT_AND_DATA))
        return output

    def test_debian_6_1(self):
        self.out_of_tree(arm64("stock_headers", "6.1"), "6.1.0")

    def test_debian_6_12_with_sparse(self):
        need("sparse")
        self.assertIn("CHECK ", self.out_of_tree(arm64("stock_headers", "6.12"), "6.12", "C=2"))

    def test_in_tree_6_1_compiles(self):
        build = arm64("in_tree", arm64("debian_source", "6.1"))
        make(build, DRIVER + "/")
        self.assertIn("diag.o", run("ar", "t", build / DRIVER / "built-in.a"))

    def test_newest_built_in_as_a_module_and_out_of_tree(self):
        source = arm64("debian_source", "newest")
        release = source.name.removeprefix("linux-source-")
        build = arm64("in_tree", source)
        make(build, "vmlinux")
        self.assertIn("tv_lvds_probe", (build / "System.map").read_text())

        run(source / "scripts/config", "--file", build / ".config", "-m", "DRM_PANEL_TV_LVDS")
        make(build, "olddefconfig")
        make(build, "vmlinux", "modules")
        self.assertNotIn("tv_lvds_probe", (build / "System.map").read_text())
        self.check_module(build / DRIVER / "panel-tv-lvds.ko", release)

        self.out_of_tree(build, release)
