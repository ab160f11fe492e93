# SPDX-License-Identifier: GPL-2.0-only
"""What a row's name that does not exist may have meant."""

import difflib
import re
from collections.abc import Collection

UNIT_WORDS = {"ms", "us", "s", "hz", "khz", "mhz", "v", "mv", "mm", "cm", "percent"}
LIMIT_WORDS = {"min", "max", "minimum", "maximum", "typ", "typical"}
OTHER_NAMES = {
    "vcc": "vdd-v", "voltage": "vdd-v", "resolution": "pixels", "data-mapping": "mapping",
    "refresh-rate": "frame-rate-hz", "pixel-clock": "clock-mhz",
    **{f"{name}-active": f"{name}-polarity" for name in ("hsync", "vsync", "de")}}


def stem(name: str) -> list[str]:
    return [word for word in name.split("-") if word not in UNIT_WORDS]


def likely(name: str, keys: Collection[str]) -> list[str]:
    """Returns the rows that differ from a name only in their unit, their dashes or one typo."""
    typed = stem(name)
    # A real word in the wrong place is another meaning: max for min, or hsync for vsync.
    real = {word for key in keys for word in key.split("-")} | LIMIT_WORDS

    def is_typo(key: str) -> bool:
        changed = [pair for pair in zip(typed, stem(key)) if pair[0] != pair[1]]
        if len(typed) != len(stem(key)) or len(changed) != 1:
            return False
        word, right = changed[0]
        return word not in real and right not in LIMIT_WORDS and \
            re.sub(r"\D", "", word) == re.sub(r"\D", "", right) and \
            difflib.SequenceMatcher(None, word[:40], right).ratio() >= 0.75

    if other := OTHER_NAMES.get("-".join(typed)):
        return [other]
    return [key for key in keys if "".join(stem(key)) == "".join(typed) or
            key.replace("-", "") == name.replace("-", "")] or list(filter(is_typo, keys))


def advice(name: str, keys: Collection[str]) -> str:
    if re.fullmatch(r"t[0-9]+", "-".join(stem(name))):
        return ("makers number their delays differently, so rows are named by their two edges, "
                "as power-to-video-ms is")
    if near := likely(name, keys):
        unit = name.rpartition("-")[2]
        return f"did you mean {' or '.join(near)}?" + " Then write the unit beside the figure" * (
            unit in UNIT_WORDS and not near[0].endswith(f"-{unit}"))
    if LIMIT_WORDS & set(stem(name)):
        return "a min and its max share one row, as 10 to 50; template.ini has all the rows"
    return "template.ini has them all"
