# SPDX-License-Identifier: GPL-2.0-only
"""Each panel's limits, typed from its datasheet apart from the driver's tables."""

from dataclasses import dataclass, replace
from math import inf

from tests.host import fdt

Span = tuple[float, float]
ANY: Span = (0, inf)


@dataclass(frozen=True)
class Limits:
    """Clocks and lines are per link, and delays are in milliseconds."""

    links: int
    pixels: tuple[int, int]
    clock_mhz: Span
    line: Span
    frame: Span
    frame_hz: tuple[Span, ...]
    t2: Span
    t3: float
    t4: float
    t5: Span
    t7: float
    t8: Span = (10, inf)  # Assumed, where a sheet has none.
    line_khz: Span = ANY
    line_porches: tuple[Span, ...] = (ANY,) * 3
    frame_porches: tuple[Span, ...] = (ANY,) * 3
    jeida_high: bool = False
    pwm_hz: Span = ANY
    min_duty: float = 0
    lamp: tuple[float, float, float] | None = None  # T2, T3 and T5


T320 = Limits(2, (1920, 1080), (50, 82), (1030, 1325), (1096, 1480), ((47, 63),),
              t2=(0.1, 50), t3=450, t4=0, t5=ANY, t7=500, t8=(10, 50), line_khz=(60, 73))
PANELS = {
    "t320hvn01": T320,
    "p320hvn01": replace(T320, pwm_hz=(90, 240), lamp=(500, 250, 1)),
    "t420hw04-v7": Limits(
        2, (1920, 1080), (50, 82), (1030, 1300), (1090, 1480), ((47, 63),),
        t2=(0.1, 50), t3=300, t4=10, t5=(0.1, 50), t7=500, line_khz=(60, 73), jeida_high=True,
        pwm_hz=(140, 240), min_duty=10),
    "t315hw02-v6": Limits(
        2, (1920, 1080), (70.875, 76), (1050, 1150), (1100, 1200), ((59.5, 60.5),),
        t2=(2480, 2980), t3=1300, t4=10, t5=(0.1, 50), t7=500, line_khz=(66, 72),
        line_porches=((5, 180),) * 3, frame_porches=((1, 110), (2, 110), (1, 110)),
        pwm_hz=(120, 240), min_duty=10, lamp=(50, 0, 0)),
    # All of its delays are assumed.
    "v320bj7-pe1": Limits(
        1, (1366, 768), (60, 82), (1446, 1936), (778, 1050), ((47, 53), (57, 63)),
        t2=(0, 50), t3=500, t4=100, t5=(0, 50), t7=1000, jeida_high=True),
}


def described(panel: fdt.Node) -> Limits:
    """The limits of a panel file, from the node that was made of it."""
    def cells(name: str) -> list[int]:
        return panel.cells(name) if name in panel.props else []

    def span(name: str, unit: float = 1, default: Span = ANY) -> Span:
        found = [cell / unit for cell in cells(name)]
        return (found[0], found[-1] if found[1:] else inf) if found else default

    def least(name: str) -> float:
        return span(name, 1e3)[0]

    rates, (width, height) = cells("frame-rate-millihertz"), cells("active-size")
    lamp = (least("backlight-supply-to-pwm-us"), least("backlight-pwm-to-enable-us"),
            least("backlight-pwm-off-to-supply-off-us"))
    return Limits(
        sum(node.name == "endpoint" for node in panel.walk()), (width, height),
        span("link-clock-hz", 1e6), span("line-clocks"), span("frame-lines"),
        tuple((low / 1e3, high / 1e3) for low, high in zip(rates[::2], rates[1::2])),
        span("power-to-video-us", 1e3), least("video-to-light-us"),
        least("light-off-to-video-off-us"), span("video-off-to-power-off-us", 1e3),
        least("power-off-to-on-us"), span("power-to-pins-us", 1e3, Limits.t8),
        span("line-rate-hz", 1e3),
        tuple(span(f"h{part}-clocks") for part in ("front-porch", "sync", "back-porch")),
        tuple(span(f"v{part}-lines") for part in ("front-porch", "sync", "back-porch")),
        cells("jeida-select-level") == [1], span("backlight-pwm-hz"),
        span("backlight-min-duty-percent")[0], lamp if any(lamp) else None)
