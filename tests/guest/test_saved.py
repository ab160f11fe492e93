# SPDX-License-Identifier: GPL-2.0-only
"""tv-panel save, restore and forget. Plugging the board in again stands for a reboot."""

import subprocess
from contextlib import suppress
from pathlib import Path

from tests.guest.board import FAIL_I2C, BoardTest, as_nobody, fail, knob, state, tv_panel

FILE = Path("/etc/panel-tv-lvds/tv-board:panel.settings")
NO_CHIP = '&chip { status = "disabled"; };'


def mount(*arguments):
    subprocess.run(["mount", "-n", *arguments, "/etc"], check=True)


class Saved(BoardTest):
    def setUp(self):
        mount("-t", "tmpfs", "-o", "size=64k,mode=755", "tmpfs")

    def tearDown(self):
        subprocess.run(["umount", "-n", "/etc"], check=True)

    def save_memc(self):
        self.plug("t315hw02-v6")
        for words in ("off", "blank on", "osd on", "osd_window 1 2 300 400", "osd_color 7 8 9"):
            self.ok("memc", *words.split())
        self.ok("save")

    def save_vcom(self, value):
        self.plug("t320hvn01")
        self.ok("vcom", "set", value)
        self.assertIn(f"vcom = {value}\n", self.ok("save"))

    def test_memc_comes_back_but_not_blank(self):
        self.save_memc()
        self.assertEqual(FILE.read_text().splitlines()[1:], [
            "format-version = 1", "model = T315HW02 V6", "memc-pin = off", "memc-level = off",
            "memc-demo = 0", "memc-osd = 1", "memc-osd-window = 1 2 300 400",
            "memc-osd-border = 0 0", "memc-osd-color = 7 8 9", "end"])
        self.assertEqual(FILE.stat().st_mode & 0o777, 0o644)

        self.plug("t315hw02-v6")
        self.ok("restore")
        self.light()
        self.assertEqual((state()["memc_pin"], state()["i2c"].split(";")), ("0", [
            "w 79 02", "w 65 00 00", "w 59 04", "w 23 2c 01 90 01 01 00 02 00",
            "w 25 00 00 07 08 09", ""]))
        self.assert_kept()

    def test_vcom_comes_back_until_it_is_forgotten(self):
        self.save_vcom(90)
        self.plug("t320hvn01")
        self.light()
        self.ok("restore")
        self.assertEqual([knob("vcom"), knob("vcom_nvm_writes")], [90, 0])

        self.refused(tv_panel("forget", "--panel", "../other"), "nothing is saved for")
        self.assertIn("Removed", self.ok("forget"))
        self.assertEqual(self.ok("forget"), "Nothing is saved.\n")
        self.plug("t320hvn01")
        self.assertIn("nothing is saved", self.ok("restore"))

    def test_stored_vcom_is_not_saved(self):
        self.save_vcom(90)
        self.light()
        self.ok("vcom", "set", 70)
        self.assertIn("Dropping Vcom 90", self.ok("vcom", "store"))
        self.assertNotIn("vcom =", FILE.read_text())
        self.assertIn("needs no saving", self.ok("save"))
        self.assertNotIn("vcom =", FILE.read_text())

    def test_failed_tuning_leaves_nothing_to_save(self):
        self.plug("t320hvn01")
        knob("sensor_gain", 0)
        self.refused(tv_panel("vcom", "auto"), "too weak")
        self.assertIn("needs no saving", self.ok("save"))

    def test_bad_file_changes_nothing(self):
        self.save_memc()
        good = FILE.read_text()
        self.plug("t315hw02-v6")
        self.light()
        for text, why in ((good.replace("T315HW02 V6", "T320HVN01.2"), "model 'T320HVN01.2'"),
                          (good.replace("7 8 9", "7 8 256"), ":10: memc-osd-color takes RED"),
                          (good.replace("1 2 300", "1700 2 300"), "within the screen"),
                          (good[:-6], ":10: memc-osd-color takes"), (good[:-4], "cut short")):
            with self.subTest(why):
                FILE.write_text(text)
                self.refused(tv_panel("restore"), why)
                self.assertRegex(self.ok("doctor"), f"note: the saved settings are not used.*{why}")
                self.assertEqual((state()["memc_pin"], state()["i2c"]), ("1", ""))

    def test_comment_after_the_model(self):
        self.save_vcom(90)
        good = FILE.read_text()
        FILE.write_text(good.replace("T320HVN01.2", "t320hvn01.2  # in the lobby"))
        self.assertIn("vcom = 90", self.ok("restore"))
        FILE.write_text(good.replace("T320HVN01.2", "T320HVN01.2 #2"))
        self.refused(tv_panel("restore"), "saved for the model 'T320HVN01.2 #2'")

    def test_chip_is_missing_or_silent(self):
        self.save_memc()
        self.plug("t315hw02-v6", NO_CHIP)
        self.ok("restore", "--bound", "tv-board:panel")
        self.assertEqual(self.ok("memc"), "pin off\n")
        self.refused(tv_panel("restore"), "cannot restore memc-level: its chip or pin is not")

        self.plug("t315hw02-v6")
        self.light()
        self.assertEqual(self.ok("restore", "--bound", "another-panel"), "")
        fail(FAIL_I2C, 1)
        self.refused(tv_panel("restore"), "cannot restore memc-level: the chip does not answer")

    def test_failed_save_keeps_the_old_file(self):
        self.save_vcom(90)
        old = FILE.read_text()
        self.ok("vcom", "set", 5)
        self.refused(as_nobody("save"), "run this as root")
        self.refused(as_nobody("forget"), "run this as root")
        with suppress(OSError):
            Path("/etc/filler").write_bytes(bytes(1 << 17))
        self.refused(tv_panel("save"), "No space left")
        mount("-o", "remount,ro", "tmpfs")
        self.refused(tv_panel("save"), "Read-only file system")
        self.assertEqual((list(FILE.parent.iterdir()), FILE.read_text()), ([FILE], old))

    def test_nothing_to_save(self):
        self.plug("t420hw04-v7")
        self.refused(tv_panel("save"), "T420HW04 V7 has no Vcom chip and no MEMC")
        self.assertFalse(FILE.parent.exists())

    def test_forget_asks_which_panel(self):
        self.save_vcom(90)
        other = FILE.with_name("gone.settings")
        other.touch()
        self.refused(tv_panel("forget"), "such as --panel gone")
        self.ok("forget", "--panel", "gone")
        self.assertEqual(list(FILE.parent.iterdir()), [FILE])
