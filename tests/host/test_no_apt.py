# SPDX-License-Identifier: GPL-2.0-only
"""The product's builds leave apt alone on a Debian system whose tools came from elsewhere."""

import os
import shutil
import subprocess
import unittest

from tests.host.shell import TOP, scratch


class NoApt(unittest.TestCase):
    def setUp(self):
        """This dpkg knows no package, and this apt only takes notes."""
        self.home = scratch(self.addCleanup)
        for name, script in (("dpkg-query", "exit 1"), ("sudo", 'exec "$@"'),
                             ("apt-get", f'echo "$*" >>"{self.home}/apt"')):
            (self.home / name).write_text(f"#!/bin/sh\n{script}\n")
            (self.home / name).chmod(0o755)

    def attempt(self, *command, path=os.environ["PATH"]):
        return subprocess.run(command, cwd=TOP, capture_output=True, text=True,
                              env={"PATH": f"{self.home}:{path}", "HOME": self.home})

    def test_overlays_name_what_they_lack(self):
        for name in ("dirname", "cpp", "mkdir"):
            (self.home / name).symlink_to(shutil.which(name))
        before = set(self.home.iterdir())
        done = self.attempt("scripts/overlays.sh", self.home / "out", path="/nonexistent")
        self.assertIn("dtc is not on PATH; Debian has it in device-tree-compiler", done.stderr)
        self.assertEqual((done.returncode, set(self.home.iterdir())), (1, before))

    def test_only_what_is_not_usable_is_installed(self):
        need = "bash", "-c", '. scripts/lib.sh; need_unless_usable "$@"', "test"
        here = "cpp", "gcc", "libc6-dev", "device-tree-compiler", "libdrm-dev", "pkg-config"
        self.assertEqual(self.attempt(*need, *here).returncode, 0)
        self.assertFalse((self.home / "apt").exists())

        self.attempt(*need, *here, "gcc-z80-none")
        self.assertRegex((self.home / "apt").read_text(), "recommends gcc-z80-none\n$")
