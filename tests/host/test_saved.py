# SPDX-License-Identifier: GPL-2.0-only
"""The file that tv-panel save writes, as restore --check reads it."""

import subprocess
import unittest

from tests.harness.build import Build

SETTINGS = """model = A "sign" # = Süd
memc-pin = off
memc-level = weak
memc-osd = 1
memc-osd-window = 100 900 1720 120
"""
FILE = f"# A comment\nformat-version = 1\n{SETTINGS}end\n"


def check(data):
    done = subprocess.run([Build().tool, "restore", "--check", "/dev/stdin"], capture_output=True,
                          input=data if isinstance(data, bytes) else data.encode())
    return done.returncode, done.stdout.decode(), done.stderr.decode()


class SavedFile(unittest.TestCase):
    def test_as_people_edit_it(self):
        for text in (FILE, "\ufeff" + FILE, FILE.replace("\n", " \r\n\r\n"), FILE.rstrip(),
                     FILE.replace(" ", "\xa0"),
                     FILE.replace("memc-level = weak", "\tMEMC-Level=Weak  # less lag"),
                     FILE.replace("osd = 1", "osd = on").replace("100 900", "0100\t 900")):
            self.assertEqual(check(text), (0, SETTINGS, ""))

    def test_comments(self):
        for line in ("format-version = 1", "memc-pin = off", "end"):
            for comment in (" # by Ann", "#1", "\t# model = other", " #"):
                with self.subTest(line + comment):
                    self.assertEqual(check(FILE.replace(line, line + comment)), (0, SETTINGS, ""))

    def test_code_page_is_named(self):
        self.assertIn(":3: model is not printable UTF-8", check(FILE.encode("cp1252"))[2])

    def test_cut_anywhere(self):
        data = FILE.rstrip().encode()
        self.assertEqual({check(data[:length])[:2] for length in range(len(data))}, {(1, "")})

    def test_damage_is_named(self):
        for old, new, message in (
                ("version = 1", "version = 2", ":2: the format's version is '2'"),
                ("format-version = 1\n", "", ":2: expected 'format-version = 1'"),
                ("model", "# model", "names no model"),
                ("version = 1", "version = # 1", ":2: the format's version is ''"),
                (' A "sign" # = Süd', "", ":3: model is empty"),
                ('A "sign"', "\t", ":3: model is empty"),
                ("model =", "model # =", ":3: expected 'name = value', not 'model'"),
                ("memc-pin", "model", "model is given twice"),
                ("memc-pin", "memc-level", ":5: memc-level is given twice"),
                ("memc-pin", "../\x1bpin", ":4: '../?pin' is no setting"),
                ("memc-osd =", "memc-blank =", "'memc-blank' is no setting"),
                ("= weak", "= weak normal", "takes off, weak, normal or strong"),
                ("= weak", "=", "not ''"), ("= weak", "weak", "expected 'name = value'"),
                ("memc-osd = 1", "vcom = 128", "vcom takes 0 to 127"),
                ("memc-osd = 1", "vcom = " + "9" * 30, "vcom takes 0 to 127"),
                (" 120", " 181", "within the screen"), (" 120", " 120 1", "within the screen"),
                ("end\n", "end\nvcom = 1\n", "after 'end'"), ("weak", "\0\0\0\0", "NUL bytes")):
            with self.subTest(message):
                status, output, error = check(FILE.replace(old, new))
                self.assertIn(message, error)
                self.assertEqual((status, output), (1, ""))
