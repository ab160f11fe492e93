# SPDX-License-Identifier: GPL-2.0-only
"""Checks Raspberry Pi overlay parameters, which the firmware would ignore in silence."""

from . import Refusal

# The header's GPIOs, less the two of the HAT EEPROM's bus.
GPIOS = [str(number) for number in range(2, 28)]
DEFAULT_GPIOS = {"vdd_gpio": "22", "bl_supply_gpio": "23", "bl_gpio": "24", "bridge_gpio": "25",
                 "wp_gpio": "27"}
FLAGS = ("big_endian", "chip_dsi0", "chip_dsi1", "dsi0", "pwm1")
CHOICES = {
    "addr": ["0x2c", "0x2d"],
    "chip": ["on", "off"],
    # The SN65DSI84 has no fifth data pair for jeida-30.
    "mapping": ["vesa-24", "jeida-24"],
    "rotation": ["0", "90", "180", "270"],
}


def check(words: list[str], offered: list[str]) -> list[str]:
    """Returns the parameters one by one; a word may hold several, as config.txt does."""
    parameters = [part for word in words for part in word.split(",")]
    given: dict[str, str] = {}
    for parameter in parameters:
        name, equals, value = parameter.partition("=")
        if name not in offered:
            raise Refusal(f"this overlay has no parameter {name!r}; it takes "
                          f"{', '.join(sorted(offered)) or 'none'}")
        if name in given:
            raise Refusal(f"{name} is given twice")
        if name in FLAGS:
            if equals:
                raise Refusal(f"{name} takes no value: give it alone, or leave it out")
        elif name.endswith("_gpio"):
            if value not in GPIOS:
                raise Refusal(f"{name} takes a GPIO number from 2 to 27, not {value!r}")
        elif value not in CHOICES[name]:
            raise Refusal(f"{name} takes one of {', '.join(CHOICES[name])}, not {value!r}")
        given[name] = value
    if "chip_dsi0" in given and "chip_dsi1" in given:
        raise Refusal("chip_dsi0 and chip_dsi1 name different buses for one chip")
    check_pins(given, offered)
    return parameters


def check_pins(given: dict[str, str], offered: list[str]) -> None:
    pins = {name: pin for name, pin in (DEFAULT_GPIOS | given).items()
            if name in offered and name.endswith("_gpio")}
    pins["the backlight's PWM"] = "13" if "pwm1" in given else "12"
    if given.get("chip") == "off":
        pins.pop("wp_gpio", None)
    elif "chip" in offered and not {"chip_dsi0", "chip_dsi1"} & set(given):
        pins |= {"the chip's SDA": "2", "the chip's SCL": "3"}
    users: dict[str, str] = {}
    for name, pin in pins.items():
        if users.setdefault(pin, name) != name:
            raise Refusal(f"GPIO {pin} would serve both {users[pin]} and {name}")
