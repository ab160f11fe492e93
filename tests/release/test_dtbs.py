# SPDX-License-Identifier: GPL-2.0-only
"""Merged trees against every schema that applies, generic ones included."""

import unittest

from tests.host import boards, fdt, schemas, test_overlays
from tests.host.shell import scratch


class MergedTrees(unittest.TestCase):
    def test_overlays_add_no_finding(self):
        trees = {boards.merged(host, name): host for host, name in test_overlays.PAIRS}
        self.assertEqual(boards.new_findings(trees), [])

    def test_every_touched_node_has_a_schema(self):
        touched = set()
        for host, name in test_overlays.PAIRS:
            before = fdt.load(boards.base(host))
            for node in fdt.load(boards.merged(host, name)).walk():
                old = before.at(node.path)
                if "compatible" in node.props and (not old or old.props != node.props):
                    touched.add(node.strings("compatible")[0])
        self.assertIn("ti,sn65dsi84", touched)
        unknown = schemas.dt("dt-check-compatible", "--invert-match", "-s",
                             schemas.directory().parent / "processed.json", "no,such", *touched)
        self.assertEqual(unknown, "no,such\n")

    def test_a_wrong_node_is_found(self):
        dtb = scratch(self.addCleanup) / "wrong.dtb"
        tree = fdt.load(boards.merged("rpi5", "p320hvn01"))
        tree.compatible("ti,sn65dsi84")[0].props["reg"] = bytes([0, 0, 0, 0x20])
        fdt.save(tree, dtb)
        self.assertIn("bridge/ti,sn65dsi83.yaml", "".join(boards.new_findings({dtb: "rpi5"})))
