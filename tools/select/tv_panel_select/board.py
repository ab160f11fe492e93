# SPDX-License-Identifier: GPL-2.0-only
"""The running board: which it is, and whether an overlay fits its device tree."""

import os
import subprocess
import tempfile
from pathlib import Path

from . import Refusal

HOSTS = {
    "fsl,imx8mp-evk": "imx8mp-evk",
    "toradex,verdin-imx8mm": "verdin-imx8mm",
    "raspberrypi,4-compute-module": "rpi-cm4",
    "raspberrypi,5-compute-module": "rpi5",
    "raspberrypi,5-model-b": "rpi5",
}


def tool(*command: str | Path) -> "subprocess.CompletedProcess[str]":
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace",
                              check=False)
    except FileNotFoundError:
        raise Refusal(f"{command[0]} is missing: install device-tree-compiler") from None


def property_names(overlay: Path, node: str) -> list[str]:
    return tool("fdtget", "--properties", overlay, node).stdout.split()


class Board:
    def __init__(self, root: Path) -> None:
        self.tree = root / "sys/firmware/devicetree/base"

    def strings(self, name: str) -> list[str]:
        try:
            return [os.fsdecode(s) for s in (self.tree / name).read_bytes().split(b"\0") if s]
        except FileNotFoundError:
            return []

    def is_known(self) -> bool:
        return any(compatible in HOSTS for compatible in self.strings("compatible"))

    def host(self) -> str:
        """Returns the board's part in the names of overlays."""
        compatibles = self.strings("compatible")
        if not compatibles:
            raise Refusal(f"this machine has no device tree at {self.tree}: "
                          "run this on the board that drives the panel")
        for compatible in compatibles:
            if compatible in HOSTS:
                return HOSTS[compatible]
        raise Refusal(f"there are no overlays for this board ({', '.join(compatibles)}). "
                      f"Known boards: {', '.join(HOSTS)}. boards.md in the manual tells how "
                      "to port one")

    def check(self, overlay: Path) -> None:
        """Refuses an overlay that the boot loader could not apply."""
        symbols = self.tree / "__symbols__"
        if not symbols.is_dir():
            raise Refusal("the running device tree has no __symbols__ node, so no overlay can "
                          "apply. Boot one built with symbols: make DTC_FLAGS=-@ dtbs")
        missing = [label for label in sorted(property_names(overlay, "/__fixups__"))
                   if not (symbols / label).exists()]
        if missing:
            raise Refusal(f"the running device tree lacks labels that {overlay.name} needs: "
                          f"{', '.join(missing)}. boards.md in the manual lists the trees "
                          "that have them")
        with tempfile.TemporaryDirectory() as work:
            base = Path(work, "base.dtb")
            # Forced, since real trees often fail some of dtc's checks.
            done = tool("dtc", "-qqq", "-f", "-I", "fs", "-O", "dtb", "-o", base, self.tree)
            if done.returncode:
                raise Refusal(f"cannot read {self.tree}: {done.stderr.strip()}")
            done = tool("fdtoverlay", "-i", base, "-o", Path(work, "merged.dtb"), overlay)
            if done.returncode:
                raise Refusal(f"{overlay} does not apply to the running device tree: "
                              f"{done.stderr.strip()}")
