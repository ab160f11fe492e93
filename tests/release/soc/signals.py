# SPDX-License-Identifier: GPL-2.0-only
"""Replays QEMU's trace of register writes, and works out what each wire to the panel carries.

The addresses and fields are those of Linux's drivers for the i.MX8MP.
"""

import re
from collections import defaultdict
from pathlib import Path
from typing import Iterator, NamedTuple

WRITE = re.compile(r"@([\d.]+):memory_region_ops_write .* addr (\w+) value (\w+) ")
GPIOS = {f"gpio{n + 1}": 0x30200000 + n * 0x10000 for n in range(5)}
PWMS = {f"pwm{n + 1}": (0x30660000 + n * 0x10000, 0x3038b380 + n * 0x80) for n in range(4)}
VIDEO_PLL, PIXEL_ROOT, LDB_ROOT, MEDIA_GATE = 0x30360028, 0x30389300, 0x3038bf00, 0x303845d0
LCDIF, LDB_CTRL, LVDS_CTRL = 0x32e90000, 0x32ec005c, 0x32ec0128
I2C_CONTROL, I2C_DATA, EXPANDER_ADDRESS = 0x30a40008, 0x30a40010, 0x20
CRYSTAL_HZ = 24e6


class Pin(NamedTuple):
    controller: str  # One of GPIOS or PWMS, or the EVK's pca6416.
    line: int
    low: bool = False

    def word(self) -> str:
        """Names a controller of the SoC by its address, since some trees have no labels."""
        address = GPIOS.get(self.controller) or PWMS[self.controller][0]
        return f"{self.controller[:-1]}@{address:x}:{self.line}" + ":low" * self.low


class Wires(NamedTuple):
    """How the panel is wired, in the generator's terms."""

    vdd_gpio: Pin
    pwm: Pin
    bl_gpio: Pin | None = None
    bl_supply_gpio: Pin | None = None
    sel_gpio: Pin | None = None

    def words(self) -> list[str]:
        return [f"{name}={pin.word()}" for name, pin in self._asdict().items() if pin]


class Axis(NamedTuple):
    active: int
    front: int
    sync: int
    back: int


class Video(NamedTuple):
    channels: tuple[int, ...]
    split: bool
    mappings: frozenset[str]
    scanning: bool
    de_low: bool
    pixel_hz: float
    bit_hz: float
    line: Axis
    frame: Axis

    @property
    def frame_hz(self) -> float:
        return self.pixel_hz / (sum(self.line) * sum(self.frame) or 1)


class Pwm(NamedTuple):
    hz: float
    percent: float


class Signals(NamedTuple):
    """None stands for a pin that is not wired, no video, and a PWM at rest."""

    vdd: bool = False
    rail: bool | None = None
    vblon: bool | None = None
    select: bool | None = None
    pwm: Pwm | None = None
    video: Video | None = None

    @property
    def light(self) -> bool:
        """An open VBLON means on."""
        return bool(self.pwm) and False not in (self.rail, self.vblon)


class Registers:
    def __init__(self) -> None:
        self.values: dict[int, int] = defaultdict(int)
        self.expander = defaultdict(int, dict.fromkeys((2, 3, 6, 7), 0xff))
        self.message: list[int] = []

    def write(self, address: int, value: int) -> None:
        self.values[address] = value
        # A stop, or a repeated start.
        if address == I2C_CONTROL and (not value & 0x20 or value & 0x04):
            self.message = []
        elif address == I2C_DATA:
            self.message.append(value)
            if self.message[0] == EXPANDER_ADDRESS << 1 and len(self.message) > 2:
                self.expander[self.message[1] + len(self.message) - 3] = value

    def field(self, address: int, shift: int, width: int = 1) -> int:
        return self.values[address] >> shift & (1 << width) - 1

    def asserted(self, pin: Pin | None) -> bool | None:
        """A resistor holds a pin that is not driven at rest, as wiring.md asks."""
        if not pin:
            return None
        if base := GPIOS.get(pin.controller):
            driven, high = self.field(base + 4, pin.line), self.field(base, pin.line)
        else:
            port, bit = divmod(pin.line, 8)
            driven, high = ~self.expander[6 + port] >> bit & 1, self.expander[2 + port] >> bit & 1
        return bool(driven) and high != pin.low

    def video_pll_hz(self) -> float:
        if not (self.field(VIDEO_PLL, 9) and self.field(VIDEO_PLL, 13)):
            return 0
        if self.field(VIDEO_PLL, 4) or self.field(VIDEO_PLL, 16):
            return CRYSTAL_HZ
        m, p, s = (self.field(VIDEO_PLL + 4, *bits) for bits in ((12, 10), (4, 6), (0, 3)))
        k = (self.field(VIDEO_PLL + 8, 0, 16) ^ 0x8000) - 0x8000
        return CRYSTAL_HZ * (m + k / 65536) / (p << s)

    def root_hz(self, root: int, video_pll: int) -> float:
        """Takes the PLL's place among the root's sources. Any but it and the crystal gives 0."""
        source = {0: CRYSTAL_HZ, video_pll: self.video_pll_hz()}.get(self.field(root, 24, 3), 0)
        return (source * self.field(root, 28) / (self.field(root, 16, 3) + 1) /
                (self.field(root, 0, 6) + 1))

    def pwm(self, pin: Pin) -> Pwm | None:
        base, root = PWMS[pin.controller]
        hertz = high = 0.0
        if self.field(base, 0):
            period = self.values[base + 0x10] + 2
            hertz = self.root_hz(root, 7) / (self.field(base, 4, 12) + 1) / period
            high = min(self.values[base + 0x0c] / period, 1)
            high = 1 - high if self.field(base, 18) else high
        duty = 1 - high if pin.low else high
        return Pwm(hertz, 100 * duty) if duty else None

    def axis(self, active: int, porches: int, sync: int) -> Axis:
        return Axis(*(self.field(LCDIF + offset, shift, 16) for offset, shift in (
            (0x14, active), (porches, 0), (0x20, sync), (porches, 16))))

    def video(self) -> Video | None:
        """There is video from the moment that a link's pads are driven."""
        channels = tuple(n for n in (0, 1) if self.field(LVDS_CTRL, n))
        if not channels:
            return None
        clocked = bool(self.field(MEDIA_GATE, 0, 2))
        names = ("vesa-18", "vesa-24", "jeida-18", "jeida-24")
        return Video(
            channels, bool(self.field(LDB_CTRL, 4)),
            frozenset(names[self.field(LDB_CTRL, 5 + 2 * n, 2)] for n in channels),
            all([self.field(LCDIF + 0x10, 31), *(self.field(LDB_CTRL, 2 * n) for n in channels)]),
            bool(self.field(LCDIF, 2)),
            clocked * self.root_hz(PIXEL_ROOT, 1), clocked * self.root_hz(LDB_ROOT, 7),
            self.axis(0, 0x18, 0), self.axis(16, 0x1c, 16))

    def signals(self, wires: Wires) -> Signals:
        return Signals(bool(self.asserted(wires.vdd_gpio)), self.asserted(wires.bl_supply_gpio),
                       self.asserted(wires.bl_gpio), self.asserted(wires.sel_gpio),
                       self.pwm(wires.pwm), self.video())


def replay(trace: Path, wires: Wires) -> Iterator[tuple[float, Signals]]:
    """Yields the state at reset and after each change, with the guest's time in milliseconds."""
    registers = Registers()
    last = registers.signals(wires)
    yield 0, last
    for seconds, address, value in WRITE.findall(trace.read_text()):
        registers.write(int(address, 16), int(value, 16))
        if (now := registers.signals(wires)) != last:
            yield float(seconds) * 1000, now
            last = now
