# SPDX-License-Identifier: GPL-2.0-only
"""The NAME[=VALUE] words of the command line, checked as far as no tree is needed."""

import difflib
import re
from decimal import Decimal

from .. import Refusal
from ..panelfile import MAPPINGS, Panel
from .hosts import Host

PARAMETERS = {
    "output": "the transmitter, as NODE or NODE:LINK; or a DSI host that gets an SN65DSI84",
    "vdd_gpio": "the switch in the panel's supply, or keep for the old panel's",
    "vdd_supply": "a regulator of the tree, in place of that switch",
    "pwm": "the backlight's PWM, as CONTROLLER:CHANNEL[:low], keep or none",
    "pwm_hz": "the frequency of that PWM",
    "bl_gpio": "the backlight's enable pin, VBLON, or keep",
    "bl_supply_gpio": "the switch in the backlight's supply, or keep",
    "det_gpio": "the backlight's fault pin, DET",
    "sel_gpio": "the panel's format pin",
    "memc_gpio": "the MEMC_ON pin",
    "wp_gpio": "the Vcom chip's WP pin",
    "i2c": "the bus of the Vcom or MEMC chip, or none",
    "chip": "off if that chip is not wired",
    "big_endian": "the MEMC chip takes the high byte first",
    "pinctrl": "the tree's pin groups for these pins, joined by +",
    "mapping": "vesa-24, jeida-24 or jeida-18; the default is the panel's own",
    "rotation": "0, 90, 180 or 270",
    "power_cycle_on_modeset": "switch the panel off and on at each change of mode",
    "vdd_rise_ms": "the time in which the panel's supply rises",
    "vdd_fall_ms": "the time in which it falls",
    "bl_rise_ms": "the time in which the backlight's supply rises",
    "link_clock_hz": "the clocks per link that the host really makes, joined by +",
    "swap_links": "the odd pixels go on the transmitter's second link",
    "dsi": "the DSI host that feeds the bridge",
    "dsi_lanes": "how many DSI lanes reach the bridge, 1 to 4",
    "bridge_i2c": "the bus of an SN65DSI84 that the tree does not have",
    "bridge_gpio": "the bridge's enable pin",
    "addr": "the bridge's address, 0x2c or 0x2d",
    "extra": "a .dtso of your own, for all that has no parameter",
    "pwm1": "Raspberry Pi: the PWM is on GPIO 13",
    "dsi0": "Raspberry Pi 5: the bridge is on DSI0 and its I2C bus",
    "bridge_dsi0": "Raspberry Pi: the bridge is on DSI0's I2C bus",
    "bridge_dsi1": "Raspberry Pi: the bridge is on DSI1's I2C bus",
    "chip_dsi0": "Raspberry Pi: the panel's chip is on DSI0's I2C bus",
    "chip_dsi1": "Raspberry Pi: the panel's chip is on DSI1's I2C bus",
}
# Each of the Raspberry Pi's own flags stands for a general parameter.
PI_FLAGS = {"pwm1": ("pwm", "pwm:1"), "dsi0": ("output", "dsi0"),
            "bridge_dsi0": ("bridge_i2c", "i2c_csi_dsi0"),
            "bridge_dsi1": ("bridge_i2c", "i2c_csi_dsi"),
            "chip_dsi0": ("i2c", "i2c_csi_dsi0"), "chip_dsi1": ("i2c", "i2c_csi_dsi")}
FLAGS = ("big_endian", "power_cycle_on_modeset", "swap_links", *PI_FLAGS)
CHOICES = {"addr": ("0x2c", "0x2d"), "chip": ("on", "off"), "dsi_lanes": ("1", "2", "3", "4"),
           "mapping": tuple(MAPPINGS), "rotation": ("0", "90", "180", "270")}
MAX_DELAY_MS = 10_000
MAX_CLOCKS = 8
# Assumed, for a backlight whose datasheet gives no limits.
PWM_HZ = (50, 100_000)


def lacks(panel: Panel) -> dict[str, str]:
    """Returns the parameters that a panel has no use for, and what it would need to have."""
    needs = {"bl_supply_gpio bl_rise_ms": (panel.has_backlight_supply, "backlight supply"),
             "det_gpio": (panel.has_fault_pin, "DET pin"),
             "sel_gpio": (panel.has_format_pin, "format pin"),
             "swap_links": (panel.links == 2, "second link"),
             "wp_gpio": (panel.has_wp_pin, "Vcom chip"),
             "memc_gpio big_endian": (panel.has_memc_pin, "MEMC chip"),
             "i2c chip chip_dsi0 chip_dsi1": (bool(panel.chip), "I2C chip that the driver knows")}
    return {name: what for names, (has, what) in needs.items() if not has for name in names.split()}


def split(words: list[str]) -> list[str]:
    """A word may hold several, as in config.txt. Paths and line names may have commas too."""
    names = "|".join(PARAMETERS).replace("_", "[-_]")
    parts = (part for word in words
             for part in re.split(rf",(?=\w+=|(?:{names})(?:[,=]|$))", word))
    # A name may be spelt with hyphens, as a property's is.
    return [(name.replace("-", "_") if re.fullmatch(names, name) else name) + equals + value
            for name, equals, value in (part.partition("=") for part in parts)]


def microseconds(name: str, value: str) -> int:
    if not re.fullmatch(r"[0-9]{1,5}(\.[0-9]{1,3})?", value) or Decimal(value) > MAX_DELAY_MS:
        raise Refusal(f"{name} takes milliseconds from 0 to {MAX_DELAY_MS}, not {value!r}")
    return int(Decimal(value) * 1000)


def clock_list(value: str) -> list[int]:
    parts = re.split("[+,]", value)
    if len(parts) > MAX_CLOCKS or not all(re.fullmatch("[1-9][0-9]{6,8}", hz) for hz in parts):
        raise Refusal(f"link_clock_hz takes up to {MAX_CLOCKS} clocks in hertz, as "
                      f"74250000+62500000, not {value!r}")
    return [int(hz) for hz in parts]


def period_ns(value: str, panel: Panel) -> int:
    low, high = panel.backlight.pwm_hz or PWM_HZ
    if not re.fullmatch("[0-9]{1,9}", value) or not low <= int(value) <= high:
        raise Refusal(f"pwm_hz takes whole hertz from {low} to {high} for {panel.name}, not "
                      f"{value!r}")
    return round(10**9 / int(value))


def check(word: str, panel: Panel, host: Host) -> tuple[str, str]:
    name, equals, value = word.partition("=")
    offered = [known for known in PARAMETERS
               if known not in lacks(panel) and (host.is_pi or known not in PI_FLAGS)]
    if name in lacks(panel):
        raise Refusal(f"{panel.name} has no {lacks(panel)[name]}, and so no parameter {name!r}")
    if name in PI_FLAGS and not host.is_pi:
        raise Refusal(f"{name} is the Raspberry Pi's own; here give {PI_FLAGS[name][0]}=")
    if name not in offered:
        near = difflib.get_close_matches(name.lower(), offered, 1)
        raise Refusal(f"there is no parameter {name!r}" + "".join(f" (is it {n}?)" for n in near) +
                      f"; this panel takes {', '.join(sorted(offered))}")
    if name in FLAGS:
        if equals:
            raise Refusal(f"{name} takes no value: give it alone, or leave it out")
    elif name in CHOICES:
        if value not in CHOICES[name]:
            raise Refusal(f"{name} takes one of {', '.join(CHOICES[name])}, not {value!r}")
    elif not value or not value.isprintable():
        raise Refusal(f"{name} needs a value: {PARAMETERS[name]}")
    elif name.endswith("_ms"):
        microseconds(name, value)
    elif name == "link_clock_hz":
        clock_list(value)
    elif name == "pwm_hz":
        period_ns(value, panel)
    return name, value


class Parameters:
    """What the user gave, over what a known board assumes."""

    def __init__(self, words: list[str], panel: Panel, host: Host) -> None:
        # The firmware applies them in order, and dsi0 moves what bridge_dsi1 may move back.
        self.words = sorted(split(words), key=lambda word: word in ("bridge_dsi0", "bridge_dsi1"))
        self.given: dict[str, str] = {}
        sources: dict[str, str] = {}
        for word in self.words:
            source, value = check(word, panel, host)
            name, value = PI_FLAGS.get(source, (source, value))
            if name in sources:
                raise Refusal(f"{name} is given twice" if sources[name] == source else
                              f"{sources[name]} and {source} both set {name}: give one")
            sources[name], self.given[name] = source, value
        self.values = {name: value for name, value in host.defaults.items()
                       if name not in lacks(panel)}
        if host.is_pi and self.given.get("output") == "dsi0":
            self.values["bridge_i2c"] = "i2c_csi_dsi0"
        if self.given.get("pwm") == "none":
            self.values.pop("bl_gpio", None)
            self.values.pop("bl_supply_gpio", None)
        if "vdd_supply" in self.given:
            if "vdd_gpio" in self.given:
                raise Refusal("vdd_gpio and vdd_supply both power the panel: give one")
            self.values.pop("vdd_gpio", None)
        self.values |= {"mapping": panel.mapping} | self.given
        if self.get("chip") == "off" or not self.wired("i2c"):
            self.values.pop("i2c", None)
            self.values.pop("wp_gpio", None)

    def get(self, name: str, default: str = "") -> str:
        return self.values.get(name, default)

    def wired(self, name: str) -> bool:
        return self.get(name, "none") != "none"

    def microseconds(self, name: str, default: int) -> int:
        return microseconds(name, self.values[name]) if name in self.values else default
