# SPDX-License-Identifier: GPL-2.0-only
"""The linters and type checkers, over every file that git does not ignore."""

import re
import subprocess
import unittest

from tests.harness.build import DRIVER, Build
from tests.harness.stamps import digest
from tests.host.shell import TOP, cache, kernel_source, need, run

USER_SPACE_CODE = "tools/|tests/"
# The tool is no kernel code: it has no u32 or BIT(), its errnos are positive, and checkpatch
# does not know that its messages, like printk's, are kept on one line.
USER_SPACE = ("PREFER_KERNEL_TYPES,BIT_MACRO,PREFER_DEFINED_ATTRIBUTE_MACRO,CAMELCASE,"
              "ARRAY_SIZE,USE_NEGATIVE_ERRNO,LONG_LINE_STRING")
# These look for bindings and MAINTAINERS in a kernel tree, and take the top Kconfig for another.
OUT_OF_TREE = "UNDOCUMENTED_DT_STRING,FILE_PATH_CHANGES,EMBEDDED_FILENAME"
# It asks for kzalloc_obj(), which most of our kernels lack.
OUT_OF_TREE += ",ALLOC_WITH_SIZEOF"


def setUpModule():
    need("shellcheck", "yamllint", "flake8", "mypy", "python3-typeshed", "sparse", "groff-base")


def files(pattern):
    names = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=TOP)
    found = [name for name in names.split("\0")
             if re.search(pattern, name) and (TOP / name).is_file()]
    assert found, f"no file matches {pattern}"
    return found


def scripts(name_pattern, line_pattern):
    """Finds the files of a language by their names, or by their first lines."""
    return [name for name in files("") if re.search(name_pattern, name) or
            re.search(line_pattern.encode(), (TOP / name).read_bytes()[:200])]


def shell_scripts():
    return scripts(r"\.(ba)?sh$", r"\A#!.*\b(ba)?sh\b|\n# shellcheck shell=")


def python_scripts():
    return scripts(r"\.py$", r"\A#!.*\bpython3\b")


def lint(command, names, depends_on):
    """Runs a linter on each file that has not yet passed it with this very content."""
    setting = digest([*map(str, command), *depends_on])
    (cache() / "linted").mkdir(exist_ok=True)
    marks = {name: cache() / "linted" / digest([setting, name, (TOP / name).read_bytes().hex()])
             for name in names}
    new, findings = [name for name in names if not marks[name].exists()], []
    # In batches, so that one finding does not make the next run start from nothing.
    for batch in (new[start:start + 16] for start in range(0, len(new), 16)):
        done = subprocess.run([*command, *batch], cwd=TOP, capture_output=True, text=True)
        if done.returncode:
            findings.append(done.stdout + done.stderr)
        else:
            for name in batch:
                marks[name].touch()
    assert not findings, "\n" + "".join(findings)


class Lint(unittest.TestCase):
    def checkpatch(self, ignore, names):
        folder = kernel_source() / "scripts"
        lint([folder / "checkpatch.pl", "--strict", "--no-tree", "--terse", "--show-types",
              "--ignore", ignore, "--file"], names,
             [folder / name for name in ("checkpatch.pl", "spelling.txt")])

    def test_checkpatch_kernel_code(self):
        self.checkpatch(OUT_OF_TREE,
                        files(rf"^(?!{USER_SPACE_CODE}).*\.[ch]$|\.dts[io]?$|Kconfig$"))

    def test_checkpatch_user_space(self):
        self.checkpatch(USER_SPACE, files(rf"^({USER_SPACE_CODE}).*\.[ch]$"))

    def test_sparse(self):
        build = Build("sparse")
        build.sync()
        output = run("sh", "-c", 'make "$@" 2>&1', "make", "-C", build.kernel, "ARCH=um",
                     f"M={build.source / DRIVER}", "W=1", "C=2", "CHECK=sparse -Wsparse-error",
                     "KCFLAGS=-Werror", "CONFIG_DRM_PANEL_TV_LVDS_KUNIT_TEST=y", "modules")
        if "not up to date" in output:
            self.skipTest("this sparse is too old for the kernel in KSRC")
        self.assertEqual(output.count("CHECK "), len(files(rf"^{DRIVER}/.*\.c$")))

    def test_shellcheck(self):
        # A script's findings depend on those that it sources.
        names = shell_scripts()
        lint(["shellcheck", "-x"], names,
             [run("shellcheck", "--version"), *((TOP / name).read_text() for name in names)])

    def test_yamllint(self):
        config = kernel_source() / "Documentation/devicetree/bindings/.yamllint"
        self.assertEqual(run("yamllint", "--strict", "-c", config, *files(r"\.yaml$"), cwd=TOP), "")

    def test_flake8(self):
        lint(["/usr/bin/flake8"], python_scripts(),
             [run("/usr/bin/flake8", "--version"), (TOP / ".flake8").read_text()])

    def test_mypy(self):
        source = [name for name in python_scripts() if not re.match("tests/(?!harness/)", name)]
        run("env", "MYPYPATH=.:tools/select", "/usr/bin/mypy", "--strict", "--python-version=3.10",
            "--explicit-package-bases", "--scripts-are-modules",
            "--cache-dir", Build().dir / "mypy", *source, cwd=TOP)

    def test_man_pages(self):
        self.assertEqual(run("sh", "-c", 'groff -man -ww -z "$@" 2>&1', "groff",
                             *files(r"\.[1-8]$"), cwd=TOP), "")
