# SPDX-License-Identifier: GPL-2.0-only
"""Debian under U-Boot's UEFI, in QEMU, with the real systemd-boot and GRUB.

Linux says which panel its tree has, and shows the signs by which tv-panel-select tells how the
board boots.
"""

import lzma
import os
import shutil

from tests.host import fdt
from tests.host.shell import need, run
from tests.release.u_boot import MIB, PANEL, WORDS, Virt, kernel, unpacked

RELEASE = "6.12.1-arm64"
INFO = "LoaderInfo-4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"
INIT = f"""#!/bin/busybox sh
/bin/busybox --install -s /bin; mount -t sysfs sysfs /sys; mount -t devtmpfs devtmpfs /dev
insmod /efivarfs.ko; mount -t efivarfs none /sys/firmware/efi/efivars
cd /sys/firmware/devicetree/base
echo "<0>running: [$(cat panel-tv/compatible)|$(cat chosen/u-boot,version)|$(
    tail -c +5 /sys/firmware/efi/efivars/{INFO} | tr -d '\\0')]" >/dev/kmsg
sleep 1000
"""
OPTIONS = "console=ttyAMA0 quiet"


class Uefi(Virt):
    partition = 0xef
    machine = [*Virt.machine, "-machine", "acpi=off"]

    def setUp(self):
        super().setUp()
        need("mtools", "dosfstools")
        self.esp = self.root / "boot/efi"
        self.install_kernel(RELEASE)
        self.put(f"usr/lib/linux-image-{RELEASE}/maker/board.dtb", self.base.read_bytes())
        self.put("sys/firmware/efi/fw_platform_size", b"64\n")
        firmware = fdt.load(self.own_tree())
        firmware.props["compatible"] = fdt.load(self.base).props["compatible"]
        firmware.at("chosen").props["u-boot,version"] = b"2025.01\0"
        self.boot(firmware)
        self.image = next(kernel().rglob("vmlinuz*"))
        self.put(self.work / "initrd/efivarfs.ko",
                 lzma.decompress(next(kernel().rglob("efivarfs.ko.xz")).read_bytes()))
        self.add_initrd(INIT)

    def format(self, disk):
        run("mkfs.vfat", "--offset", MIB // 512, disk, 100 * 1024)
        run("mcopy", "-s", "-i", f"{disk}@@{MIB}", *self.esp.iterdir(), "::")

    def install_loader(self, package, name, folder):
        loader = next(unpacked(f"arm64/{package}", f"{package}:arm64/trixie").rglob(name))
        for place in (f"EFI/{folder}/{name}", "EFI/BOOT/BOOTAA64.EFI"):
            self.put(self.esp / place, loader.read_bytes())

    def test_systemd_boot(self):
        self.install_loader("systemd-boot-efi", "systemd-bootaa64.efi", "systemd")
        self.put("etc/kernel/cmdline", OPTIONS.encode())
        (self.esp / "abc" / RELEASE).mkdir(parents=True)
        plugin = next(unpacked("arm64/systemd", "systemd:arm64/trixie").rglob("90-loaderentry*"))

        def kernel_install():
            settings = {"LAYOUT": "bls", "MACHINE_ID": "abc", "ENTRY_TOKEN": "abc", "VERBOSE": "0",
                        "BOOT_ROOT": self.esp, "CONF_ROOT": self.root / "etc/kernel",
                        "STAGING_AREA": self.work / "staging"}
            run("sh", plugin, "add", RELEASE, self.esp / "abc" / RELEASE, self.image,
                self.root / "boot/initrd",
                env={"PATH": os.environ["PATH"], "BOOT_MNT": self.esp,
                     **{f"KERNEL_INSTALL_{name}": value for name, value in settings.items()}})

        kernel_install()
        self.select(*WORDS)
        kernel_install()
        self.select("--refresh")
        self.assertFalse((self.esp / "dtb").exists())
        self.assertRegex(self.running(), rf"^{PANEL}\|2025\.01.*\|systemd-boot 257")

    def grub(self, fdtfile):
        self.install_loader("grub-efi-arm64-unsigned", "grubaa64.efi", "debian")
        shutil.copy(self.image, self.esp / "linux")
        shutil.copy(self.root / "boot/initrd", self.esp)
        self.put(self.esp / "EFI/debian/grub.cfg",
                 f"linux /linux {OPTIONS}\ninitrd /initrd\nboot\n".encode())
        self.select(*WORDS)
        return self.running(f"setenv fdtfile {fdtfile}")

    def test_grub_after_standard_boot(self):
        self.assertRegex(self.grub("maker/board.dtb"), rf"^{PANEL}\|2025\.01.*\|(?!systemd-boot)")

    def test_grub_after_the_scripts_of_2023(self):
        self.suite = "bookworm"
        self.setup = (self.setup[0], "setenv boot_targets virtio0")
        self.assertRegex(self.grub("board.dtb"), rf"^{PANEL}\|2023\.01.*\|(?!systemd-boot)")
