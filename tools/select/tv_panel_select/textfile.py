# SPDX-License-Identifier: GPL-2.0-only
"""Boot configuration as lines that give back the very bytes they came from."""

import codecs
import contextlib
import difflib
import os
import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from . import Refusal


@dataclass(frozen=True)
class Line:
    text: str
    ending: str = ""  # Empty for a new line, which gets the file's own.


@dataclass(frozen=True)
class TextFile:
    path: Path
    bom: bytes
    lines: list[Line]
    newline: str
    unterminated: bool

    @classmethod
    def read(cls, path: Path) -> "TextFile":
        data = path.read_bytes()
        if b"\0" in data:
            raise Refusal(f"{path} holds NUL bytes, as UTF-16 does, and a boot loader cannot "
                          "read that: save it as UTF-8")
        if re.search(rb"\r[^\r\n]", data):
            raise Refusal(f"{path} ends lines with a bare CR: save it with LF line ends")
        bom = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
        text = data[len(bom):].decode("utf-8", "surrogateescape")
        *parts, rest = re.split(r"(\r*\n)", text)
        lines = [Line(*pair) for pair in zip(parts[::2], parts[1::2])]
        newline = lines[0].ending if lines else "\n"
        return cls(path, bom, lines + [Line(rest)] * bool(rest), newline, bool(rest))

    def with_lines(self, lines: list[Line]) -> "TextFile":
        return replace(self, lines=lines)

    def to_bytes(self) -> bytes:
        parts = [p for line in self.lines for p in (line.text, line.ending or self.newline)]
        text = "".join(parts[:-1] if self.unterminated else parts)
        return self.bom + text.encode("utf-8", "surrogateescape")

    def diff(self, new: "TextFile") -> str:
        before, after = ([line.text for line in file.lines] for file in (self, new))
        return "\n".join(difflib.unified_diff(before, after, str(self.path), str(self.path),
                                              n=2, lineterm=""))


def write(path: Path, data: bytes) -> None:
    """Leaves the old file or the new one whole, even if the disk fills."""
    path = path.resolve()
    temporary = path.with_name(path.name + ".tv-panel.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        # The file may be new, and FAT has neither modes nor owners.
        with contextlib.suppress(OSError):
            shutil.copymode(path, temporary)
            os.chown(temporary, path.stat().st_uid, path.stat().st_gid)
        temporary.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from None
    directory = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(directory)
    finally:
        os.close(directory)
