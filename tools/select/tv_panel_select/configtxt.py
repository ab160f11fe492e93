# SPDX-License-Identifier: GPL-2.0-only
"""The Raspberry Pi's config.txt, in which the selection is one marked block."""

import re
from pathlib import Path

from . import Refusal
from .board import Board
from .loader import PREFIX, Loader
from .textfile import Line, TextFile

BEGIN = "# tv-panel-select: begin"
END = "# tv-panel-select: end"
OURS = re.compile(rf"dtoverlay\s*=\s*({PREFIX}[a-z0-9-]+)")


class ConfigTxt(Loader):
    def __init__(self, path: Path, board: Board) -> None:
        # The firmware looks under os_prefix only if a README lies among the overlays there.
        shared = "".join(board.strings("chosen/overlay_prefix")) or "overlays/"
        prefixed = "".join(board.strings("chosen/os_prefix")).lstrip("/") + shared
        self.prefix = prefixed if (path.parent / f"{prefixed}README").exists() else shared
        super().__init__(TextFile.read(path), path.parent)
        self.texts = [line.text.strip() for line in self.file.lines]
        self.start, self.stop = self.find_block()

    def find_block(self) -> tuple[int, int]:
        """With no block, returns the empty one at the end."""
        marks = [n for n, text in enumerate(self.texts) if text in (BEGIN, END)]
        if not marks:
            return len(self.texts), len(self.texts)
        if [self.texts[n] for n in marks] != [BEGIN, END]:
            raise Refusal(f"{self.file.path}:{marks[0] + 1}: expected one {BEGIN!r} line and "
                          f"then one {END!r} line: mend or delete the block")
        for number in range(marks[0] + 1, marks[1]):
            text = self.texts[number]
            if not (OURS.match(text) or re.fullmatch(r"|\[all\]|dtoverlay=|dtparam=.*", text)):
                raise Refusal(f"{self.file.path}:{number + 1}: {text!r} would be lost: move it "
                              "out of the tv-panel-select block")
        return marks[0], marks[1] + 1

    def copy_of(self, name: str) -> Path:
        return self.overlay_directory / f"{self.prefix.lstrip('/')}{name}.dtbo"

    def selected(self) -> str | None:
        return next((m[1] for m in map(OURS.match, self.texts[self.start:self.stop]) if m), None)

    def with_overlay(self, name: str, parameters: list[str]) -> list[Line]:
        for number, text in enumerate(self.texts):
            if OURS.match(text) and not self.start <= number < self.stop:
                raise Refusal(f"{self.file.path}:{number + 1} already loads a panel, and not "
                              "through this command: remove that line first")
        # A line holds only 98 characters, so each parameter has its own. The empty
        # dtoverlay= keeps the user's later dtparam lines away from our overlay.
        block = [BEGIN, "[all]", f"dtoverlay={name}", *(f"dtparam={p}" for p in parameters),
                 "dtoverlay=", END]
        return self.splice(block)

    def without_overlay(self) -> list[Line]:
        # Settings added below the block rely on its [all].
        filters = [text for text in self.texts[:self.start] if text.startswith("[")]
        below = [text for text in self.texts[self.stop:] if text and not text.startswith("#")]
        relied_on = below and not below[0].startswith("[") and filters[-1:] not in ([], ["[all]"])
        return self.splice(["[all]"] if relied_on else [])

    def splice(self, block: list[str]) -> list[Line]:
        lines = self.file.lines
        return lines[:self.start] + [Line(text) for text in block] + lines[self.stop:]

    def notes(self) -> list[str]:
        if any(re.match(r"dtoverlay\s*=\s*vc4-kms-v3d", text) for text in self.texts):
            return []
        return [f"{self.file.path} has no dtoverlay=vc4-kms-v3d line; the display needs one"]
