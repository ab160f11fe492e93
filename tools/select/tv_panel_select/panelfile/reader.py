# SPDX-License-Identifier: GPL-2.0-only
"""Finds a panel's file, and makes a Panel of its rows."""

import dataclasses
import functools
import re
import unicodedata
from fractions import Fraction
from pathlib import Path

from .. import Refusal
from .check import faults
from .model import DEFAULT_T8, DEFAULT_VDD_UV, DELAYS, PORCHES, Backlight, Chip, Panel, Rates
from .table import COLOURS, LIGHT_SIGNALS, SIGNALS, Table, nearest
from .text import Row, shown, unquoted

# Beside the package once installed, and one level further up in a checkout.
PLACES = [parent / "panels" for parent in Path(__file__).resolve().parents[2:4]]
DIRECTORY = next((place for place in PLACES if place.is_dir()), PLACES[0])

CHIPS = {"vcom": Chip("vcom", "auo,t320hvn01-vcom", 0x74),
         "memc": Chip("memc", "auo,t315hw02-memc", 0x72)}
DEFAULT_PWM_HZ = 180
# Assumed where the file gives none: few backlights are uniform below this.
DEFAULT_DUTY_PERCENT = 20


def read_compatible(row: Row) -> str:
    compatible = re.sub(r"[ _]", "-", re.sub(r" ?, ?", ",", row.plain()))
    if not re.fullmatch(r"[a-z][a-z0-9-]{0,19},[a-z0-9][a-z0-9+.-]{0,39}", compatible):
        raise row.refusal("write maker,model in letters, digits and dashes, as boe,dv430fhm-nn0 "
                          f"is, not {shown(row.text)}")
    return compatible


def read_label(row: Row) -> str:
    label = unicodedata.normalize("NFC", unquoted(row.text)).replace("\xa0", " ")
    categories = set(map(unicodedata.category, label))
    if "Cs" in categories:
        raise row.refusal("its letters are in an unknown code page: save the file as UTF-8")
    if categories & {"Cc", "Zl", "Zp"}:
        raise row.refusal("it holds a tab or another control character")
    if not 1 <= len(label.encode()) <= 63:
        raise row.refusal(f"it has {len(label.encode())} bytes, and 1 to 63 fit")
    return label


def read_backlight(table: Table) -> Backlight:
    limits, hz = None, Fraction(DEFAULT_PWM_HZ)
    if "backlight-pwm-hz" in table.rows:
        limits = table.span("backlight-pwm-hz")
        middle = hz if limits.min < hz < limits.max else Fraction(limits.min + limits.max, 2)
        hz = table.columns("backlight-pwm-hz")[1] or middle
    period = nearest(10**9 / hz)
    if limits:
        # Rounding, or an untidy typical figure, must not take the PWM outside its limits.
        period = min(max(period, -(-10**9 // limits.max)), 10**9 // limits.min)
    duty = table.least("backlight-min-duty-percent")
    uniform = table.least("backlight-uniform-duty-percent", max(duty, DEFAULT_DUTY_PERCENT))
    if uniform < duty:
        raise table.rows["backlight-uniform-duty-percent"].refusal(
            f"{uniform} is below backlight-min-duty-percent, {duty}")
    for key in ("backlight-supply-to-pwm-ms", "backlight-pwm-off-to-supply-off-ms"):
        if table.least(key) and "backlight-supply-v" not in table.rows:
            raise table.rows[key].refusal("this delay needs a rail to switch: add "
                                          "backlight-supply-v")
    return Backlight(limits, period, duty, uniform, *(table.least(f"backlight-{key}") for key in (
        "supply-v", "supply-to-pwm-ms", "pwm-to-enable-ms", "pwm-off-to-supply-off-ms",
        "fault-settle-ms")))


def read_colours(table: Table) -> tuple[int, ...]:
    given = [key for key in COLOURS if key in table.rows]
    if given and len(given) < len(COLOURS):
        raise table.rows[given[0]].refusal(f"give all of {', '.join(COLOURS)}, or none")
    return tuple(nearest(figure) for key in given for figure in table.exactly(key, 2, "x / y"))


def read_pins(table: Table) -> dict[str, str]:
    pins: dict[str, str] = {}
    users: dict[tuple[bool, int], str] = {}
    for signal in SIGNALS:
        if not (row := table.rows.get(f"pins-{signal}")):
            continue
        groups = re.split(r"[ ,;/]+", re.sub(r" ?(-|~|to) ?", "-", row.plain()))
        for group in groups:
            ends = re.fullmatch(r"([1-9][0-9]{0,2})(?:-([1-9][0-9]{0,2}))?", group)
            if not ends or int(ends[1]) > int(ends[2] or ends[1]):
                raise row.refusal(f"write pin numbers, as 1-5, 9, not {shown(row.text)}")
            for pin in range(int(ends[1]), int(ends[2] or ends[1]) + 1):
                user = users.setdefault((signal in LIGHT_SIGNALS, pin), row.key)
                if user != row.key:
                    raise row.refusal(f"pin {pin} is in {user} too")
        pins[signal] = ", ".join(groups)
    return pins


def read_panel(table: Table) -> Panel:
    rows = table.rows
    links, = table.whole("links", 1, "1 or 2")
    if links > 2:
        raise rows["links"].refusal(f"the driver takes one or two links, not {links}. A link is "
                                    "one clock pair with its four data pairs")
    clock_share = table.share("clock-counts", links, "the clock")
    line_share = table.share("line-counts", links, "a line")
    width, height = table.whole("pixels", 2, "width x height")
    width_mm, height_mm = map(nearest, table.exactly("size-mm", 2, "width x height"))
    bands = re.split(r",? ?(?:or|and) ?", rows["frame-rate-hz"].plain())
    level = rows["format-pin-for-jeida"].choice("low", "high", "none") \
        if "format-pin-for-jeida" in rows else "none"
    deep = "jeida-30" in rows and rows["jeida-30"].choice("yes", "no") == "yes"
    rates = Rates(table.range("clock-mhz", clock_share),
                  tuple(sorted(table.span("frame-rate-hz", band) for band in bands)),
                  table.span("line-rate-khz") if "line-rate-khz" in rows else None)
    panel = Panel(
        stated=rates,
        compatible=read_compatible(rows["compatible"]), label=read_label(rows["label"]),
        builtin=False, links=links, width=width, height=height,
        width_mm=width_mm, height_mm=height_mm,
        link_clock_hz=table.range("clock-mhz", clock_share),
        line_clocks=table.range("line-clocks", line_share),
        frame_lines=table.range("frame-lines"),
        frame_rate_millihertz=tuple(sorted(table.span("frame-rate-hz", band) for band in bands)),
        line_rate_hz=table.span("line-rate-khz") if "line-rate-khz" in rows else None,
        porches={key: table.range(key, line_share if key.startswith("h") else 1)
                 for key in PORCHES if key in rows},
        delays={t: table.window(f"{name}-ms") if f"{name}-ms" in rows else DEFAULT_T8
                for t, name in DELAYS.items()},
        vdd_uv=table.range("vdd-v") if "vdd-v" in rows else DEFAULT_VDD_UV,
        jeida_select_level={"low": 0, "high": 1}.get(level),
        mappings=("vesa-24", "jeida-24") + ("jeida-30",) * deep,
        backlight=read_backlight(table), chromaticity=read_colours(table),
        chip=CHIPS[rows["chip"].choice(*CHIPS)] if "chip" in rows else None,
        hours_a_day=table.least("hours-a-day") or None, pins=read_pins(table))
    for key, reason in faults(panel):
        raise rows[key].refusal(reason)
    return panel


@functools.cache
def builtin() -> dict[str, Panel]:
    """Returns the panels that the driver knows, by name."""
    panels = [dataclasses.replace(read_panel(Table(path)), builtin=True)
              for path in sorted(DIRECTORY.glob("builtin/*.ini"))]
    if not panels:
        raise Refusal(f"{DIRECTORY / 'builtin'} has no panel files: reinstall")
    return {panel.name: panel for panel in panels}


def load(path: Path) -> Panel:
    """Reads a panel file. An unchanged copy of a built-in one gives that panel."""
    try:
        table = Table(path)
    except OSError as error:
        raise Refusal(f"{path}: {error.strerror}") from None
    panel = read_panel(table)
    for known in builtin().values():
        if dataclasses.replace(panel, builtin=True) == known:
            return known
        if panel.compatible == known.compatible:
            raise table.rows["compatible"].refusal(
                f"{known.compatible} is built in, with other figures than these: choose another "
                "model name")
    if panel.chip:
        raise table.rows["chip"].refusal("only a built-in panel can have one: remove this row")
    return panel


def find(typed: str) -> Panel:
    """Takes a built-in panel's name in any usual spelling, or the path of a panel file."""
    def squeezed(text: str) -> str:
        return re.sub(r"[\s,._-]", "", text.lower())

    makers = "|".join(panel.compatible.partition(",")[0] for panel in builtin().values())
    model = re.sub(f"^({makers})", "", squeezed(typed))
    for panel in builtin().values():
        if model in (squeezed(panel.name), squeezed(panel.label)):
            return panel
    if "/" in typed or typed.lower().endswith(".ini") or (len(typed) < 64 and
                                                          Path(typed).is_file()):
        return load(Path(typed))
    raise Refusal(f"unknown panel {typed!r}; choose from {', '.join(builtin())}, or describe "
                  f"yours in a copy of {DIRECTORY / 'template.ini'}")
