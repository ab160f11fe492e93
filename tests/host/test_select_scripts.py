# SPDX-License-Identifier: GPL-2.0-only
"""tv-panel-select on the files that Armbian's and Toradex's boot scripts import."""

import codecs

from tests.host import boards, fdt
from tests.host.selector import SAMPLES, Case, dtbo, full_disk
from tests.host.shell import run

NAME = b"tv-lvds-auto-p320hvn01"
# As Toradex's default overlay for the DSI to HDMI adapter.
DSI_TO_HDMI = """
&lcdif { status = "okay"; };
&mipi_dsi { status = "okay"; };
&mipi_dsi_out { remote-endpoint = <&hdmi_in>; };
&i2c4 { status = "okay"; };
&hdmi_lontium_lt8912 { status = "okay";
    ports { port@0 { hdmi_in: endpoint { remote-endpoint = <&mipi_dsi_out>; }; }; }; };
"""


class Armbian(Case):
    host, place, dtb = "imx8mp-evk", "boot/armbianEnv.txt", "boot/dtb/freescale/imx8mp-evk.dtb"
    sample = (SAMPLES / "armbianEnv.txt").read_bytes()

    def test_select_change_and_undo(self):
        before = self.files()
        self.select("t320hvn01")
        self.select("p320hvn01", "vdd_gpio=gpio4:1")
        self.assertEqual(self.config.read_bytes(), self.sample + b"user_overlays=%s\n" % NAME)
        overlay, = (self.root / "boot/overlay-user").iterdir()
        self.assertEqual(overlay.name, f"{NAME.decode()}.dtbo")
        self.assertIn("gpio4", fdt.load(overlay).at("__fixups__").props)
        run("fdtoverlay", "-i", self.base, "-o", self.root / "merged.dtb", overlay)
        self.check_panel(self.root / "merged.dtb", "p320hvn01")
        self.select("--undo")
        self.assertEqual(self.files(), before)

    def test_forms(self):
        self.check_forms(self.sample + b"user_overlays=%s\n" % NAME,
                         ("BOM", "no final newline", "Latin-1"))

    def test_the_last_line_gets_it(self):
        for lines in (b"user_overlays=", b"user_overlays=a\n user_overlays=b c "):
            self.config.write_bytes(lines + b"\n" + self.sample)
            self.select("p320hvn01")
            self.assertEqual(self.config.read_bytes(), b"%s %s\n%s" % (lines, NAME, self.sample))
            self.select("--undo")
            self.assertEqual(self.config.read_bytes(), lines + b"\n" + self.sample)

    def test_second_line_does_not_hide_the_panel(self):
        self.select("p320hvn01")
        self.config.write_bytes(self.config.read_bytes() + b"user_overlays=fan\n")
        self.assertIn("U-Boot takes only the last", self.select("--refresh", "--quiet"))
        self.assertEqual(self.config.read_bytes(), self.sample + b"user_overlays=fan %s\n" % NAME)
        self.config.write_bytes(self.sample + b"#user_overlays=%s\nuser_overlays=fan\n" % NAME)
        self.assertIn("stays out", self.select("--refresh"))

    def test_the_tree_is_the_one_that_the_script_finds(self):
        mine = self.put("boot/mine/imx8mp-evk.dtb", self.base.read_bytes())
        script = self.put("boot/boot.scr", b"${user_overlays} ${prefix}dtb/${fdtfile}")

        def tree(lines):
            self.config.write_bytes(self.sample + lines)
            return self.select("-n", "p320hvn01").partition("Device tree: ")[2].split()[0]

        self.assertEqual(tree(b"fdtdir=/boot/mine\n"), str(self.base))
        script.write_bytes(b"${user_overlays} ${fdtdir}/${fdtfile}")
        self.assertEqual([tree(b"fdtdir=/boot/mine\n"), tree(b"fdtdir=/mine/\n"),
                          tree(b"fdtdir=/gone\n")], [str(mine), str(mine), str(self.base)])
        flat = self.base.rename(self.root / "boot/dtb/imx8mp-evk.dtb")
        self.assertEqual(tree(b""), str(flat))
        script.write_bytes(b"${user_overlays} ${prefix}dtb/${fdtfile}")
        self.refused("which is missing", "p320hvn01")

    def test_kernels_overlay_has_the_pin(self):
        self.put("boot/dtb/freescale/overlay/imx8mp-w1.dtbo",
                 dtbo('&{/} { w1 { compatible = "w1-gpio"; gpios = <&gpio1 10 0>; }; };'))
        self.config.write_bytes(self.sample + b"overlays=absent w1\n")
        self.refused("remove w1 from overlays in", "p320hvn01")

    def test_what_the_script_could_not_load(self):
        for cause, data in {"CRLF": self.sample.replace(b"\n", b"\r\n"),
                            "byte-order mark": codecs.BOM_UTF8 + b"user_overlays=a\n" + self.sample,
                            "bare CR": b"user_overlays=a\r",
                            "quotes": self.sample + b'user_overlays="a b"\n',
                            ":6: U-Boot misses": self.sample + b"user_overlays = a\n",
                            "already loads": self.sample + b"user_overlays=tv-lvds-mine\n",
                            "x.dtb, which is missing": self.sample + b"fdtfile=x.dtb\n"}.items():
            self.config.write_bytes(data)
            self.refused(cause, "p320hvn01")
        self.config.write_bytes(self.sample)
        with self.changed_tree() as tree:
            tree.children.remove(tree.at("__symbols__"))
        self.refused("__symbols__", "p320hvn01")
        self.put("boot/boot.scr", b"load mmc 0 ${fdt_addr_r} dtb/${fdtfile}")
        self.refused("does not read user_overlays", "p320hvn01")


class ArmbianForTi(Case):
    host, place, dtb = "imx8mp-evk", "boot/uEnv.txt", "boot/dtb/ti/board.dtb"
    sample = (SAMPLES / "uEnv.txt").read_bytes()

    def test_select_upgrade_and_undo(self):
        # U-Boot never comes to this file.
        self.put("boot/extlinux/extlinux.conf", b"label a\nfdtdir /dtb\n")
        before = self.files()
        self.select("p320hvn01")
        self.assertEqual(self.config.read_bytes(), self.sample + b"name_overlays=%s.dtbo\n" % NAME)
        overlay = self.root / f"boot/dtb/{NAME.decode()}.dtbo"
        # The package of trees replaces the whole directory.
        overlay.unlink()
        self.select("--refresh")
        run("fdtoverlay", "-i", self.base, "-o", self.root / "merged.dtb", overlay)
        self.check_panel(self.root / "merged.dtb", "p320hvn01")
        self.select("--undo")
        self.assertEqual(self.files(), before)

    def test_refusals(self):
        self.put("boot/dtb/ti/w1.dtbo",
                 dtbo('&{/} { w1 { compatible = "w1-gpio"; gpios = <&gpio1 10 0>; }; };'))
        for cause, lines in {"remove ti/w1.dtbo from": b"name_overlays=ti/w1.dtbo\n",
                             "only from the FIT": b"boot_fit=1\n",
                             "has no ti/x.dtb": b"fdtfile=ti/x.dtb\n"}.items():
            self.config.write_bytes(self.sample + lines)
            self.refused(cause, "p320hvn01")

    def test_another_systems_file_is_left_alone(self):
        self.config.write_bytes(b"uname_r=6.12.9\n\0")
        menu = self.put("boot/firmware/extlinux/extlinux.conf", b"label a\nfdtdir ../../dtb\n")
        self.assertIn(f"Changed: {menu}", self.select("p320hvn01"))
        self.assertEqual(self.config.read_bytes(), b"uname_r=6.12.9\n\0")


class Toradex(Case):
    host, place, dtb = "verdin-imx8mm", "boot/overlays.txt", "boot/imx8mm-verdin-wifi-dev.dtb"
    sample = (SAMPLES / "overlays.txt").read_bytes()
    overlay = f"boot/overlays/{NAME.decode()}.dtbo"

    def test_select_and_undo(self):
        self.put("boot/imx8mp-evk.dtb", boards.base("imx8mp-evk").read_bytes())
        before = self.files()
        self.select("p320hvn01")
        self.assertEqual(self.config.read_bytes(), b"fdt_overlays=spidev.dtbo %s.dtbo\n" % NAME)
        run("fdtoverlay", "-i", self.base, "-o", self.root / "merged.dtb", self.root / self.overlay)
        self.check_panel(self.root / "merged.dtb", "p320hvn01")
        self.select("--undo")
        self.assertEqual(self.files(), before)

    def test_names_the_hdmi_overlay_to_remove(self):
        self.put("boot/overlays/verdin-imx8mm_dsi-to-hdmi_overlay.dtbo", dtbo(DSI_TO_HDMI))
        self.config.write_bytes(b"fdt_overlays=verdin-imx8mm_dsi-to-hdmi_overlay.dtbo spi.dtbo\n")
        self.refused("remove verdin-imx8mm_dsi-to-hdmi_overlay.dtbo from", "p320hvn01")

    def test_fit_image(self):
        self.put("boot/fitImage", b"")
        self.refused("takes overlays only from that image", "p320hvn01")

    def test_stale_overlay_never_meets_a_tree_that_it_would_ruin(self):
        self.select("p320hvn01")
        with self.changed_tree() as tree:
            labels = tree.at("__symbols__").props
            labels["renamed"] = labels.pop("gpio3")
        with full_disk(".dtbo"):
            self.assertIn("removed the stale", self.select("--refresh", status=1))
        self.assertNotIn(self.overlay, self.files())
        self.select("--refresh")
        run("fdtoverlay", "-i", self.base, "-o", self.root / "merged.dtb", self.root / self.overlay)

        with self.changed_tree() as tree:
            tree.children.remove(tree.at("__symbols__"))
        self.assertIn("will start without the panel", self.select("--refresh", status=1))
        self.assertEqual(self.config.read_bytes(), self.sample)
