# SPDX-License-Identifier: GPL-2.0-only
"""The make lines of Yocto and Buildroot and the recipes of embedded.md, without DKMS or apt.

The arguments were read from:
- openembedded-core, meta/classes-recipe/: module.bbclass at 456269b52fcf, kernel-arch.bbclass at
  06057ac24f74, and module-base.bbclass at a17b81a9074b of avocado-linux's copy.
- Buildroot: package/pkg-kernel-module.mk at 16768877e324, and linux/linux.mk at 87548975e56b of
  Hancock33's copy, which adds WERROR and REGENERATE_PARSERS to that of 025085dfe493.
"""

import hashlib
import os
import re
import shutil
import unittest

from tests.host.shell import TOP, cache, lib, need, run, scratch
from tests.release.kernels import DRIVER, Stock

MANUAL = (TOP / "Documentation/embedded.md").read_text()
CROSS = "aarch64-linux-gnu-"
# All that is on PATH, with the cross compiler. There is no compiler for this machine.
PROGRAMS = """awk basename bash cat cmp cp cpp cut dirname dtc echo env expr find getconf grep head
    install ln ls make mkdir mv pkg-config realpath rm sed sh sort tail touch tr true uname uniq
    xargs xz""".split()
# Not theirs: debugging information is slow to make, and BTF needs pahole.
QUICK = ["CONFIG_DEBUG_INFO_BTF_MODULES=", "CFLAGS_MODULE=-g0"]
TOOL_FILES = ["lib/udev/rules.d/90-panel-tv-lvds.rules", "usr/bin/tv-panel",
              "usr/share/man/man1/tv-panel.1"]


def recipe(name):
    return re.search(rf"(?s){re.escape(name)}`:\n\n```\w*\n(.*?)```", MANUAL)[1]


def files_in(directory):
    return sorted(str(path.relative_to(directory)) for path in directory.rglob("*")
                  if not path.is_dir())


class Images(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        need("gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "xz-utils")
        programs = scratch(cls.addClassCleanup)
        for name in PROGRAMS + [name for name in os.listdir("/usr/bin") if name.startswith(CROSS)
                                and "pkg" not in name]:
            (programs / name).symlink_to(shutil.which(name))
        sysroot = cache() / "arm64/libdrm"
        lib('unpack_packages "$@"', sysroot, "libdrm-dev:arm64/bookworm", "libdrm2:arm64/bookworm")
        cls.environment = {"PATH": str(programs), "PKG_CONFIG_SYSROOT_DIR": sysroot,
                           "PKG_CONFIG_LIBDIR": sysroot / "usr/lib/aarch64-linux-gnu/pkgconfig"}

    def setUp(self):
        self.home = scratch(self.addCleanup)
        self.source, self.root = self.home / "git", self.home / "root"
        run("rsync", "-rp", "--exclude=.git", "--exclude-from=.gitignore", ".", self.source,
            cwd=TOP)

    def build(self, *command, **environment):
        return run(*command, cwd=self.source, env=self.environment | environment)

    def assert_module(self, kernel, folder=""):
        """Takes it away afterwards."""
        module, = self.root.rglob("*.ko*")
        self.assertEqual(module.parent, self.root / "lib/modules" / kernel.release / folder)
        self.assertRegex(run("modinfo", module),
                         rf"(?s)of:N\*T\*Cauo,p320hvn01\n.*{re.escape(kernel.release)} .*aarch64")
        shutil.rmtree(self.root / "lib/modules")

    def assert_tool(self, files=TOOL_FILES):
        self.assertEqual(files_in(self.root), files)
        self.assertRegex(run("readelf", "-hd", self.root / "usr/bin/tv-panel"),
                         r"(?s)Machine: +AArch64.*libdrm\.so\.2")
        self.assertIn("'/usr/bin/tv-panel' restore", next(self.root.rglob("*.rules")).read_text())

    def test_yocto(self):
        """The kernel's source and its build directory are apart, as in Debian's headers."""
        kernel = Stock("newest")
        built, prefix = kernel.headers, kernel.headers.parents[1] / "bin" / CROSS
        source, = built.parent.glob("linux-headers-*-common")
        exported = {"ARCH": "arm64", "CROSS_COMPILE": prefix, "KBUILD_OUTPUT": built,
                    "KERNEL_VERSION": kernel.release, "OS": "linux"}
        both = ["make", "-j2", f"KERNEL_SRC={source}", f"CC={prefix}gcc-14  -fuse-ld=bfd",
                f"LD={prefix}ld.bfd ", f"OBJCOPY={prefix}objcopy ", f"STRIP={prefix}strip",
                f"O={built}", "KBUILD_EXTRA_SYMBOLS=", *QUICK]

        self.build(*both, f"KERNEL_PATH={source}", f"KERNEL_VERSION={kernel.release}",
                   f"AR={prefix}ar ", **exported)
        self.build(*both, "DEPMOD=echo", f"MODLIB={self.root}/lib/modules/{kernel.release}",
                   f"INSTALL_FW_PATH={self.root}/lib/firmware", "modules_install", **exported)
        self.assert_module(kernel, "updates")
        symbols = re.search(r'SYMVERS_LOCATION = "(.*)"', recipe("panel-tv-lvds_git.bb"))[1]
        self.assertTrue((self.source / symbols / "Module.symvers").exists())
        self.assertIn(hashlib.md5((TOP / "COPYING").read_bytes()).hexdigest(),
                      recipe("panel-tv-lvds.inc"))

        tasks = "".join(re.findall(r"(?ms)^do_.*?^}\n", recipe("tv-panel_git.bb")))
        self.build("sh", "-ec", f'oe_runmake() {{ make "$@"; }}\n{tasks}do_compile; do_install',
                   CC=f"{CROSS}gcc -march=armv8-a", CFLAGS="-O0", LDFLAGS="-Wl,-z,now",
                   D=self.root, prefix="/usr", nonarch_base_libdir="/lib")
        self.assert_tool()
        self.assertIn("BIND_NOW", run("readelf", "-d", self.root / "usr/bin/tv-panel"))

    def test_buildroot(self):
        """The two directories are spelt alike, so that Kbuild compiles only once."""
        kernel = Stock("6.12")
        for folder, installed in ((".", f"updates/{DRIVER}"), (f"./{DRIVER}", "updates")):
            for target in ("modules", "modules_install"):
                self.build("make", "-j2", "-C", kernel.headers, "HOSTCC=/usr/bin/gcc -O2",
                           "ARCH=arm64", f"INSTALL_MOD_PATH={self.root}", f"CROSS_COMPILE={CROSS}",
                           "WERROR=0", "REGENERATE_PARSERS=1", f"DEPMOD={shutil.which('depmod')}",
                           f"PWD={self.source}/{folder}", f"M={self.source}/{folder}", *QUICK,
                           target, KCFLAGS="-Wno-attribute-alias")
            self.assert_module(kernel, installed)

        (self.home / "package.mk").write_text(
            f"{recipe('panel-tv-lvds.mk')}\n{self.source}/.stamp:\n"
            "\t$(PANEL_TV_LVDS_BUILD_CMDS)\n\t$(PANEL_TV_LVDS_INSTALL_TARGET_CMDS)\n")
        self.build("make", "-f", self.home / "package.mk", f"TARGET_DIR={self.root}",
                   TARGET_CONFIGURE_OPTS=f"CC={CROSS}gcc CFLAGS=-O0 PKG_CONFIG=pkg-config")
        self.assert_tool()

    def test_cross_compile_alone(self):
        self.build("make", "-C", "tools", "install", f"CROSS_COMPILE={CROSS}", "CFLAGS=-O0",
                   f"DESTDIR={self.root}", "PREFIX=/usr")
        self.assert_tool(sorted([f"usr/{TOOL_FILES[0]}", *TOOL_FILES[1:]]))

    def test_overlays(self):
        self.build("make", "overlays")
        self.assertEqual(len(list(self.source.glob("out/overlays/*.dtbo"))),
                         len(list(TOP.glob("arch/**/*.dtso"))))
