# SPDX-License-Identifier: GPL-2.0-only
"""The rows that a panel file may have, and the forms that their figures take."""

import math
from fractions import Fraction
from pathlib import Path

from .. import Refusal
from .model import DELAYS, PORCHES, Range, Span, Window
from .text import VERSION_KEY, Unit, read_rows, shown

PAIRS = ("data0", "data1", "data2", "clock", "data3", "data4")
PANEL_SIGNALS = ("vdd", "ground", *(f"link{n}-{pair}" for n in (1, 2) for pair in PAIRS),
                 "format", "scl", "sda", "wp", "memc")
LIGHT_SIGNALS = tuple(f"backlight-{s}" for s in ("supply", "ground", "fault", "enable", "pwm"))
SIGNALS = PANEL_SIGNALS + LIGHT_SIGNALS
COLOURS = ("red-xy", "green-xy", "blue-xy", "white-xy")

MS = Unit("ms", 1000, 0, 10_000)
UNITS = {
    "links": Unit("", 1, 1, 16),
    "pixels": Unit("pixels", 1, 64, 4095),
    "size-mm": Unit("mm", 1, 1, 2550),
    "hours-a-day": Unit("h", 1, 1, 24),
    "vdd-v": Unit("V", 10**6, 1.8, 24),
    # These two have room for a whole-line figure; the checks hold each link to its limit.
    "clock-mhz": Unit("MHz", 10**6, 10, 400),
    "line-clocks": Unit("clocks", 1, 32, 16382),
    "frame-lines": Unit("lines", 1, 64, 8191),
    "frame-rate-hz": Unit("Hz", 1000, 10, 250),
    "line-rate-khz": Unit("kHz", 1000, 1, 999),
    **{name: Unit(name.rpartition("-")[2], 1, 0, 4095) for name in PORCHES},
    **{f"{name}-ms": MS for name in DELAYS.values()},
    "backlight-supply-v": Unit("V", 10**6, 1, 400),
    "backlight-pwm-hz": Unit("Hz", 1, 10, 1_000_000),
    "backlight-min-duty-percent": Unit("%", 1, 0, 99),
    "backlight-uniform-duty-percent": Unit("%", 1, 0, 99),
    "backlight-supply-to-pwm-ms": MS,
    "backlight-pwm-to-enable-ms": MS,
    "backlight-pwm-off-to-supply-off-ms": MS,
    "backlight-fault-settle-ms": Unit("ms", 1, 1, 10_000),
    **{name: Unit("", 10_000, 0.0001, 0.9999) for name in COLOURS},
}
LONG_DELAYS = ("video-to-light-ms", "power-off-to-on-ms")
KEYS = (VERSION_KEY, "compatible", "label", "format-pin-for-jeida", "clock-counts", "line-counts",
        "jeida-30", "chip", *UNITS, *(f"pins-{signal}" for signal in SIGNALS))
REQUIRED = (VERSION_KEY, "compatible", "label", "pixels", "size-mm", "links", "clock-mhz",
            "line-clocks", "frame-lines", "frame-rate-hz",
            *(f"{name}-ms" for t, name in DELAYS.items() if t != "t8"))
HINTS = {f"t{n}": "makers number their delays differently, so rows are named by their two edges, "
                  "as power-to-video-ms is" for n in range(1, 12)}


def nearest(value: Fraction) -> int:
    return math.floor(value + Fraction(1, 2))


class Table:
    """The rows of one file, read in the device tree's units. Limits round inwards."""

    def __init__(self, path: Path) -> None:
        self.rows = read_rows(path, KEYS, HINTS)
        missing = [key for key in REQUIRED if key not in self.rows]
        if len(missing) == len(REQUIRED):
            raise Refusal(f"{path} has no rows: start from template.ini")
        if missing:
            raise Refusal(f"{path}: missing or empty: {', '.join(missing)}")

    def exactly(self, key: str, count: int, form: str) -> list[Fraction]:
        figures = self.rows[key].figures(UNITS[key])
        if len(figures) != count or None in figures:
            raise self.rows[key].refusal(f"write {form}, not {shown(self.rows[key].text)}")
        return [figure for figure in figures if figure is not None]

    def whole(self, key: str, count: int, form: str) -> list[int]:
        figures = self.exactly(key, count, form)
        if any(figure.denominator != 1 for figure in figures):
            raise self.rows[key].refusal(f"{shown(self.rows[key].text)} is not whole")
        return [int(figure) for figure in figures]

    def least(self, key: str, default: int = 0) -> int:
        return math.ceil(self.exactly(key, 1, "one figure")[0]) if key in self.rows else default

    def columns(self, key: str, part: str | None = None) -> list[Fraction | None]:
        """Returns min, typical and max, from one, two or three figures."""
        row = self.rows[key]
        figures = row.figures(UNITS[key], part)
        given = [figure for figure in figures if figure is not None]
        if not given or len(figures) > 3:
            raise row.refusal(f"write min / typical / max, not {shown(row.text)}")
        if len(figures) < 3:
            figures = [figures[0], None, figures[1] if len(figures) == 2 else None]
        # Real tables put a typical figure outside its limits, which costs only the typical mode.
        if figures[0] is not None and figures[2] is not None and figures[0] > figures[2]:
            raise row.refusal(f"in {shown(row.text)} the min is above the max")
        return figures

    def range(self, key: str, share: int = 1) -> Range:
        low, typical, high = self.columns(key)
        if low is None or typical is None or high is None:
            raise self.rows[key].refusal("write all three of min / typical / max; where the "
                                         "datasheet leaves a limit out, repeat the typical figure")
        least, most = math.ceil(low / share), math.floor(high / share)
        if max(least, 1) > most:
            raise self.rows[key].refusal("no whole figure above 0 lies within these"
                                         + " for each link" * (share > 1))
        return Range(least, nearest(typical / share), most)

    def span(self, key: str, part: str | None = None) -> Span:
        low, _, high = self.columns(key, part)
        if low is None or high is None or math.ceil(low) > high:
            raise self.rows[key].refusal(f"write min to max, not {shown(self.rows[key].text)}")
        return Span(math.ceil(low), math.floor(high))

    def window(self, key: str) -> Window:
        low, typical, high = self.columns(key)
        if low is None and typical is not None:
            raise self.rows[key].refusal("the min is missing; write 0 if there is none")
        # Some tables give the long delays in seconds, beside the others in ms.
        if key in LONG_DELAYS and low and low < 10_000 and "ms" not in self.rows[key].plain():
            raise self.rows[key].refusal(f"{float(low) / 1000:g} looks like seconds: write "
                                         f"{float(low):g}, or add 'ms' if it is right")
        window = Window(math.ceil(low or 0), None if high is None else math.floor(high))
        if window.max is not None and window.max < max(window.min, 1):
            raise self.rows[key].refusal("the max leaves no time; without a max, write the min "
                                         "alone")
        return window

    def share(self, key: str, links: int, what: str) -> int:
        """Returns how many links a figure counts."""
        if key in self.rows:
            return links if self.rows[key].choice("per-link", "whole-line") != "per-link" else 1
        if links > 1:
            raise self.rows["links"].refusal(f"with two links, say how the datasheet counts {what}"
                                             f": {key} = per-link, or {key} = whole-line")
        return 1
