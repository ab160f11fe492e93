# SPDX-License-Identifier: GPL-2.0-only
"""A panel file's rows and figures, as people type and save them."""

import codecs
import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from .. import Refusal

MAX_BYTES = 64 * 1024
VERSION_KEY, VERSION = "format-version", "1"
# UTF-32's marks come first, since one of them begins as UTF-16's does.
MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-")
QUOTES = ('""', "''", "\u201c\u201d", "\u2018\u2019", "\u201e\u201c")
NUMBER = r"[0-9]{1,12}(?:[.,][0-9]{1,9})?|\.[0-9]{1,9}"


@dataclass(frozen=True)
class Unit:
    name: str
    scale: int  # To the device tree's unit.
    low: float
    high: float


@dataclass(frozen=True)
class Row:
    path: Path
    line: int
    key: str
    text: str

    def refusal(self, reason: str) -> Refusal:
        return Refusal(f"{self.path}:{self.line}: {self.key}: {reason}")

    def plain(self) -> str:
        """Returns the value without its comment, in lower case and ordinary characters."""
        text = unicodedata.normalize("NFKC", self.text).translate(DASHES).lower()
        return " ".join(unquoted(re.split(r"#|;(?!\s*[0-9])", text)[0].strip()).split())

    def choice(self, *choices: str) -> str:
        word = dashed(self.plain())
        if word not in choices:
            raise self.refusal(f"write {' or '.join(choices)}, not {shown(self.text)}")
        return word

    def figures(self, unit: Unit, part: str | None = None) -> list[Fraction | None]:
        """Returns the figures in the device tree's unit, and None for a dash."""
        text = self.plain() if part is None else part
        if re.search(r"(?<![0-9a-z])-\.?[0-9]", text):
            raise self.refusal(f"{shown(self.text)} holds a negative figure")
        if re.search(r"[0-9][.,][0-9]+[.,][0-9]", text):
            raise self.refusal(f"cannot tell the figures of {shown(self.text)} apart: put / "
                               "between them, and no mark between thousands")
        if re.search(r"(?<![0-9.,])[0-9] [0-9]{3}(?![0-9.,])", text) and unit.name == "ms":
            raise self.refusal(f"{shown(self.text)} may be one figure or two: leave the space "
                               "out, or put 'to' between them")
        figures: list[Fraction | None] = []
        for word in re.findall(rf"\.\.+|{NUMBER}|-+|[^\W0-9]+|\S", text):
            if re.fullmatch(NUMBER, word):
                figures.append(self.number(word, unit) * unit.scale)
            elif word.startswith("-"):
                figures.append(None)
            elif not re.fullmatch(r'to|x|\.\.+|[/|,;~+*"\u00d7]', word) and \
                    word != unit.name.lower():
                raise self.refusal(f"cannot read {shown(word)}: this row takes figures"
                                   + f" in {unit.name}" * bool(unit.name))
        return figures

    def number(self, word: str, unit: Unit) -> Fraction:
        readings = [Fraction(word.replace(",", "."))]
        if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", word):
            readings.append(readings[0] * 1000)
        possible = [value for value in readings if unit.low <= float(value) <= unit.high]
        # A delay that is misread by a thousand times does harm, so none is guessed.
        if len(possible) > 1 or (len(readings) > 1 and unit.name == "ms"):
            raise self.refusal(f"{word} may be a fraction or thousands: write {readings[1]}, or "
                               f"{word.replace(',', '.')}0 for the fraction")
        if not possible:
            raise self.refusal(f"{word} is outside {unit.low:g} to {unit.high:g} {unit.name}"
                               .rstrip())
        return possible[0]


def shown(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "...")


def unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in QUOTES else text


def dashed(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).translate(DASHES).lower()
    return re.sub(r"[\s_-]+", "-", text.strip())


def decode(path: Path) -> str:
    """Bytes that are not UTF-8 become surrogates: they do no harm in a comment."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Refusal(f"{path} is over {MAX_BYTES // 1024} KiB, so it is no panel file")
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if not encoding and re.match(rb"([^\0]\0){8}|(\0[^\0]){8}", data):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except UnicodeError:
        raise Refusal(f"{path} is damaged {encoding}: save it as UTF-8") from None
    # DOS editors end a file with Ctrl-Z.
    text = text.rstrip("\x1a")
    if "\0" in text or text.startswith(("%PDF", "{\\rtf")):
        raise Refusal(f"{path} is not plain text: copy template.ini and type the figures into it")
    return text


def read_rows(path: Path, keys: Collection[str], hints: Mapping[str, str]) -> dict[str, Row]:
    """Returns the rows that have a value. Headings only guide the reader."""
    rows: list[Row] = []
    for number, line in enumerate(re.split(r"\r*\n|\r", decode(path)), 1):
        line = re.sub(r"^[\s\ufeff\u200b]+", "", line).rstrip()
        if re.fullmatch(r"|[#;].*|\[[^]=]*\]\s*([#;].*)?", line):
            continue
        parts = re.split(r"[=:\uff1d]", line, maxsplit=1)
        key = dashed(re.sub(r"[()]", " ", parts[0])) if len(parts) == 2 else ""
        rows.append(Row(path, number, key, parts[-1].strip()))

    # Before the keys, which another version may spell otherwise.
    for row in rows:
        if row.key == VERSION_KEY and row.plain() not in ("", VERSION):
            raise row.refusal(f"this program reads version {VERSION}, not {shown(row.text)}")

    found: dict[str, Row] = {}
    for row in rows:
        if not row.key:
            raise Refusal(f"{path}:{row.line}: {shown(row.text)} is not 'name = value'; "
                          "a comment starts with #")
        if row.key not in keys:
            near = [key for key in keys if key.rpartition("-")[0] == row.key] or \
                difflib.get_close_matches(row.key[:80], keys, 1)
            hint = hints.get(row.key.removesuffix("-ms")) or (
                f"did you mean {' or '.join(near)}?" if near else "template.ini has them all")
            raise Refusal(f"{path}:{row.line}: there is no row {shown(row.key)}; {hint}")
        if not row.text:
            continue
        if row.key in found:
            raise row.refusal(f"line {found[row.key].line} has given this row already")
        if row.key == "label" or row.plain():
            found[row.key] = row
    return found
