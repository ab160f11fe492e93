# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's own kunit.py, in a tree with the driver dropped in."""

import os
import re
import unittest

from tests.harness.build import Build
from tests.harness.machine import console_arguments
from tests.host.shell import TOP, cache, kernel_source, need, run

PANELS = "drivers/gpu/drm/panel"
DRIVER = f"{PANELS}/tv-lvds"


def tree_with_driver(tree):
    """Its files are hard links to the cached source's, so they are replaced and never edited."""
    source = kernel_source()
    run("rsync", "-a", "--delete", f"--link-dest={source}", f"{source}/", tree)
    # With new times, so that no object of another checkout passes for this one's.
    run("rsync", "-r", "--delete", "--no-times", f"--exclude-from={TOP / '.gitignore'}",
        TOP / DRIVER, tree / PANELS)
    for name, line in (("Kconfig", f'source "{DRIVER}/Kconfig"'),
                       ("Makefile", "obj-y += tv-lvds/")):
        path = tree / PANELS / name
        text = path.read_text()
        if line not in text:
            path.unlink()
            path.write_text(f"{text}{line}\n")


def link_into_test_kernel(tree, build):
    """Starts from that kernel's objects, since compiling a second one takes minutes."""
    run("rsync", "-a", "--delete", "--exclude=/root", f"{Build().kernel}/", build)
    # Kbuild compiles again whatever was compiled by another command.
    old, new = (os.fsencode(path) for path in (kernel_source(), tree))
    for record in build.rglob(".*.cmd"):
        record.write_bytes(record.read_bytes().replace(old, new))
    with open(build / ".config", "a") as config:
        config.write((tree / DRIVER / "tests/.kunitconfig").read_text())
    run("make", "-C", tree, f"O={build}", "ARCH=um", "olddefconfig")
    run("make", "-C", tree, f"O={build}", "ARCH=um", "-j2", "linux")


class KunitTool(unittest.TestCase):
    def test_runs_every_suite_of_the_driver(self):
        need("build-essential", "flex", "bison", "bc", "rsync")
        directory = cache() / "kunit"
        directory.mkdir(exist_ok=True)
        tree, build = directory / "source", directory / "build"
        tree_with_driver(tree)

        def kunit(*arguments):
            return run("/usr/bin/python3", "tools/testing/kunit/kunit.py", *arguments, cwd=tree)

        # It fails unless the .kunitconfig alone gives every option that it names.
        kunit("config", f"--kunitconfig={DRIVER}/tests", f"--build_dir={directory / 'config'}")
        link_into_test_kernel(tree, build)
        arguments = ["kunit.autorun=1", *console_arguments(build)]
        output = kunit("exec", f"--build_dir={build}",
                       *(f"--kernel_args={word}" for word in arguments))

        suites = [re.search(r'\.name = "(panel-tv-lvds-\w+)"', path.read_text())[1]
                  for path in (TOP / DRIVER / "tests").glob("*-test.c")]
        self.assertCountEqual(re.findall(r"=+ \[PASSED\] (panel-tv-lvds-\w+) =", output), suites)
        self.assertRegex(output, r"Ran ([1-9]\d*) tests: passed: \1\b")
        print("\nnote: kunit.py:", re.search(r"Ran .*", output)[0] + ";",
              re.search(r"largest table: \d+ us", (build / "test.log").read_text())[0])
