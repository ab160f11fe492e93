# SPDX-License-Identifier: GPL-2.0-only
"""U-Boot's extlinux.conf.

Only the default entry gets the overlay, so the others stay as a way back. The
overlay lies beside the file, since U-Boot resolves a relative path from there
however the disk is partitioned.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from . import Refusal
from .loader import PREFIX, Loader
from .textfile import Line, TextFile

TREES = ("fdt", "fdtdir", "devicetree", "devicetreedir")
OVERLAYS = ("fdtoverlays", "devicetree-overlay")
# U-Boot ends an entry at the first keyword that is none of these.
IN_ENTRY = ("", "menu", "kernel", "linux", "append", "initrd", "localboot", "ipappend",
            "kaslrseed", *TREES, *OVERLAYS)
OURS = re.compile(rf"[ \t]({PREFIX}[a-z0-9-]+)\.dtbo(?!\S)")


@dataclass
class Entry:
    name: str
    lines: dict[str, int] = field(default_factory=dict)  # The first of each keyword.

    def find(self, keywords: tuple[str, ...]) -> int | None:
        return min((self.lines[word] for word in keywords if word in self.lines), default=None)


def split(line: Line) -> tuple[str, str]:
    """Returns the keyword, empty on a blank line or comment, and its argument."""
    keyword, argument = (line.text.split(None, 1) + ["", ""])[:2]
    return ("", "") if keyword.startswith("#") else (keyword.lower(), argument.strip())


class Extlinux(Loader):
    def __init__(self, path: Path) -> None:
        super().__init__(TextFile.read(path), path.parent)

    def default_entry(self, lines: list[Line]) -> Entry:
        entries: list[Entry] = []
        entry = default = None
        for number, (keyword, argument) in enumerate(map(split, lines)):
            if keyword == "label":
                entry = Entry(argument)
                entries.append(entry)
            elif entry and keyword in IN_ENTRY:
                entry.lines.setdefault(keyword, number)
                if (keyword, argument.lower()) == ("menu", "default"):
                    default = default or entry.name
            else:
                entry = None
                if keyword in ("default", "ontimeout"):
                    default = argument
        if not entries:
            raise Refusal(f"{self.file.path} has no 'label' line, so no entry to change")
        named = [e for e in entries if e.name == default]
        if default and not named and any(split(line)[0] == "include" for line in lines):
            raise Refusal(f"the default entry {default!r} is not in {self.file.path} itself: "
                          "add the overlay to the included file by hand")
        return named[-1] if named else entries[0]

    def selected(self) -> str | None:
        found = (OURS.search(line.text) for line in self.file.lines if split(line)[0] in OVERLAYS)
        return next((match[1] for match in found if match), None)

    def with_overlay(self, name: str, parameters: list[str]) -> list[Line]:
        lines = self.without_overlay()
        entry = self.default_entry(lines)
        tree, overlays = entry.find(TREES), entry.find(OVERLAYS)
        if tree is None:
            raise Refusal(f"entry {entry.name!r} of {self.file.path} has no fdt or fdtdir line, "
                          "and U-Boot applies overlays only to a tree that it loads by one")
        if overlays is None:
            text = lines[tree].text
            indent, keyword = text[:len(text) - len(text.lstrip())], text.split()[0]
            keyword = "FDTOVERLAYS" if keyword.isupper() else "fdtoverlays"
            lines.insert(tree + 1, Line(f"{indent}{keyword} {name}.dtbo"))
            return lines
        text = lines[overlays].text
        if f"/{PREFIX}" in text:
            raise Refusal(f"entry {entry.name!r} of {self.file.path} already loads a panel, and "
                          "not through this command: remove that overlay first")
        end = len(text.rstrip())
        lines[overlays] = replace(lines[overlays], text=f"{text[:end]} {name}.dtbo{text[end:]}")
        return lines

    def without_overlay(self) -> list[Line]:
        lines = []
        for line in self.file.lines:
            if split(line)[0] in OVERLAYS and OURS.search(line.text):
                line = replace(line, text=OURS.sub("", line.text))
                if not split(line)[1]:
                    continue
            lines.append(line)
        return lines

    def generated(self) -> bool:
        return any(line.text.startswith("#") and "u-boot-update" in line.text
                   for line in self.file.lines)

    def notes(self) -> list[str]:
        notes = []
        if self.generated():
            notes.append(f"u-boot-update rewrites {self.file.path}. Kernel upgrades restore the "
                         "panel; if you run it yourself, follow it with tv-panel-select --refresh")
        if "\r" in self.file.newline:
            notes.append(f"{self.file.path} has CRLF line ends, which are kept, but U-Boot may "
                         "read the CR as part of each file name")
        return notes
