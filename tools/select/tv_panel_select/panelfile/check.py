# SPDX-License-Identifier: GPL-2.0-only
"""Holds a panel's rows against each other, so that a slip shows before a reboot.

This refuses all that the driver's probe does (description.c), and the slips that would
pass there with a wrong picture.
"""

import bisect
from collections.abc import Iterable, Iterator
from dataclasses import replace

from .model import LINK_CLOCK_HZ, MAX_TOLERANCE_PERCENT, PORCHES, PPM, Panel, Range

MAX_TOTAL, MAX_BLANKING = 8191, 4095
# A typical rate this far outside its bands is a slip, and not an untidy table.
UNTIDY = 1.2

Faults = Iterator[tuple[str, str]]


def faults(panel: Panel) -> Faults:
    """Yields (row, reason). Each check counts on those before it, so take only the first."""
    if panel.width % panel.links:
        yield "pixels", f"two links cannot share {panel.width} pixels a line"
    yield from line_slips(panel)
    for row, total, active, links, porches in axes(panel):
        if total.min < active:
            yield row, (f"{total.min} is less than the {active} that are visible: give the total, "
                        "which is the visible part plus the blanking")
        if max(total) > MAX_TOTAL or (total.max - active) * links > MAX_BLANKING:
            yield row, (f"{max(total)} is too long: the driver takes {MAX_TOTAL}, with at most "
                        f"{MAX_BLANKING} of blanking")
        if not totals(panel, total, active, porches):
            yield row, (f"no porches and sync, of at least 1 each, bring the {active} that are "
                        f"visible to between {total.min} and {total.max}")
    yield from clock_slips(panel)
    yield from rate_faults(panel)
    if not panel.vdd_uv.min <= panel.vdd_uv.typ <= panel.vdd_uv.max:
        yield "vdd-v", "the typical voltage is not between the min and the max"
    t2, t8 = panel.delays["t2"], panel.delays["t8"]
    if panel.has_format_pin and t2.max and t8.min > t2.max:
        yield "power-to-video-ms", (f"video must start by {t2.max / 1000:g} ms, but the format pin "
                                    f"waits {t8.min / 1000:g}: give a shorter power-to-pins-ms")


def axes(panel: Panel) -> list[tuple[str, Range, int, int, tuple[str, ...]]]:
    return [
        ("line-clocks", panel.line_clocks, panel.width // panel.links, panel.links, PORCHES[:3]),
        ("frame-lines", panel.frame_lines, panel.height, 1, PORCHES[3:])]


def totals(panel: Panel, total: Range, active: int, porches: tuple[str, ...]) -> range:
    """Returns the totals that the table allows and that its porches can add up to."""
    parts = [panel.porches.get(name, Range(1, 1, MAX_TOTAL)) for name in porches]
    return range(max(total.min, active + sum(part.min or 1 for part in parts)),
                 min(total.max, active + sum(part.max for part in parts)) + 1)


def line_slips(panel: Panel) -> Faults:
    line, width = panel.line_clocks, panel.width
    if panel.links == 2 and line.min >= width:
        yield "line-clocks", (f"{line.typ} clocks per link is more than all {width} pixels, so "
                              "these count the whole line: write line-counts = whole-line")
    # Shorter still, and the row holds the blanking.
    if width / 2 < line.typ * panel.links < width:
        short = f"{line.typ * panel.links} clocks cannot carry {width} pixels"
        if panel.links == 1:
            yield "line-clocks", (f"{short}, so these count one of several links: write links = 2 "
                                  "and line-counts = per-link")
        yield "line-clocks", (f"{short}. If the figures are for one link, write line-counts = "
                              "per-link. If it says so already, the panel has four links, and the "
                              "driver takes one or two")


def clock_slips(panel: Panel) -> Faults:
    clock, bands = panel.link_clock_hz, panel.frame_rate_millihertz
    rate = 1000 * clock.typ / panel.line_clocks.typ / panel.frame_lines.typ

    def near(millihertz: float) -> bool:
        return any(band.min / UNTIDY <= millihertz <= band.max * UNTIDY for band in bands)

    if panel.links == 2 and not near(rate):
        for factor, counts in ((0.5, "whole-line"), (2, "per-link")):
            if near(rate * factor):
                yield "clock-mhz", (f"the typical figures give {rate / 1000:.1f} frames a second, "
                                    f"so the clock looks {counts}: check clock-counts")
    if min(clock) < LINK_CLOCK_HZ.min or max(clock) > LINK_CLOCK_HZ.max:
        yield "clock-mhz", "the driver takes 10 to 200 MHz per link"


def rate_faults(panel: Panel) -> Faults:
    bands = panel.frame_rate_millihertz
    if len(bands) > 2:
        yield "frame-rate-hz", f"the driver takes one or two bands, not {len(bands)}"
    if len(bands) == 2 and bands[1].min < bands[0].max:
        yield "frame-rate-hz", "the two bands overlap: write them as one"
    if not pixel_khz(panel):
        yield "clock-mhz", "no whole kHz of pixel clock lies within these"
    if allows_a_mode(panel):
        return
    clock, line, frame = panel.link_clock_hz, panel.line_clocks, panel.frame_lines
    if allows_a_mode(replace(panel, line_rate_hz=None)):
        yield "line-rate-khz", ("no mode that the other rows allow has such a rate; the typical "
                                f"one has {clock.typ / line.typ / 1000:.4g} kHz")
    yield "frame-rate-hz", ("no mode has such a rate; clock-mhz, line-clocks and frame-lines give "
                            f"{clock.min / line.max / frame.max:.4g} to "
                            f"{clock.max / line.min / frame.min:.4g} Hz")


def narrowed(span: range, low: int, low_unit: int, high: int, high_unit: int) -> range:
    """Cuts a span down to the whole numbers from low / low_unit to high / high_unit."""
    return range(max(span.start, -(-low // low_unit)), min(span.stop, high // high_unit + 1))


def pixel_khz(panel: Panel) -> range:
    """Returns the legal clocks that a DRM mode can hold."""
    low, _, high = (hz * panel.links for hz in panel.link_clock_hz)
    return narrowed(range(high), low, 1000, high, 1000)


def allows_a_mode(panel: Panel, link_hz: int = 0) -> bool:
    """As modes.c does, tries each line length with the most typical frame that suits it."""
    clocks = pixel_khz(panel)
    if link_hz:
        made = link_hz * panel.links // 1000
        clocks = narrowed(clocks, made, 1, made, 1)
    lines, frames = (totals(panel, total, active, porches)
                     for _, total, active, _, porches in axes(panel))
    for htotal in (line * panel.links for line in lines if clocks):
        khz = clocks
        if rates := panel.line_rate_hz:
            khz = narrowed(khz, rates.min * htotal, 1000, rates.max * htotal, 1000)
        for band in panel.frame_rate_millihertz if khz else ():
            if suit := narrowed(frames, khz[0] * 10**6, band.max * htotal,
                                khz[-1] * 10**6, band.min * htotal):
                pixels = htotal * min(max(panel.frame_lines.typ, suit[0]), suit[-1])
                if narrowed(khz, band.min * pixels, 10**6, band.max * pixels, 10**6):
                    return True
    return False


def tolerance_advice(panel: Panel, link_hz: Iterable[int]) -> str:
    """Returns a sentence to append, with the least tolerance that admits one of these clocks."""
    clocks, steps = list(link_hz), range(1, MAX_TOLERANCE_PERCENT * 10 + 1)

    def admitted(tenths: int) -> list[int]:
        wider = panel.with_tolerance(tenths * PPM // 1000)
        return [hertz for hertz in clocks if allows_a_mode(wider, hertz)]

    if panel.builtin or not admitted(steps[-1]):
        return ""
    tenths = steps[bisect.bisect(steps, False, key=lambda step: bool(admitted(step)))]
    return (f". If the panel takes {admitted(tenths)[0] / 1e6:.5g} MHz per link, add "
            f"clock-tolerance-percent = {tenths / 10:g} to its file")
