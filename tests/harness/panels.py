# SPDX-License-Identifier: GPL-2.0-only
"""Wires a built-in panel, or one that a panel file describes, to the simulated board."""

import sys
from dataclasses import dataclass

from .build import TOP, Failure

sys.path.append(str(TOP / "tools/select"))
from tv_panel_select import Refusal, panelfile  # noqa: E402


@dataclass(frozen=True)
class Wiring:
    name: str  # safe in a file's name
    board: str  # for boot()
    edits: str


def node(label: str, *lines: str) -> str:
    return "".join([f"&{label} {{\n", *(f"\t{line}\n" for line in lines if line), "};\n"])


def volts(uv: int) -> list[str]:
    return [f"regulator-{limit}-microvolt = <{uv}>;" for limit in ("min", "max")]


def edits_for(panel: panelfile.Panel) -> str:
    """The simulated panel gets its own copy of the figures, which the driver never sees."""
    light = panel.backlight
    highest = light.max_duty_percent
    # The first level stands for off, so it can set the scale for a lower top.
    levels = [100 * (highest < 100), *range(light.uniform_duty_percent or 10, highest, 10), highest]
    mapping = f"data-mapping = {panelfile.quote(panel.mapping)};"
    return "".join([
        node("soc", f"tvsim,model = {panelfile.quote(panel.compatible)};",
             f"tvsim,links = <{panel.links}>;", f"tvsim,{mapping}",
             *(f"tvsim,{line}" for line in panel.properties()
               if not line.startswith("compatible"))),
        node("psu", *volts(panel.vdd_uv.typ)),
        node("vdd", *volts(panel.vdd_uv.typ), f"off-on-delay-us = <{panel.off_on_delay_us()}>;"),
        node("rail", *volts(light.supply_uv)) * panel.has_backlight_supply,
        node("backlight", f"pwms = <&soc 0 {light.period_ns} 0>;",
             f"brightness-levels = <{' '.join(map(str, levels))}>;",
             f"default-brightness-level = <{len(levels) - 1}>;",
             f"post-pwm-on-delay-ms = <{-(-light.pwm_to_enable_us // 1000)}>;"),
        node("panel", *panel.properties(), mapping,
             "/delete-property/ lvds-select-gpios;" * (not panel.has_format_pin),
             "/delete-property/ backlight-supply;" * (not panel.has_backlight_supply),
             "/delete-property/ backlight-fault-gpios;" * (not panel.has_fault_pin))])


def wire(typed: str) -> Wiring:
    """Takes what tv-panel-select takes: a panel's name, or the path of a panel file."""
    try:
        panel = panelfile.find(typed)
    except Refusal as refusal:
        raise Failure(f"PANEL: {refusal}") from None
    for warning in panel.warnings:
        print(warning, file=sys.stderr)
    if panel.builtin:
        return Wiring(panel.name, panel.name, "")
    return Wiring(panel.name, f"{panel.links}-link", edits_for(panel))
