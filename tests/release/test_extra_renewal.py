# SPDX-License-Identifier: GPL-2.0-only
"""A selection with extra=, keep or a wiring that is refused today, through an upgrade."""

import json

from tests.host import fdt
from tests.host.selector import RECORD, UBootCase
from tests.host.test_generator import dtb
from tests.host.test_wiring import KEEP, WIRED


class Renewal(UBootCase):
    def own(self, mark):
        return self.put("home/own.dtso", b"/dts-v1/; /plugin/; &gpio4 { %s; };" % mark)

    def copies(self):
        return [path.read_bytes() for path in (self.root / RECORD).parent.glob("*.dtso")]

    def upgrade(self, status=0):
        with self.changed_tree() as tree:
            tree.props["upgraded"] = b""
        return self.select("--refresh", status=status)

    def test_extra_is_kept_and_renewed(self):
        self.select("p320hvn01", f"extra={self.own(b'first')}")
        path = self.own(b"second")
        self.select("p320hvn01", f"rotation=180,extra={path}")
        self.assertEqual(self.copies(), [path.read_bytes()])
        path.unlink()
        self.assertIn("Nothing to change", self.select("--refresh"))
        self.upgrade()
        tree = fdt.load(self.ours())
        self.assertIn("upgraded", tree.props)
        self.assertEqual({"first", "second"} & set(tree.labelled("gpio4").props), {"second"})
        self.select("--undo")
        self.assertFalse((self.root / RECORD).parent.exists())

    def test_a_changed_copy_is_not_used(self):
        self.select("p320hvn01", f"extra={self.own(b'first')}")
        copy, = (self.root / RECORD).parent.glob("*.dtso")
        copy.write_bytes(copy.read_bytes().replace(b"first", b"other"))
        self.refused("is missing or was changed", "--refresh")
        self.select("p320hvn01", f"extra={copy}")
        self.assertIn("other", fdt.load(self.ours()).labelled("gpio4").props)
        self.select("p320hvn01")
        self.assertEqual(self.copies(), [])

    def test_a_kept_wire_may_not_turn_round(self):
        self.base.write_bytes(dtb(WIRED.replace('"maker,board"', '"fsl,imx8mp-evk"')).read_bytes())
        self.boot(fdt.load(self.base))
        self.select("p320hvn01", *KEEP)
        self.upgrade()
        with self.changed_tree() as tree:
            tree.labelled("old_rail").props["enable-active-high"] = b""
        self.assertIn("without the panel: the polarity of vdd_gpio", self.upgrade(status=1))

    def test_what_an_earlier_release_took_renews_with_a_warning(self):
        words = ["pwm=pwm2:0:low", "bl_gpio=none"]
        self.refused("full light in suspend", "v320bj7-pe1", *words)
        self.select("v320bj7-pe1", words[1])
        record = json.loads((self.root / RECORD).read_text())
        self.put(RECORD, json.dumps(record | {"parameters": words}).encode())
        self.assertRegex(self.upgrade(), "WARNING: .* full light in suspend")
        self.assertEqual(fdt.load(self.ours("v320bj7-pe1")).at("backlight-tv").cells("pwms")[3], 1)

    def test_the_panel_on_another_output_is_not_replaced_in_silence(self):
        self.assertNotIn("no longer gets", self.select("v320bj7-pe1") + self.select("p320hvn01"))
        self.assertIn("p320hvn01, selected before on another output, no longer gets",
                      self.select("v320bj7-pe1", "output=lvds_bridge:1"))
