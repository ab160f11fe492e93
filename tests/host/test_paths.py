# SPDX-License-Identifier: GPL-2.0-only
"""Odd paths, empty variables and concurrent callers must cost nobody a file."""

import os
import shutil
import subprocess
import unittest

from tests.host.shell import TOP, run, scratch

DRIVER = "drivers/gpu/drm/panel/tv-lvds"
ODD_NAMES = ["panel copy", "pan*", "pan?l", "[p]anel", "panel'", 'panel" "x', "panel$x",
             "panel;x", "panel`>made`", "panel\nx", "panel:x", "panel #2", "panel,v2"]


def tree(directory):
    return sorted(str(path.relative_to(directory)) for path in directory.rglob("*"))


def attempt(*command, cwd=None, **environment):
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd,
                          env=os.environ | environment)


def touch(directory, *names):
    for name in names:
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).touch()


class Make(unittest.TestCase):
    def setUp(self):
        self.home = scratch(self.addCleanup)
        self.checkout = self.home / "checkout"
        for folder in ("drivers", "packaging", "scripts", "tools"):
            shutil.copytree(TOP / folder, self.checkout / folder)
        for name in ("Makefile", "VERSION"):
            shutil.copy(TOP / name, self.checkout)
        run("make", "-C", self.checkout, "clean")
        touch(self.home, "panel/out/thesis", f"panel/{DRIVER}/mine.o")
        # A Kbuild that only says what it was given.
        touch(self.home, "kernel/Makefile")
        (self.home / "kernel/Makefile").write_text(
            "modules: ; $(info building $(value M))\n"
            "modules_install: ; $(info installing $(value M) in $(MODLIB))\n")

    def rename(self, name):
        self.checkout = self.checkout.rename(self.home / name)

    def test_clean_removes_what_was_built_and_nothing_else(self):
        for name in ODD_NAMES:
            with self.subTest(name):
                self.rename(name)
                before = tree(self.home)
                touch(self.checkout, "out/overlays/a.dtbo", f"{DRIVER}/a.ko", f"{DRIVER}/.a.o.cmd",
                      f"{DRIVER}/modules.order")
                run("make", "-C", self.checkout, "clean")
                self.assertEqual(tree(self.home), before)

    def test_clean_from_another_directory_is_refused(self):
        touch(self.home, "panel/tools/Makefile")
        (self.home / "panel/tools/Makefile").write_text("clean: ;\n")
        done = attempt("make", "-f", self.checkout / "Makefile", "clean", cwd=self.home / "panel")
        self.assertIn("Run make in the checkout", done.stderr)
        self.assertTrue((self.home / "panel/out/thesis").exists())

    def test_a_path_that_kbuild_cannot_take_is_named(self):
        for name in ODD_NAMES:
            with self.subTest(name):
                self.rename(name)
                before = tree(self.home)
                done = attempt("make", "-C", self.checkout, f"KDIR={self.home}/kernel")
                self.assertIn(f"Kbuild cannot take the path '{self.checkout}'", done.stderr)
                self.assertEqual(done.returncode, 2)
                self.assertEqual(tree(self.home), before)

    def test_a_path_that_kbuild_can_take_is_passed_on(self):
        self.rename("écran_1.1+git~2@home")
        self.assertIn(f"building {self.checkout}/{DRIVER}\n",
                      run("make", "-C", self.checkout, f"KDIR={self.home}/kernel"))

    def test_kernel_src_names_the_kernel_unless_kdir_does(self):
        make, kernel = ("make", "-C", self.checkout), f"{self.home}/kernel"
        for done in (attempt(*make, f"KERNEL_SRC={kernel}"), attempt(*make, KERNEL_SRC=kernel),
                     attempt(*make, f"KDIR={kernel}", "KERNEL_SRC=/other")):
            self.assertIn("building ", done.stdout)
        self.assertIn("No kernel build directory at ''", attempt(*make, "KERNEL_SRC=").stderr)

    def test_modules_install_needs_a_module(self):
        make = "make", "-C", self.checkout, f"KDIR={self.home}/kernel", "MODLIB=/to"
        self.assertIn("run 'make modules' first", attempt(*make, "modules_install").stderr)
        touch(self.checkout, f"{DRIVER}/panel-tv-lvds.ko")
        self.assertRegex(run(*make, "-j2", "modules_install", "modules"),
                         f"(?s)building .*installing {self.checkout}/{DRIVER} in /to\n")

    def test_an_empty_or_odd_kdir_is_refused(self):
        odd = (self.home / "kernel").rename(self.home / 'my "kernel"')
        self.assertIn("No kernel build directory at ''",
                      attempt("make", "-C", self.checkout, "KDIR=").stderr)
        self.assertIn(f"Kbuild cannot take the path '{odd}'",
                      attempt("make", "-C", self.checkout, f"KDIR={odd}").stderr)


class Cache(unittest.TestCase):
    def setUp(self):
        self.home = scratch(self.addCleanup)
        self.cache = self.home / "my $cache*"
        touch(self.home, "linux/Makefile")
        self.tarball = self.home / "linux.tar.xz"
        run("tar", "-C", self.home, "-caf", self.tarball, "linux")

    def lib(self, script, *args, **environment):
        prelude = ". scripts/lib.sh; . scripts/apt-private.sh; private_apt_update() { :; }; "
        return attempt("bash", "-c", prelude + script, "test", *args, cwd=TOP,
                       **{"TV_LVDS_CACHE": str(self.cache), **environment})

    def test_a_directory_that_we_did_not_make_is_kept(self):
        touch(self.cache, "src/linux/my-work.c")
        for done in (self.lib('unpack_source "$1"', self.tarball),
                     self.lib('unpack_packages "$CACHE/src/linux" dash')):
            self.assertIn("src/linux is in the way", done.stderr)
            self.assertEqual(done.returncode, 1)
        self.assertEqual(tree(self.cache / "src"), ["linux", "linux/my-work.c"])

    def test_our_own_stale_directory_is_replaced(self):
        self.lib('unpack_source "$1"', self.tarball)
        touch(self.cache, "src/linux/stale.c")
        os.utime(self.tarball, (1, 1))
        self.lib('unpack_source "$1"', self.tarball)
        self.assertEqual(tree(self.cache / "src/linux"), ["Makefile"])

    def test_an_empty_directory_name_is_refused(self):
        self.assertIn("no directory was named", self.lib('unpack_packages "" dash').stderr)

    def test_concurrent_callers_unpack_once(self):
        done = self.lib("""
            tar() { sleep 0.3; command tar "$@"; }
            for _ in 1 2 3; do ls "$(unpack_source "$1")" & done; wait""", self.tarball)
        self.assertEqual((done.stdout, done.stderr), ("Makefile\n" * 3, "== unpacking linux\n"))

    def test_a_cache_that_kbuild_cannot_take_is_named(self):
        done = self.lib('configure_kernel "$1" "$CACHE/build" /dev/null', self.home / "linux")
        self.assertIn(f"Kbuild cannot take the path '{self.cache}'", done.stderr)
        self.assertFalse((self.cache / "build").exists())

    def test_cdpath_does_not_move_the_checkout(self):
        touch(self.home, "scripts/other")
        self.assertEqual(self.lib('echo "$TOP"', CDPATH=str(self.home)).stdout, f"{TOP}\n")
