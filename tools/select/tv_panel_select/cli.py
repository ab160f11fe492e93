# SPDX-License-Identifier: GPL-2.0-only
"""The command line, and the order in which files change."""

import argparse
import io
import re
import sys
from pathlib import Path

from . import Refusal, parameters, textfile
from .board import Board, property_names
from .configtxt import ConfigTxt
from .extlinux import Extlinux
from .loader import PREFIX, Loader
from .textfile import Line

PROGRAM = "tv-panel-select"
EXIT_REFUSED, EXIT_BY_HAND = 1, 3
CONFIG_TXT = ("boot/firmware/config.txt", "boot/config.txt")
EXTLINUX_CONF = ("boot/extlinux/extlinux.conf", "extlinux/extlinux.conf")
# The datasheets' names, where they are longer than ours.
ALIASES = {"t320hvn01-2": "t320hvn01", "p320hvn01-0": "p320hvn01"}
IMPOSSIBLE = {
    ("rpi-cm4", "t315hw02-v6"): "the CM4's DSI makes 62.5 or 83.3 MHz per link, and the "
                                "T315HW02 needs 70.875 to 76",
}
STEPS = """\
Found no {known}, so nothing was changed. The overlay fits this board. To load it:
1. Copy {overlay} to the boot partition.
2. Have the boot loader apply it.
   Raspberry Pi: put it in overlays/, and add to config.txt: dtoverlay={line}
   Toradex images: put it in overlays/, and add {name} to fdt_overlays in overlays.txt.
   A U-Boot script, after it loads the tree: fdt addr ${{fdt_addr_r}}; fdt resize 8192;
     load {name} to a free address; fdt apply that address.
   Any other: fdtoverlay -i BOARD.dtb -o NEW.dtb {name}, and boot NEW.dtb.
3. Reboot."""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, description="Select a TV panel in this board's boot configuration. "
        "With no panel, list those that the board can drive.")
    parser.add_argument("panel", nargs="?", help="for example p320hvn01")
    parser.add_argument("parameters", nargs="*", default=[], metavar="NAME[=VALUE]",
                        help="overlay parameters (Raspberry Pi only)")
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--undo", action="store_true", help="remove the selection")
    action.add_argument("--refresh", action="store_true",
                        help="renew the selection after an upgrade")
    parser.add_argument("-n", "--dry-run", action="store_true", help="only show the change")
    parser.add_argument("--config", type=Path, metavar="FILE",
                        help="the config.txt or extlinux.conf to change")
    parser.add_argument("--overlays", type=Path, metavar="DIR", help="where the overlays are",
                        default=Path(__file__).resolve().parents[1] / "overlays")
    parser.add_argument("--root", type=Path, metavar="DIR", default=Path("/"),
                        help="look for sys/ and boot/ under DIR")
    args = parser.parse_intermixed_args()
    if args.panel is not None and (args.undo or args.refresh):
        parser.error("--undo and --refresh take no panel")
    return args


class Command:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.board = Board(args.root)
        self.host = self.board.host()
        self.stem = f"{PREFIX}{self.host}-"
        self.is_pi = self.host.startswith("rpi")
        self.known = " or ".join(f"/{p}" for p in (CONFIG_TXT if self.is_pi else EXTLINUX_CONF))

    def loader(self) -> Loader | None:
        places = [self.args.root / p for p in (CONFIG_TXT if self.is_pi else EXTLINUX_CONF)]
        path = self.args.config or next((place for place in places if place.exists()), None)
        if not path:
            return None
        return ConfigTxt(path, self.board) if self.is_pi else Extlinux(path)

    def panels(self) -> dict[str, Path]:
        paths = sorted(self.args.overlays.glob(f"{self.stem}*.dtbo"))
        if not paths:
            raise Refusal(f"{self.args.overlays} has no overlays for {self.host}: reinstall, or "
                          "in a checkout run 'make overlays' and give --overlays out/overlays")
        return {path.stem.removeprefix(self.stem): path for path in paths}

    def overlay(self, typed: str) -> Path:
        name = re.sub(r"[ ._]", "-", re.sub(r"^(auo|innolux)[, ]", "", typed.strip().lower()))
        name = ALIASES.get(name, name)
        if (self.host, name) in IMPOSSIBLE:
            raise Refusal(f"this board cannot drive {name}: {IMPOSSIBLE[self.host, name]}")
        panels = self.panels()
        if name not in panels:
            raise Refusal(f"unknown panel {typed!r}; choose from {', '.join(panels)}")
        return panels[name]

    def show(self) -> int:
        loader, panels = self.loader(), self.panels()
        selected = loader and loader.selected()
        print(f"Panels for {self.host}:")
        for name, path in panels.items():
            print(f"  {name}" + (" (selected)" if path.stem == selected else ""))
        return 0

    def select(self) -> int:
        overlay = self.overlay(self.args.panel)
        self.board.check(overlay)
        words = parameters.check(self.args.parameters, property_names(overlay, "/__overrides__"))
        loader = self.loader()
        if not loader:
            print(STEPS.format(known=self.known, overlay=overlay, name=overlay.name,
                               line=",".join([overlay.stem, *words])))
            return EXIT_BY_HAND
        self.change(loader, loader.with_overlay(overlay.stem, words), overlay)
        for note in loader.notes():
            print(f"{PROGRAM}: note: {note}", file=sys.stderr)
        return 0

    def undo(self) -> int:
        loader = self.loader()
        if not loader:
            raise Refusal(f"found no {self.known}; --config names another file")
        self.change(loader, loader.without_overlay(), None)
        return 0

    def refresh(self) -> int:
        loader = self.loader()
        if not loader:
            return 0
        name, lines = loader.selected(), loader.file.lines
        if not name and loader.generated():
            # The file has forgotten the selection, but the overlay's copy has not.
            name = next((path.stem for path in self.copies(loader)), None)
            if name:
                lines = loader.with_overlay(name, [])
        if name:
            overlay = self.overlay(name.removeprefix(self.stem))
            self.board.check(overlay)
            self.change(loader, lines, overlay)
        return 0

    def copies(self, loader: Loader) -> list[Path]:
        """Returns the overlays that an earlier run put on the boot partition."""
        if loader.generated():
            return sorted(loader.overlay_directory.glob(f"{self.stem}*.dtbo"))
        name = loader.selected()
        return [loader.copy_of(name)] if name and loader.copy_of(name).exists() else []

    def change(self, loader: Loader, lines: list[Line], overlay: Path | None) -> None:
        """At every step, the configuration names only overlays that exist."""
        old, new = loader.file, loader.file.with_lines(lines)
        copy = loader.copy_of(overlay.stem) if overlay else None
        stale = [path for path in self.copies(loader) if path != copy]
        writes: list[tuple[str, Path, bytes]] = []
        if overlay and copy and not (copy.exists() and copy.read_bytes() == overlay.read_bytes()):
            writes.append(("Overlay", copy, overlay.read_bytes()))
        if old.diff(new):
            print(old.diff(new))
            backup = old.path.with_name(old.path.name + ".tv-panel.bak")
            # Changing panels must not replace the backup of the user's own file.
            if not loader.selected() or not backup.exists():
                writes.append(("Backup", backup, old.to_bytes()))
            writes.append(("Changed", old.path, new.to_bytes()))

        if not writes and not stale:
            print(f"Nothing to change in {old.path}.")
        elif self.args.dry_run:
            print("Dry run: nothing was written.")
        else:
            for what, path, data in writes:
                path.parent.mkdir(parents=True, exist_ok=True)
                textfile.write(path, data)
                print(f"{what}: {path}")
            for path in stale:
                path.unlink()
                print(f"Removed: {path}")
            print("Reboot to apply it.")


def main() -> int:
    args = parse_arguments()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # The diff quotes the user's lines, in whatever encoding they are.
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        # Upgrades refresh on any machine, and an unknown one has nothing selected.
        if args.refresh and not Board(args.root).is_known():
            return 0
        command = Command(args)
        if args.undo:
            return command.undo()
        if args.refresh:
            return command.refresh()
        return command.show() if args.panel is None else command.select()
    except Refusal as refusal:
        message = str(refusal)
    except OSError as error:
        hint = "; run it with sudo" if isinstance(error, PermissionError) else ""
        message = f"{error.filename}: {error.strerror}{hint}" if error.filename else str(error)
    print(f"{PROGRAM}: {message}", file=sys.stderr)
    return EXIT_REFUSED
