# SPDX-License-Identifier: GPL-2.0-only
"""Debian's real U-Boot on a board in QEMU, whose tree gains a made-up LVDS encoder."""

import functools
import shutil
import struct

from tests.host import fdt
from tests.host.selector import Case
from tests.host.shell import cache, lib, need, run, scratch
from tests.release.kernels import Stock

need("python3-pexpect")

import pexpect  # noqa: E402

DISPLAY = """
/ {
    compatible = "test,board", "%s";
    pins: pins { compatible = "test,gpio"; gpio-controller; #gpio-cells = <2>; };
    display { compatible = "fsl,imx28-lcdif"; status = "disabled";
        port { display_out: endpoint { remote-endpoint = <&encoder_in>; }; }; };
    encoder { compatible = "lvds-encoder"; status = "disabled"; powerdown-gpios = <&pins 0 0>;
        ports { #address-cells = <1>; #size-cells = <0>;
            port@0 { reg = <0>; encoder_in: endpoint { remote-endpoint = <&display_out>; }; };
            port@1 { reg = <1>; endpoint { }; }; }; };
};
"""
WORDS = ("v320bj7-pe1", "vdd_gpio=pins:1", "pwm=none", "mapping=vesa-24")
PANEL = "innolux,v320bj7-pe1"
INIT = """#!/bin/busybox sh
/bin/busybox mount -t sysfs sysfs /sys; /bin/busybox mount -t devtmpfs devtmpfs /dev
cd /sys/firmware/devicetree/base
echo "<0>running: [$(/bin/busybox cat panel-tv/compatible)]" >/dev/kmsg
/bin/busybox sleep 1000
"""
ENTRY = "label %s\n\tlinux /boot/Image\n\tinitrd /boot/initrd\n\tfdt /boot/board.dtb\n"
HEADLESS = ["-display", "none", "-nic", "none"]
PROMPT = r"\n(=>|U-Boot>) "
MIB = 1 << 20


@functools.cache
def unpacked(name, *packages):
    lib('unpack_packages "$@"', cache() / name, *packages)
    return cache() / name


@functools.cache
def kernel():
    return Stock("6.12").image()


class Emulated(Case):
    place, dtb = "boot/extlinux/extlinux.conf", "boot/board.dtb"
    setup = devices = ()
    partition = 0x83

    def setUp(self):
        need("qemu-system-arm", "e2fsprogs", "cpio", "device-tree-compiler")
        self.root, self.work = scratch(self.addCleanup), scratch(self.addCleanup)
        self.sample = f"{ENTRY % 'main'}\tappend console=ttyAMA0 quiet\n".encode()
        self.config = self.put(self.place, self.sample)
        self.base = self.root / self.dtb
        source = run("dtc", "-q", "-I", "dtb", self.own_tree())
        run("dtc", "-q", "-@", "-o", self.base, input=source + DISPLAY % self.soc)
        self.sysfs = self.root / "sys/firmware/devicetree/base"
        self.sysfs.parent.mkdir(parents=True)
        self.boot(fdt.load(self.base))

    def options(self):
        return ["--root", self.root]

    def format(self, disk):
        files = scratch(self.addCleanup)
        shutil.copytree(self.root / "boot", files / "boot")
        run("mke2fs", "-qF", "-t", "ext4", "-d", files, "-E", f"offset={MIB}", disk, "100M")

    def power_on(self, *commands):
        """Makes a disk of boot/, and runs the commands at U-Boot's prompt."""
        disk = self.work / "disk"
        partition = struct.pack("<B3xB3xII", 0x80, self.partition, MIB // 512, 100 * MIB // 512)
        with disk.open("wb") as file:
            file.write(bytes(446) + partition + bytes(48) + b"\x55\xaa")
            file.truncate(128 * MIB)
        self.format(disk)
        qemu = pexpect.spawn("qemu-system-aarch64", [*self.qemu(disk), *self.devices, *HEADLESS],
                             timeout=600, encoding="latin-1")
        qemu.logfile_read = (cache() / f"arm64/u-boot-{self._testMethodName}.log").open("w", 1)
        qemu.delaybeforesend = None
        self.addCleanup(qemu.logfile_read.close)
        self.addCleanup(qemu.close, force=True)
        qemu.expect("stop autoboot")
        qemu.send(" ")
        qemu.expect(PROMPT)
        for command in (*self.setup, *commands):
            self.type(qemu, command)
        return qemu

    def type(self, qemu, command, until=PROMPT):
        # The serial port holds only a few characters.
        for character in command:
            qemu.send(character)
            qemu.expect_exact(character)
        qemu.send("\r")
        qemu.expect(until)
        return qemu.before


class Virt(Emulated):
    soc, suite = "linux,dummy-virt", "trixie"
    machine = ["-machine", "virt", "-cpu", "cortex-a53", "-m", "512M"]
    # This build leaves the address of a loaded tree to the user.
    setup = ("setenv fdt_addr_r 0x48000000", "setenv boot_targets virtio")

    def bios(self):
        package = unpacked(f"u-boot-qemu-{self.suite}", f"u-boot-qemu/{self.suite}")
        return next(package.rglob("qemu_arm64/u-boot.bin"))

    def own_tree(self):
        run("qemu-system-aarch64", *self.machine, "-bios", self.bios(), "-nic", "none",
            "-nographic", "-machine", f"dumpdtb={self.work / 'virt.dtb'}")
        return self.work / "virt.dtb"

    def qemu(self, disk):
        return [*self.machine, "-bios", str(self.bios()), "-serial", "mon:stdio",
                "-drive", f"if=none,id=disk,format=raw,file={disk}",
                "-device", "virtio-blk-device,drive=disk"]

    def add_linux(self):
        # An emulated disk is slow, so all but the kernel's head is at kernel_addr_r already.
        image = next(kernel().rglob("vmlinuz*"))
        self.put("boot/Image", image.read_bytes()[:4096])
        self.devices = ["-device", f"loader,file={image},addr=0x40400000,force-raw=on"]
        self.add_initrd()

    def add_initrd(self, init=INIT):
        files = self.work / "initrd"
        for folder in ("bin", "sys", "dev"):
            (files / folder).mkdir(parents=True, exist_ok=True)
        busybox = unpacked("arm64/busybox", "busybox-static:arm64/bookworm")
        shutil.copy(next(busybox.rglob("bin/busybox")), files / "bin")
        (files / "init").write_text(init)
        (files / "init").chmod(0o755)
        run("sh", "-c", 'find . | cpio -o -H newc -R 0:0 >"$0"', self.root / "boot/initrd",
            cwd=files)

    def running(self, *commands):
        """Boots Linux; returns the panel in its tree."""
        qemu = self.power_on(*commands)
        log = self.type(qemu, "boot", [r"running: \[(.*)\]", PROMPT, "Kernel panic"])
        self.assertEqual(qemu.match_index, 0, log[-3000:])
        qemu.close(force=True)
        return qemu.match[1]
