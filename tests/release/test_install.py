# SPDX-License-Identifier: GPL-2.0-only
"""From the package, and from a clone, to a module that autoloads; and back to nothing."""

import re
import unittest

from tests.host import boards, fdt
from tests.host.shell import TOP, cache, lib, run, scratch
from tests.release.sandbox import Sandbox

VERSION = re.search(r'PACKAGE_VERSION="(.*)"', (TOP / "packaging/dkms.conf").read_text())[1]
CONFIG = "/boot/extlinux/extlinux.conf"
OVERLAY = "tv-lvds-imx8mp-evk-p320hvn01.dtbo"
# dpkg's and DKMS's own records, and the backup that tv-panel-select promises.
MAY_STAY = re.compile(r"/var/(lib/dpkg|lib/dkms/mok\.|log|cache)|.*/extlinux.conf.tv-panel.bak$")


def make_deb(arch):
    run("make", "-C", TOP, "deb", f"DEB_ARCH={arch}")
    return TOP / f"out/panel-tv-lvds_{VERSION}_{arch}.deb"


class Install(unittest.TestCase):
    def start(self):
        """Makes an i.MX8MP EVK whose extlinux.conf comes from Debian's u-boot-menu."""
        tree = scratch(self.addCleanup) / "tree"
        fdt.save_directory(fdt.load(boards.base("imx8mp-evk")), tree)
        lib('unpack_packages "$1" u-boot-menu/trixie', cache() / "u-boot-menu")
        self.box = Sandbox(self.addCleanup, tree=tree, menu=cache() / "u-boot-menu")
        self.box.run("""
            mkdir -p /sys/firmware/devicetree /usr/lib/linux-image-$1
            cp -r /mnt/tree /sys/firmware/devicetree/base
            rm -rf /boot/* /etc/kernel/post*.d/*
            cp -r /mnt/menu/etc /mnt/menu/usr /
            touch /boot/vmlinuz-$1 /etc/fstab
            u-boot-update""", self.box.release)
        self.config = self.box.run(f"cat {CONFIG}")
        self.before = self.box.changed()

    def check_installed(self, prefix):
        box = self.box
        self.assertRegex(box.run("dkms status"),
                         rf"panel-tv-lvds/{VERSION}, {box.release}, \w+: installed")
        module = box.run('modinfo -k "$1" panel-tv-lvds', box.release)
        self.assertRegex(module, r"filename: .*/updates/dkms/panel-tv-lvds\.ko")
        self.assertRegex(module, rf"vermagic: +{box.release} .*aarch64")
        self.assertEqual(box.run('modprobe -S "$1" -R of:Npanel-tvT\\(null\\)Cauo,p320hvn01',
                                 box.release).split()[0], "panel_tv_lvds")
        self.assertIn("pattern", box.run("tv-panel --help"))
        self.assertEqual(len(box.run(f"ls {prefix}/share/panel-tv-lvds/overlays").split()), 19)
        box.run(f"test -s {prefix}/share/man/man1/tv-panel.1*;"
                f"test -s {prefix}/share/man/man8/tv-panel-select.8*")

    def select_and_upgrade_the_kernel(self):
        self.box.run("tv-panel-select p320hvn01")
        selected = self.box.run(f"cat {CONFIG}")
        self.assertIn(f"\tfdtoverlays {OVERLAY}\n", selected)
        hooks = self.box.run('run-parts --arg="$1" /etc/kernel/postinst.d', self.box.release)
        self.assertIn(f"Updating {CONFIG}", hooks)
        self.assertEqual(self.box.run(f"cat {CONFIG}"), selected)

    def check_still_selected(self):
        self.assertIn("p320hvn01 (selected)", self.box.run("tv-panel-select"))

    def check_removed(self):
        self.assertEqual(self.box.run("dkms status"), "")
        self.assertEqual(self.box.run(f"cat {CONFIG}"), self.config)
        self.assertEqual([p for p in self.box.changed() - self.before if not MAY_STAY.match(p)], [])
        self.box.fail(f"grep panel.tv.lvds /lib/modules/{self.box.release}/modules.alias")

    def test_package(self):
        deb = make_deb(run("dpkg", "--print-architecture").strip())
        self.start()
        self.box.run(f"cp /mnt/checkout/out/{deb.name} /tmp/; dpkg -i /tmp/{deb.name}")
        self.check_installed("/usr")
        self.select_and_upgrade_the_kernel()
        self.assertIn("package is installed", self.box.fail("make -C /mnt/checkout install"))

        self.box.run(f"dpkg -i /tmp/{deb.name}")
        self.check_installed("/usr")
        self.check_still_selected()

        self.box.run("dpkg --purge panel-tv-lvds")
        self.check_removed()

    def test_package_skips_a_kernel_that_cannot_run_the_module(self):
        deb = make_deb(run("dpkg", "--print-architecture").strip())
        self.start()
        self.box.run("""
            sed -i /CONFIG_OF=/d /lib/modules/$1/build/{.config,include/config/auto.conf}
            dpkg -i /mnt/checkout/out/$2""", self.box.release, deb.name)
        self.assertEqual(self.box.run("dkms status"), f"panel-tv-lvds/{VERSION}: added\n")
        self.assertIn("BUILD_EXCLUSIVE", self.box.fail(f"dkms install panel-tv-lvds/{VERSION}"))
        self.box.run("dpkg --purge panel-tv-lvds")
        self.check_removed()

    def test_clone(self):
        self.start()
        box = self.box
        box.run("git config --global safe.directory '*';"
                "git clone -q file:///mnt/checkout /tmp/clone")
        self.assertIn("no headers for kernel 9.9", box.fail("make -C /tmp/clone install KVER=9.9"))
        self.assertIn("without CONFIG_OF", box.fail(
            "mkdir -p /lib/modules/pc/build; touch /lib/modules/pc/build/.config;"
            "trap 'rm -r /lib/modules/pc' EXIT; make -C /tmp/clone install KVER=pc"))
        self.assertIn("sudo make install", box.fail(
            "setpriv --reuid=65534 env TV_LVDS_CACHE=/tmp/user make -C /tmp/clone install"))
        self.assertEqual(box.changed(), self.before)

        box.run("make -C /tmp/clone install")
        self.assertEqual(box.run("git -C /tmp/clone status --short --ignored"), "")
        self.select_and_upgrade_the_kernel()
        box.run("make -C /tmp/clone install")

        # A version that does not build must not cost the one that works.
        self.assertIn("broken on purpose", box.fail(
            "cd /tmp/clone; echo '$(error broken on purpose)' >>drivers/gpu/drm/panel/*/Kbuild;"
            "make install"))
        self.check_installed("/usr/local")
        self.check_still_selected()

        box.run("make -C /tmp/clone uninstall")
        self.check_removed()
        self.assertIn("installed nothing", box.run("make -C /tmp/clone uninstall"))

    def test_arm64_package(self):
        deb, unpacked = make_deb("arm64"), scratch(self.addCleanup)
        self.assertEqual(run("dpkg-deb", "--field", deb, "Architecture"), "arm64\n")
        self.assertRegex(run("dpkg-deb", "--field", deb, "Depends"), r"libc6 \(>= 2\.\d+\)")
        run("dpkg-deb", "--extract", deb, unpacked)
        self.assertRegex(run("readelf", "-hd", unpacked / "usr/bin/tv-panel"),
                         r"(?s)Machine: +AArch64.*libdrm\.so\.2")
        sources = unpacked / f"usr/src/panel-tv-lvds-{VERSION}"
        tracked = run("git", "ls-files", "Kbuild", "*.[ch]",
                      cwd=TOP / "drivers/gpu/drm/panel/tv-lvds").split()
        self.assertCountEqual([path.name for path in sources.iterdir()], [*tracked, "dkms.conf"])
