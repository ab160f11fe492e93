# SPDX-License-Identifier: GPL-2.0-only
"""tv-panel-select, run on made-up roots that hold the boards' real device trees."""

import codecs
import functools
import resource
import shutil
import subprocess
import unittest

from tests.host import boards, fdt
from tests.host.shell import TOP, run, scratch

SELECT = TOP / "tools/select/tv-panel-select"
CONFIG = (TOP / "tests/host/samples/config.txt").read_bytes()
EXTLINUX = (TOP / "tests/host/samples/extlinux.conf").read_bytes()
BLOCK = b"""\
# tv-panel-select: begin
[all]
dtoverlay=tv-lvds-rpi5-p320hvn01
dtoverlay=
# tv-panel-select: end
"""
EVK_OVERLAY = b"tv-lvds-imx8mp-evk-p320hvn01.dtbo"
EXTLINUX_SELECTED = EXTLINUX.replace(b"/dtbs/\n", b"/dtbs/\n\tfdtoverlays %s\n" % EVK_OVERLAY)

# Ways of saving a file; each must come through a selection and its undoing.
FORMS = {
    "plain": lambda data: data,
    "CRLF": lambda data: data.replace(b"\n", b"\r\n"),
    "BOM": lambda data: codecs.BOM_UTF8 + data,
    "no final newline": lambda data: data[:-1],
    "Notepad": lambda data: codecs.BOM_UTF8 + data[:-1].replace(b"\n", b"\r\n"),
    "Latin-1": lambda data: b"# Caf\xe9 \x85\x0c $(x) \\1\n" + data,
    "mixed": lambda data: data.replace(b"\n\n", b"\n\r\n"),
}


@functools.cache
def running_tree(host):
    path = boards.work() / f"{host}.d"
    fdt.save_directory(fdt.load(boards.base(host)), path)
    return path


class Case(unittest.TestCase):
    host, place, sample = "rpi5", "boot/firmware/config.txt", CONFIG

    def setUp(self):
        self.root = scratch(self.addCleanup)
        self.tree = self.root / "sys/firmware/devicetree/base"
        self.tree.parent.mkdir(parents=True)
        self.boot(running_tree(self.host))
        self.config = self.root / self.place
        self.config.parent.mkdir(parents=True)
        self.config.write_bytes(self.sample)

    def boot(self, tree):
        """Takes a directory, or a Node."""
        if isinstance(tree, fdt.Node):
            node, tree = tree, scratch(self.addCleanup) / "tree"
            fdt.save_directory(node, tree)
        self.tree.unlink(missing_ok=True)
        self.tree.symlink_to(tree)

    def select(self, *args, status=0, **options):
        done = subprocess.run([SELECT, "--root", self.root, "--overlays", boards.overlays(), *args],
                              text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              **options)
        self.assertEqual(done.returncode, status, done.stdout)
        self.assertNotIn("Traceback", done.stdout)
        return done.stdout

    def files(self):
        return {str(path.relative_to(self.config.parent)): path.read_bytes()
                for path in self.config.parent.rglob("*") if path.is_file()}

    def refused(self, cause, *args, **options):
        before = self.files()
        self.assertIn(cause, self.select(*args, status=1, **options))
        self.assertEqual(self.files(), before)

    def check_forms(self, selected):
        for name, form in FORMS.items():
            with self.subTest(name):
                self.config.write_bytes(form(self.sample))
                self.select("p320hvn01")
                self.assertEqual(self.config.read_bytes(), form(selected))
                self.select("--undo")
                self.assertEqual(self.config.read_bytes(), form(self.sample))


class RaspberryPi(Case):
    def test_select_repeat_change_and_undo(self):
        self.config.chmod(0o640)
        self.assertIn("\n+dtoverlay=tv-lvds-rpi5-p320hvn01\n", self.select("p320hvn01"))
        self.assertEqual(self.files(), {
            "config.txt": CONFIG + BLOCK, "config.txt.tv-panel.bak": CONFIG,
            "overlays/tv-lvds-rpi5-p320hvn01.dtbo":
                boards.overlay("rpi5", "p320hvn01").read_bytes()})
        self.assertEqual(self.config.stat().st_mode & 0o777, 0o640)
        self.assertIn("p320hvn01 (selected)\n  t315hw02-v6\n", self.select())

        self.boot(fdt.load(boards.merged("rpi5", "p320hvn01")))
        self.assertIn("Nothing to change", self.select("AUO P320HVN01.0"))
        self.select("innolux,v320bj7-pe1", "rotation=90,dsi0", "sel_gpio=17")
        self.assertEqual(self.config.read_bytes(), CONFIG + BLOCK.replace(
            b"p320hvn01", b"v320bj7-pe1\ndtparam=rotation=90\ndtparam=dsi0\ndtparam=sel_gpio=17"))

        self.select("--undo")
        self.assertEqual(self.files(), {"config.txt": CONFIG, "config.txt.tv-panel.bak": CONFIG})
        self.assertIn("Nothing to change", self.select("--undo"))

    def test_forms(self):
        self.check_forms(CONFIG + BLOCK)

    def test_dry_run(self):
        self.assertIn("+dtoverlay=tv-lvds-rpi5-p320hvn01", self.select("-n", "p320hvn01"))
        self.assertEqual(self.files(), {"config.txt": CONFIG})

    def test_later_settings_keep_their_section(self):
        for later, kept in ((b"gpu_mem=64\n", b"[all]\n"), (b"[pi5]\ngpu_mem=64\n", b"")):
            self.config.write_bytes(CONFIG + BLOCK + later)
            self.select("--undo")
            self.assertEqual(self.config.read_bytes(), CONFIG + kept + later)

    def test_empty_file(self):
        self.config.write_bytes(b"")
        self.assertIn("no dtoverlay=vc4-kms-v3d", self.select("p320hvn01"))
        self.assertEqual(self.config.read_bytes(), BLOCK)

    def test_stub_at_the_old_place_is_left_alone(self):
        stub = self.root / "boot/config.txt"
        stub.write_text("moved\n")
        self.select("p320hvn01")
        self.assertEqual(stub.read_text(), "moved\n")
        self.select("--config", stub, "p320hvn01")
        self.assertEqual(stub.read_bytes(), b"moved\n" + BLOCK)

    def test_os_prefix(self):
        tree = fdt.load(boards.base("rpi5"))
        tree.at("chosen").props["os_prefix"] = b"current/\0"
        self.boot(tree)
        (self.config.parent / "current/overlays").mkdir(parents=True)
        (self.config.parent / "current/overlays/README").touch()
        self.select("p320hvn01")
        self.assertIn("current/overlays/tv-lvds-rpi5-p320hvn01.dtbo", self.files())

    def test_refresh_renews_the_copy_and_keeps_parameters(self):
        self.select("p320hvn01", "rotation=180")
        before = self.files()
        (self.config.parent / "overlays/tv-lvds-rpi5-p320hvn01.dtbo").write_bytes(b"older")
        self.select("--refresh")
        self.assertEqual(self.files(), before)

    def test_files_that_cannot_be_changed_safely(self):
        for cause, data in {
                "UTF-16": CONFIG.decode().encode("utf-16"),
                "bare CR": CONFIG.replace(b"\n", b"\r"),
                "config.txt:11 already loads": CONFIG + b"dtoverlay=tv-lvds-rpi5-t320hvn01\n",
                "config.txt:11: expected one": CONFIG + BLOCK.replace(b"end", b""),
                "'gpu_mem=64' would be lost": BLOCK.replace(b"[all]", b"gpu_mem=64")}.items():
            self.config.write_bytes(data)
            self.refused(cause, "p320hvn01")

    def test_full_disk_loses_nothing(self):
        self.select("p320hvn01")
        self.config.write_bytes(b"#" * 200_000 + b"\n" + CONFIG + BLOCK)
        self.refused("config.txt: File too large", "p320hvn01", "pwm1", preexec_fn=lambda:
                     resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)))

    def test_wrong_arguments(self):
        self.refused("choose from p320hvn01, t315hw02-v6", "../p320")
        for cause, words in {
                "no parameter 'wp_gpio'": "wp_gpio=4", "not '45'": "rotation=45",
                "not 'jeida-30'": "mapping=jeida-30", "not '28'": "bl_gpio=28",
                "not '4\\n[pi4]'": "bl_gpio=4\n[pi4]", "takes no value": "dsi0=off",
                "given twice": "pwm1,pwm1", "both vdd_gpio and det_gpio": "det_gpio=22",
                "GPIO 13 would serve both": "pwm1,vdd_gpio=13"}.items():
            self.refused(cause, "p320hvn01", words)
        self.refused("the chip's SDA", "t320hvn01", "sel_gpio=2")
        self.select("--undo", "p320hvn01", status=2)

    def test_every_parameter_and_default_pin_is_known(self):
        values = {"addr": "=0x2d", "chip": "=off", "mapping": "=jeida-24", "rotation": "=0"}
        for panel in ("t320hvn01", "t315hw02-v6"):
            names = run("fdtget", "-p", boards.overlay("rpi5", panel), "/__overrides__").split()
            words = [name + (f"={14 + n}" if name.endswith("_gpio") else values.get(name, ""))
                     for n, name in enumerate(sorted(names, key=lambda n: "gpio" not in n))]
            self.select(panel, *(word for word in words if word != "chip_dsi0"))
            for node in fdt.load(boards.overlay("rpi5", panel)).walk():
                for name in {"gpio", "enable-gpios", "wp-gpios"} & set(node.props):
                    if node.path.startswith("/fragment"):
                        self.refused("would serve both", panel, f"sel_gpio={node.cells(name)[1]}")

    def test_limits_of_the_cm4(self):
        self.boot(running_tree("rpi-cm4"))
        self.refused("needs 70.875 to 76", "t315hw02-v6")
        self.refused("no parameter 'dsi0'", "p320hvn01", "dsi0")
        self.assertIn("+dtoverlay=tv-lvds-rpi-cm4-p320hvn01", self.select("p320hvn01"))


class UBoot(Case):
    host, place, sample = "imx8mp-evk", "boot/extlinux/extlinux.conf", EXTLINUX

    def test_select_repeat_change_and_undo(self):
        self.select("t320hvn01")
        self.select("p320hvn01")
        self.assertEqual(self.files(), {
            "extlinux.conf": EXTLINUX_SELECTED, "extlinux.conf.tv-panel.bak": EXTLINUX,
            EVK_OVERLAY.decode(): boards.overlay(self.host, "p320hvn01").read_bytes()})
        self.assertIn("Nothing to change", self.select("p320hvn01"))
        self.select("--undo")
        self.assertEqual(self.files(),
                         {"extlinux.conf": EXTLINUX, "extlinux.conf.tv-panel.bak": EXTLINUX})

    def test_forms(self):
        self.check_forms(EXTLINUX_SELECTED)

    def test_layouts(self):
        """What is in <> is expected to appear, with * for the overlay."""
        for layout in (b"LABEL a\n  FDT /a.dtb\n<  FDTOVERLAYS *\n>LABEL b\n  FDT /b.dtb\n",
                       b"label a\nfdt /a\nlabel b\nmenu default\nfdt /b<\nfdtoverlays *>",
                       b"label a\n#fdtoverlays x\ndevicetree-overlay /my.dtbo< *> \nfdt /a\n",
                       b"label a\nfdt /a\nlabel b c\nfdt /b\n<fdtoverlays *\n>default b c\n"):
            with self.subTest(layout):
                before = layout[:layout.index(b"<")] + layout[layout.index(b">") + 1:]
                self.config.write_bytes(before)
                self.select("p320hvn01")
                self.assertEqual(self.config.read_bytes(),
                                 layout.translate(None, b"<>").replace(b"*", EVK_OVERLAY))
                self.select("--undo")
                self.assertEqual(self.config.read_bytes(), before)

    def test_files_that_cannot_be_changed_safely(self):
        for cause, data in {
                "no 'label' line": b"timeout 3\n",
                "entry 'main'": EXTLINUX.replace(b"fdtdir", b"# fdtdir"),
                "included file": b"default x\ninclude more.conf\nlabel a\nfdt /a\n",
                "already loads": EXTLINUX + b"fdtoverlays /dtbo/" + EVK_OVERLAY}.items():
            self.config.write_bytes(data)
            self.refused(cause, "p320hvn01")
        self.refused("it takes none", "p320hvn01", "rotation=90")

    def test_refresh_restores_only_what_u_boot_update_dropped(self):
        header = b"## Do not edit this file manually, use: u-boot-update\n"
        self.select("p320hvn01")
        for rewritten, expected in ((EXTLINUX, EXTLINUX),
                                    (header + EXTLINUX, header + EXTLINUX_SELECTED)):
            self.config.write_bytes(rewritten)
            self.select("--refresh")
            self.assertEqual(self.config.read_bytes(), expected)
        self.config.write_bytes(header + EXTLINUX)
        self.select("--undo")
        self.select("--refresh")
        self.assertEqual(self.config.read_bytes(), header + EXTLINUX)

    def test_verdin(self):
        self.boot(running_tree("verdin-imx8mm"))
        self.assertIn("fdtoverlays tv-lvds-verdin-imx8mm-t420hw04-v7.dtbo",
                      self.select("T420HW04 V7"))

    def test_unknown_boot_loader(self):
        self.config.unlink()
        self.assertIn(f"1. Copy {boards.overlay(self.host, 'p320hvn01')}",
                      self.select("p320hvn01", status=3))
        self.assertEqual(self.files(), {})

    def test_trees_that_do_not_fit(self):
        tree = fdt.load(boards.base(self.host))
        symbols = tree.at("__symbols__")
        symbols.props["lcdif2"] = b"/gone\0"
        self.boot(tree)
        self.refused("does not apply", "p320hvn01")
        del symbols.props["lcdif2"], symbols.props["lvds_bridge"]
        self.boot(tree)
        self.refused("needs: lcdif2, lvds_bridge.", "p320hvn01")
        tree.children.remove(symbols)
        self.boot(tree)
        self.refused("no __symbols__", "p320hvn01")

    def test_unknown_machines(self):
        tree = fdt.Node()
        tree.props["compatible"] = b"raspberrypi,4-model-b\0brcm,bcm2711\0"
        self.boot(tree)
        self.refused("this board (raspberrypi,4-model-b, brcm,bcm2711)", "p320hvn01")
        shutil.rmtree(self.root / "sys")
        self.refused("no device tree", "p320hvn01")
        self.assertEqual(self.select("--refresh"), "")
