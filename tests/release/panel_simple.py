# SPDX-License-Identifier: GPL-2.0-only
"""Types the LVDS entries of a kernel's panel-simple.c into panel files, as a user would."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

MAPPINGS = {"RGB666_1X7X3_SPWG": "jeida-18", "RGB888_1X7X4_SPWG": "vesa-24",
            "RGB888_1X7X4_JEIDA": "jeida-24"}
PARTS = ("front_porch", "sync_len", "back_porch")
# The kernel does not record the links. Assumed: a faster panel has two.
ONE_LINK_HZ = 100_000_000


@dataclass(frozen=True)
class Entry:
    name: str
    mapping: str
    clock_hz: list[int]  # Each list is min, typical and max.
    size: tuple[int, int]
    blanking: dict[str, list[list[int]]]  # By "h" and "v": front porch, sync and back porch.
    polarities: dict[str, str]
    text: str


def total(expression: str) -> int:
    return sum(map(int, re.findall(r"[-+]?\d+", re.sub(r"\s", "", expression))))


def field(body: str, name: str) -> list[int]:
    """Returns a figure, or a {min, typical, max}, as three figures. One that is left out is 0."""
    found = re.search(rf"\.{name}\s*=\s*(?:\{{([^}}]*)\}}|([^,}}]*))", body)
    if found and found[1]:
        return [total(part) for part in found[1].split(",")[:3]]
    return [total(found[2]) if found else 0] * 3


def timing(body: str) -> tuple[list[int], tuple[int, int], dict[str, list[list[int]]]]:
    if ".pixelclock" in body:
        return (field(body, "pixelclock"), (field(body, "hactive")[1], field(body, "vactive")[1]),
                {axis: [field(body, axis + part) for part in PARTS] for axis in "hv"})
    edges = {axis: [field(body, axis + edge)[1]
                    for edge in ("display", "sync_start", "sync_end", "total")] for axis in "hv"}
    return ([khz * 1000 for khz in field(body, "clock")], (edges["h"][0], edges["v"][0]),
            {axis: [[end - start] * 3 for start, end in zip(marks, marks[1:])]
             for axis, marks in edges.items()})


def typed(figures: list[int], unit: int = 1) -> str:
    return " / ".join(f"{n / unit:.9g}" for n in (figures[:1] if len({*figures}) == 1 else figures))


def entry(name: str, description: str, body: str) -> Entry:
    clock, size, blanking = timing(body)
    mapping = next(ours for theirs, ours in MAPPINGS.items() if theirs in description)
    polarities = {signal: level for signal in ("hsync", "vsync", "de")
                  for level, letter in (("low", "N"), ("high", "P"))
                  if re.search(f"_{signal}_{level}|_{letter}{signal}", description + body, re.I)}
    line, frame = ([active + sum(column) for column in zip(*blanking[axis])]
                   for axis, active in zip("hv", size))
    # The kernel has no voltage and no maximum delays. These rows only make the file whole.
    rows = {"format-version": 2, "compatible": name.replace("_", ",", 1) + "-tv", "label": name,
            "pixels": f"{size[0]} x {size[1]}", "links": 1 + (clock[1] > ONE_LINK_HZ),
            "size-mm": f"{field(description, 'width')[1]} x {field(description, 'height')[1]}",
            "vdd-v": 5, "mapping": mapping, "clock-counts": "whole-line",
            "line-counts": "whole-line", "clock-mhz": typed(clock, 10**6),
            "line-clocks": typed(line), "frame-lines": typed(frame),
            **{f"{signal}-polarity": level for signal, level in polarities.items()}}
    for axis, unit in ("h", "clocks"), ("v", "lines"):
        for part, figures in zip(("front-porch", "sync", "back-porch"), blanking[axis]):
            rows[f"{axis}{part}-{unit}"] = typed(figures)
    if len({*line}) > 1 or len({*frame}) > 1:
        rows["frame-rate-hz"] = (f"{math.floor(clock[0] / max(line) / max(frame))} to "
                                 f"{math.ceil(clock[2] / min(line) / min(frame))}")
    for row, delay in (("power-to-video", "prepare"), ("video-to-light", "enable"),
                       ("light-off-to-video-off", "disable"), ("power-off-to-on", "unprepare")):
        rows[f"{row}-ms"] = f"{field(description, delay)[1]} ms"
    rows["video-off-to-power-off-ms"] = 0
    return Entry(name, mapping, clock, size, blanking, polarities,
                 "".join(f"{key} = {value}\n" for key, value in rows.items()))


def entries(kernel: Path) -> list[Entry]:
    source = re.sub(r"/\*.*?\*/", "", (kernel / "drivers/gpu/drm/panel/panel-simple.c").read_text(),
                    flags=re.DOTALL)
    structs = dict(re.findall(r"static const struct \w+ (\w+)(?:\[\])? =\s*\{(.*?)\n\};", source,
                              re.DOTALL))
    return [entry(name, body, structs[re.findall(r"\.(?:modes|timings) = &?(\w+)", body)[0]])
            for name, body in structs.items() if "DRM_MODE_CONNECTOR_LVDS" in body]
