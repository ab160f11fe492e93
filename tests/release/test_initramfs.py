# SPDX-License-Identifier: GPL-2.0-only
"""The panel's drivers under Debian's real initramfs-tools and Plymouth, in a throwaway root.

The board is a BeaglePlay, with the tree and the modules of Debian's newest kernel.
"""

import os
import re
import unittest

from tests.host import fdt
from tests.host.shell import cache, lib, run, scratch
from tests.release.kernels import arm64
from tests.release.sandbox import Sandbox
from tests.release.trees import debian_trees

PLAY = "ti/k3-am625-beagleplay.dtb"
CHAIN = {"tidss", "panel-tv-lvds", "pwm_bl", "pwm-tiecap"}
# Only its name and its alias matter here; test_install.py has DKMS build the real one.
MODULE = r'char info[] __attribute__((section(".modinfo"))) = "alias=of:N*T*Cauo,p320hvn01";'
BOARD = r"""
    rm -rf /boot/* /etc/kernel/*.d/* /etc/initramfs* /usr/share/initramfs-tools
    for tools in /mnt/helpers /mnt/tools; do
        tar -cC $tools . | tar -xC / --keep-directory-symlink
    done
    mkdir -p /sys/firmware/devicetree /boot/extlinux /var/tmp /etc/initramfs-tools/conf.d
    cp -r /mnt/files/tree /sys/firmware/devicetree/base
    cp /mnt/files/play.dtb /boot
    : >/etc/fstab
    printf 'label a\nlinux /boot/vmlinuz-%s\nfdt /boot/play.dtb\n' $1 >/boot/extlinux/extlinux.conf
    printf '%s\n' COMPRESS=gzip COMPRESSLEVEL=1 BUSYBOX=n MODULES=list RESUME=none \
        >/etc/initramfs-tools/conf.d/test
    cp /mnt/base/config /boot/config-$1
    touch /boot/vmlinuz-$1

    install -Dt /lib/modules/$1 $(find /mnt/{image,base} -name 'modules.*')
    cd /mnt/image/usr/lib/modules/$1
    cp -r --parents kernel/drivers/{pwm,video/backlight} \
        kernel/drivers/gpu/drm/{tidss,display,drm*.ko*} /lib/modules/$1
    install -D /mnt/files/panel.o /lib/modules/$1/updates/dkms/panel-tv-lvds.ko
    depmod $1 2>/dev/null

    ln -s /mnt/checkout/tools/select/tv-panel-select /usr/local/bin
    install -D /mnt/checkout/packaging/initramfs-hook /etc/initramfs-tools/hooks/zz-tv-panel
    mkdir -p /etc/initramfs/post-update.d
    sed 's|@PREFIX@|/usr/local|' /mnt/checkout/packaging/kernel-hook |
        install /dev/stdin /etc/initramfs/post-update.d/zz-update-tv-panel
    mv /usr/share/initramfs-tools/hooks/plymouth /tmp
    rm /usr/share/initramfs-tools/hooks/*
    printf '[Daemon]\nTheme=details\n' >/etc/plymouth/plymouthd.conf
    touch -d yesterday /boot/initrd.img-$1
"""
# Compressed modules come first, in an archive of their own.
LIST = """
    exec </boot/initrd.img-$1
    [ "$(head -c6 /boot/initrd.img-$1 | tr -dc 0-9)" != 070701 ] || cpio -t
    zcat | cpio -t
"""
REBUILT = "update-initramfs: Generating"


class Debian13(unittest.TestCase):
    suite = "trixie"

    def setUp(self):
        trees, files = debian_trees(), scratch(self.addCleanup)
        self.release = trees.parent.name
        tools, helpers = cache() / f"initramfs-tools-{self.suite}", cache() / "initramfs-helpers"
        lib('unpack_packages "$@"', tools, f"initramfs-tools/{self.suite}",
            f"initramfs-tools-core/{self.suite}")
        # These are programs, which must suit this system's libraries.
        lib('unpack_packages "$@"', helpers, *(f"{name}/bookworm" for name in (
            "klibc-utils", "libklibc", "dracut-core", "plymouth", "libplymouth5", "libpng16-16",
            "cpio")))
        (files / "play.dtb").write_bytes((trees / PLAY).read_bytes())
        fdt.save_directory(fdt.load(files / "play.dtb"), files / "tree")
        run("gcc", "-xc", "-c", "-o", files / "panel.o", "-", input=MODULE)
        self.box = Sandbox(self.addCleanup, tools=tools, helpers=helpers, files=files,
                           base=trees.parent, image=arm64("stock_image", "newest", self.release))
        self.run_there(BOARD)

    def run_there(self, script):
        return self.box.run(script, self.release)

    def chain(self):
        paths = self.run_there(LIST).split()
        return CHAIN & {re.sub(r"\.ko.*", "", os.path.basename(path)) for path in paths}

    def test_the_chain_goes_wherever_the_displays_driver_goes(self):
        self.assertIn(REBUILT, self.run_there("tv-panel-select p320hvn01"))
        self.assertEqual(self.chain(), set())
        self.assertEqual(self.run_there("tv-panel-select --refresh --quiet"), "")

        self.run_there("echo tidss >/etc/initramfs-tools/modules; update-initramfs -u -k $1")
        self.assertEqual(self.chain(), CHAIN)

        # DKMS brings a new module, and makes no initramfs.
        output = self.run_there("""
            : >/etc/initramfs-tools/modules; mv /tmp/plymouth /usr/share/initramfs-tools/hooks
            echo MODULES=netboot >>/etc/initramfs-tools/conf.d/test
            touch /lib/modules/$1/updates/dkms/*; tv-panel-select --refresh --quiet""")
        self.assertEqual(output.count(REBUILT), 1, output)
        self.assertEqual(self.chain(), CHAIN, output)

        # A disk password, as cryptsetup's hook records it.
        self.run_there("""
            echo 'echo root | install -D /dev/stdin "$DESTDIR/cryptroot/crypttab"' \\
                >/usr/share/initramfs-tools/hooks/plymouth
            echo MODULES=list >>/etc/initramfs-tools/conf.d/test
            update-initramfs -u -k $1""")
        self.assertEqual(self.chain(), CHAIN)

        self.run_there("tv-panel-select --undo; ! ls /etc/panel-tv-lvds")


class Debian12(Debian13):
    suite = "bookworm"
