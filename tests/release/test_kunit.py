# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's own kunit.py, in a tree with the driver dropped in."""

import re
import unittest

from tests.host.shell import TOP, cache, kernel_source, lib, need, run

PANELS = "drivers/gpu/drm/panel"
DRIVER = f"{PANELS}/tv-lvds"
# All that kunit.py needs of a kernel, beside the driver's .kunitconfig.
LEAST = ("64BIT", "EXPERT", "PRINTK", "BUG", "STDERR_CONSOLE", "KUNIT_DEFAULT_ENABLED")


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


class KunitTool(unittest.TestCase):
    def test_runs_every_suite_of_the_driver(self):
        need("build-essential", "flex", "bison", "bc", "rsync")
        directory = cache() / "kunit"
        directory.mkdir(exist_ok=True)
        tree, build = directory / "source", directory / "build"
        tree_with_driver(tree)

        def kunit(command):
            return run("/usr/bin/python3", "tools/testing/kunit/kunit.py", command,
                       f"--kunitconfig={DRIVER}/tests", f"--build_dir={build}", cwd=tree)

        # It accepts any .config that has what it asked for. Its own has twice the files.
        kunit("config")
        (directory / "least.config").write_text((build / "last_used_kunitconfig").read_text() +
                                                "".join(f"CONFIG_{name}=y\n" for name in LEAST))
        lib('configure_kernel "$@" ARCH=um', tree, build, directory / "least.config")
        output = kunit("run")
        self.assertNotIn("Regenerating", output)

        suites = [re.search(r'\.name = "(panel-tv-lvds-\w+)"', path.read_text())[1]
                  for path in (TOP / DRIVER / "tests").glob("*-test.c")]
        self.assertCountEqual(re.findall(r"=+ \[PASSED\] (panel-tv-lvds-\w+) =", output), suites)
        self.assertRegex(output, r"Ran ([1-9]\d*) tests: passed: \1\b")
        print("\nnote: kunit.py:", re.search(r"Ran .*", output)[0] + ";",
              re.search(r"largest table: \d+ us", (build / "test.log").read_text())[0])
