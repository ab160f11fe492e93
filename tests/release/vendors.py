# SPDX-License-Identifier: GPL-2.0-only
"""The vendors' own trees with an LVDS panel, and what each changes in its base."""

import functools
import re

from tests.host import boards
from tests.host.generated import CONTROLLER, Merged, kind
from tests.host.shell import run
from tests.release.trees import PHANDLES, debian_trees, sends_lvds, work

LVDS = re.compile("lvds|oldi|sn65dsi8|ldb")
# A display's EEPROM names the display, so it counts as part of that.
OWN = re.compile("touch|^ts@|backlight|^eeprom@")
GRAPH = re.compile(r"(ports?|endpoint)(@\w+)?")


def recipes(directory):
    """Yields (file, base) for each overlay, and each tree that includes another."""
    makefile = (directory / "Makefile").read_text().replace("\\\n", " ")
    for parts in map(str.split, re.findall(r"(?m)^\S+-dtbs\s*[:+]?=(.*)", makefile)):
        for file in (directory / f"{part.rpartition('.')[0]}.dtso" for part in parts[1:]):
            if file.is_file() and LVDS.search(file.name + file.read_text()):
                yield file, parts[0]
    for file in directory.glob("*.dts"):
        text = file.read_text()
        base = re.search(r'#include "([^"/]+)\.dts"', text)
        if base and re.search("lvds|idk-|panel|display", file.name + text):
            yield file, f"{base[1]}.dtb"


@functools.cache
def pairs():
    """Returns (the vendor's file, its base tree, its result), once for each base of a file."""
    kernel, found = boards.newest_kernel(), {}
    for directory in sorted((kernel / "arch/arm64/boot/dts").glob("*/Makefile")):
        shipped = debian_trees() / directory.parent.name
        for file, name in recipes(directory.parent):
            base, theirs = shipped / name, shipped / f"{file.stem}.dtb"
            if not base.is_file() or (file, base) in found:
                continue
            if file.suffix == ".dtso":
                theirs = work() / f"{base.stem}+{file.stem}.dtb"
                run("fdtoverlay", "-i", base, "-o", theirs, boards.compile_base(
                    f'#include "{file}"', work() / f"{file.stem}.dtbo", kernel))
            if theirs.is_file():
                found[file, base] = theirs
    return [(file, base, theirs) for (file, base), theirs in sorted(found.items())]


class Vendor(Merged):
    """A tree whose panel is whatever enabled panel an LVDS transmitter feeds."""

    def __init__(self, path):
        super().__init__(path)
        self.panel = next((
            node for node in self.nodes if re.search("panel|display|lcd", node.name) and
            node.enabled and kind(node) and not re.search(CONTROLLER, kind(node)) and
            (links := self.remotes(node)) and all(sends_lvds(self.device(end)) for end in links)
        ), None)

    def ends(self, device):
        """Leaves out those of the base that an overlay has cut off."""
        return [end for end in super().ends(device) if (far := self.follow(end, "remote-endpoint"))
                and self.follow(far, "remote-endpoint") is end]

    def meaning(self, phandle):
        """A switch is known by its pin, and anything else by its path."""
        node = self.phandles.get(phandle)
        if node and kind(node) == "regulator-fixed":
            for name in {"gpio", "gpios"} & {*node.props}:
                return self.specifier(node, name), "enable-active-high" in node.props
        return node and node.path

    def agrees(self, node, name, other):
        """Tells whether another tree has this property too, whatever its phandles' numbers."""
        twin = other.root.at(node.path)
        if not twin or name not in twin.props or len(twin.props[name]) != len(node.props[name]):
            return False
        if len(node.props[name]) % 4:
            return node.props[name] == twin.props[name]
        return all((one == two and not PHANDLES.fullmatch(name)) or
                   self.meaning(one) == (other.meaning(two) or "")
                   for one, two in zip(node.cells(name), twin.cells(name)))

    def hogs(self):
        """Returns {(controller, line): (level, name)}."""
        return {(node.parent.path, node.cell("gpios")):
                (("output-high" in node.props) != bool(node.cells("gpios")[1] & 1), node.name)
                for node in self.nodes if "gpio-hog" in node.props and node.enabled}

    def needs(self, devices):
        """Returns them with their buses, rails, lights, PWMs and GPIO controllers."""
        found = list(devices)
        for node in found:
            near = [self.follow(node, name) for name in node.props if
                    re.fullmatch(r".*-supply|backlight|pwms|(.*-)?gpios?|interrupt-parent", name)]
            found += {each for each in (*near, node.parent) if each and each not in found}
        return set(found)

    def changes(self, base):
        """Yields (node, property) for all but panel, light and touch screen; None is the state.

        Hogs are left to hogs(), and a pin group or a rail counts where a device names it."""
        own = self.needs([self.panel, *(node for node in self.nodes if OWN.search(node.name))])
        own = {node for node in own if "gpio-controller" not in node.props} | {*self.panel.walk()}
        chain = self.needs(self.chain()[1:])
        named = {self.phandles.get(cell) for node in self.nodes for name in node.props
                 if re.fullmatch(r"pinctrl-\d", name) and node.name[:2] != "__"
                 for cell in node.cells(name)}
        named |= {node for node in chain if kind(node) == "regulator-fixed"}
        for node in self.nodes[1:]:
            if node in own - chain or {node, node.parent} & named or "gpio-hog" in node.props or \
                    node.path.startswith(("/__", "/aliases")):
                continue
            old = base.root.at(node.path)
            if not GRAPH.fullmatch(node.name) and node.enabled != bool(old and old.enabled):
                yield node, None
            for name in node.props if node.enabled else ():
                if not re.fullmatch("status|phandle|remote-endpoint|#.*|reg", name) and \
                        not self.agrees(node, name, base):
                    yield node, name
