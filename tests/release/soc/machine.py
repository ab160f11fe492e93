# SPDX-License-Identifier: GPL-2.0-only
"""Boots a tree on QEMU's imx8mp-evk machine, and keeps QEMU's trace of each register write."""

import os
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from tests.harness.machine import SPLAT
from tests.host import fdt
from tests.host.shell import TOP, cache, need, run
from tests.release.kernels import Stock, arm64
from tests.release.qemu import USERLAND, Initramfs

HERE = Path(__file__).parent
KBUILD = "obj-m := imx-lcdif.o fsl-ldb.o vblank.o\nimx-lcdif-y := lcdif_drv.o lcdif_kms.o\n"
HOST_SOURCES = ("mxsfb/lcdif_drv.c", "mxsfb/lcdif_drv.h", "mxsfb/lcdif_kms.c", "mxsfb/lcdif_regs.h",
                "bridge/fsl-ldb.c")
STOCK = ("fixed", "i2c_imx", "pwm_imx27", "pwm_bl", "panel_lvds")
# Counting instructions keeps the guest's time apart from this machine's load.
QEMU = ["-machine", "imx8mp-evk", "-m", "1G", "-display", "none", "-nic", "none", "-no-reboot",
        "-icount", "shift=0,sleep=off", "-msg", "timestamp=on",
        "-trace", "memory_region_ops_write"]
# Tracing and BTF are slow to start, and drive nothing.
ARGUMENTS = ("panic=-1 loglevel=5 cryptomgr.notests initcall_blacklist=init_kprobes,"
             "trace_eval_init,tracer_init_tracefs,btf_module_init")
# A memory on the third bus stands in for the EVK's PCA6416. After a reset its pins are inputs.
EXPANDER = "at24c-eeprom,bus=i2c-bus.2,address=0x20,address-size=1,rom-size=512,drive=expander"
EXPANDER_PATH = "soc@0/bus@30800000/i2c@30a40000/gpio@20"
# Twice, as QEMU takes the ninth bit of an address from the one before.
EXPANDER_RESET = bytes([0, 0, 0xff, 0xff, 0, 0, 0xff, 0xff]).ljust(256, b"\0") * 2
LOAD = f"""
modprobe -a vblank {' '.join(STOCK)} panel-tv-lvds fsl-ldb imx-lcdif
"""
REPORT = """
sed 's/^/deferred: /' /sys/kernel/debug/devices_deferred
echo the script ended
"""


@dataclass
class Boot:
    console: str
    trace: Path

    def trouble(self) -> str:
        if splat := SPLAT.search(self.console):
            return self.console[splat.start():][:3000]
        return "" if "the script ended" in self.console else f"it hung:\n{self.console[-3000:]}"


def adapt(tree: fdt.Node) -> None:
    """All that the tree loses on its way to QEMU."""
    for node in tree.walk():
        # Debian's kernels have no driver for the interconnect, and its users would wait.
        node.props.pop("interconnects", None)
    if expander := tree.at(EXPANDER_PATH):
        # Nothing pulls its interrupt line up.
        for name in ("interrupts", "interrupts-extended", "interrupt-controller"):
            expander.props.pop(name, None)


class Soc(Initramfs):
    """One of Debian's kernels, with our driver and the two that its configuration leaves out."""

    def __init__(self, add_cleanup: Callable[..., object], name: str) -> None:
        need("gcc", "libc6-dev")
        kernel = Stock(name)
        super().__init__(add_cleanup, kernel, "userland", USERLAND)
        self.qemu = arm64("trixie_qemu") / "qemu-system-aarch64"
        run("cc", "-O2", "-Wall", "-shared", "-fPIC", "-o", self.work / "clock-shim.so",
            HERE / "clock-shim.c")
        drm = kernel.source() / "drivers/gpu/drm"
        self.add_modules(kernel.driver()[0], *kernel.external(
            "soc", KBUILD, [HERE / "vblank.c", *(drm / name for name in HOST_SOURCES)]))
        self.add_stock(*STOCK)
        self.logs = cache() / f"arm64/soc-{zlib.crc32(bytes(TOP)):08x}"
        self.logs.mkdir(exist_ok=True)

    def boot(self, name: str, tree: fdt.Node, script: str) -> Boot:
        console, trace = (self.logs / f"{name}-{self.kernel.name}.{ending}"
                          for ending in ("console", "trace"))
        adapt(tree)
        fdt.save(tree, self.work / "board.dtb")
        (self.work / "expander").write_bytes(EXPANDER_RESET)
        # Boards differ in which of the four UARTs is their console, and some name none.
        named = any("stdout-path" in node.props for node in tree.walk())
        arguments = ARGUMENTS + " console=ttymxc1" * (not named)
        run("timeout", "1200", self.qemu, *QEMU, *self.pack(LOAD + script + REPORT),
            "-dtb", "board.dtb", "-append", arguments, "-D", trace,
            "-chardev", f"file,id=uarts,mux=on,path={str(console).replace(',', ',,')}",
            *["-serial", "chardev:uarts"] * 4,
            "-drive", "if=none,id=expander,format=raw,file=expander", "-device", EXPANDER,
            input="", cwd=self.work, env=os.environ | {"QEMU_PRELOAD": "./clock-shim.so"})
        return Boot(console.read_text(errors="replace"), trace)
