# SPDX-License-Identifier: GPL-2.0-only
"""The Raspberry Pi's firmware, under Raspberry Pi OS, Ubuntu and Debian."""

import contextlib
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from .. import Refusal, kernels
from ..changes import Changes
from ..devicetree import Plan, Tree
from ..textfile import TextFile
from . import piclashes
from .base import PREFIX, READY, Boot, Load, Loader, Overlay, leftovers, unused
from .machine import Machine
from .piblock import Block
from .piconfig import Config

# Debian's raspi-firmware writes config.txt anew, and appends this file to it.
DEBIAN_CUSTOM = "etc/default/raspi-firmware-custom"


def dtmerge(tree: Tree, overlay: Overlay) -> Tree:
    """Applies an overlay as the firmware does, which skips one that fails.

    Without Raspberry Pi's dtmerge, one with parameters is left to piclashes.
    """
    with contextlib.suppress(Refusal, OSError):
        if shutil.which("dtmerge"):
            with tempfile.TemporaryDirectory() as work:
                path = Path(work, "tree.dtb")
                path.write_bytes(tree.blob)
                source = str(overlay.path.absolute()) if overlay.path.name else "-"
                if not subprocess.run(["dtmerge", path, path, source, *overlay.parameters],
                                      capture_output=True, check=False).returncode:
                    return Tree.load(path)
        elif not overlay.parameters:
            return tree.apply(overlay.path.read_bytes(), overlay.path.name)
    return tree


class ConfigTxt(Loader):
    takes_parameters = True

    def __init__(self, path: Path, machine: Machine) -> None:
        super().__init__(path, machine)
        file = TextFile.read(path)
        self.config = Config(file, machine.compatibles)
        blocks = [Block(each) for each in self.config.files]
        self.block = next((block for block in blocks if block.exists), blocks[0])
        self.blocks = [self.block]
        self.regenerated = any(line.text.startswith("#") and "/etc/default/raspi-firmware" in
                               line.text for line in file.lines)
        if self.regenerated:
            custom = machine.root / DEBIAN_CUSTOM
            self.blocks.append(Block(TextFile.read(custom) if custom.exists() else
                                     TextFile.parse(custom, b"")))

    def slots(self) -> dict[str, Path]:
        """Returns each os_prefix that may boot, with the directory of its overlays."""
        top, config = self.path.parent, self.config
        running = "".join(self.machine.strings("chosen/os_prefix"))
        shared = config.value("overlay_prefix", "".join(
            self.machine.strings("chosen/overlay_prefix")) or "overlays/").lstrip("/")
        prefixes = [prefix.lstrip("/") for prefix in
                    (config.value("os_prefix", running), *config.values("os_prefix"))]
        # The firmware looks under a prefix only if a README lies among the overlays there.
        return {prefix: top / (prefix + shared if (top / f"{prefix}{shared}README").exists() else
                               shared)
                for number, prefix in enumerate(prefixes)
                if not number or (top / f"{prefix}-").parent.is_dir()}

    def file_in(self, overlays: Path, name: str) -> Path:
        """overlay_prefix may also be the beginning of a file's name."""
        whole = self.config.value("overlay_prefix", "/").endswith("/")
        return overlays / f"{name}.dtbo" if whole else Path(f"{overlays}{name}.dtbo")

    def base(self, prefix: str) -> Path | None:
        top, name = self.path.parent, self.config.value("device_tree")
        if name:
            path = top / (name.lstrip("/") if name.startswith("/") else prefix + name)
            return path if path.is_file() else None
        # The firmware tells apart boards whose files look alike; then the running tree serves.
        with contextlib.suppress(Refusal):
            return self.machine.find_tree((top / f"{prefix}-").parent, "bcm*.dtb")
        return None

    def boots(self) -> list[Boot]:
        others = [overlay for overlay in self.config.overlays() if not (
            overlay.setting.path == self.block.file.path and
            self.block.start <= overlay.setting.number < self.block.stop)]
        for overlay in others:
            if overlay.name.startswith(PREFIX):
                raise Refusal(f"{overlay.setting.path}:{overlay.setting.number + 1} already loads "
                              "a panel, and not through this command: remove that line first")
        release = kernels.next_to_boot(self.machine.root,
                                       self.path.parent / self.config.value("kernel", "kernel"))
        return [Boot(release, self.base(prefix), tuple(
            Overlay(self.file_in(place, overlay.name) if overlay.name else Path(),
                    str(overlay.setting), tuple(map("=".join, overlay.parameters.items())))
            for overlay in others if overlay.setting.certain), place)
            for prefix, place in self.slots().items()]

    def tree(self, boot: Boot) -> Tree:
        if not boot.base:
            return self.machine.running
        tree = Tree.load(boot.base)
        for overlay in boot.overlays:
            if overlay.path.is_file() or overlay.parameters:
                tree = dtmerge(tree, overlay)
        return tree

    def loaded(self) -> str | None:
        loaded = self.block.loaded()
        return loaded[0] if loaded else None

    def adoptable(self) -> tuple[str, list[str]] | None:
        loaded = self.block.loaded()
        return loaded if loaded and re.fullmatch(READY, loaded[0]) else None

    def switched_off(self) -> bool:
        return not self.block.loaded() and (self.block.exists or not self.regenerated)

    def load(self, changes: Changes, load: Load) -> None:
        for boot, data in load.files.items():
            changes.write(self.file_in(boot.place, load.name), data)
        # A renewal keeps parameters that the user has changed in the block.
        kept = self.block.loaded() if self.renewing and self.loaded() == load.name else None
        self.rewrite(changes, [
            block.file if kept and block.exists else
            block.replaced(*kept or (load.name, load.parameters)) for block in self.blocks])
        changes.discard(self.file_in(place, load.name) for place in self.slots().values())

    def unload(self, changes: Changes) -> None:
        self.rewrite(changes, [block.removed() for block in self.blocks])

    def rewrite(self, changes: Changes, files: list[TextFile]) -> None:
        for block, file in zip(self.blocks, files):
            if block is self.block or file.lines:
                changes.edit(block.file, file)
            elif block.exists:
                changes.discard([file.path])
        files += [file for file in self.config.files if file.path != self.block.file.path]
        for place in self.slots().values():
            changes.discard(unused(leftovers(place), files))

    def clashes(self, plan: Plan) -> list[str]:
        return [f"{setting} {what}" for setting, what in
                piclashes.find(self.config, plan.header_gpios, plan.dsi) if setting.certain]

    def notes(self, plan: Plan) -> list[str]:
        notes = [f"if its filter holds, {setting} {what}" for setting, what in
                 piclashes.find(self.config, plan.header_gpios, plan.dsi) if not setting.certain]
        # Mainline's trees have the display pipeline enabled.
        if self.config.value("upstream_kernel") != "1" and not any(
                overlay.name.startswith("vc4-kms-v3d") for overlay in self.config.overlays()):
            notes.append(f"{self.path} has no dtoverlay=vc4-kms-v3d line for this board; the "
                         "display needs one")
        return notes
