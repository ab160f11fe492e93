# SPDX-License-Identifier: GPL-2.0-only
"""The vendors' own trees with an LVDS panel, and what each changes in its base."""

import re

from tests.host import boards
from tests.host.generated import CONTROLLER, Merged, kind
from tests.host.shell import run
from tests.release.trees import PHANDLES, SPECIFIERS, TRANSMITTER, debian_trees, work

LVDS = re.compile("lvds|oldi|sn65dsi8|ldb")
TOUCH = re.compile("touch|^ts@")
GRAPH = re.compile(r"(ports?|endpoint)(@\w+)?")
COUNTS = {"clocks": "#clock-cells", "assigned-clocks": "#clock-cells", "pwms": "#pwm-cells",
          "assigned-clock-parents": "#clock-cells", "phys": "#phy-cells"}


def recipes(directory):
    """Yields (file, base, overlays) for each overlay, and each tree that includes another."""
    makefile = (directory / "Makefile").read_text().replace("\\\n", " ")
    for parts in map(str.split, re.findall(r"(?m)^\S+-dtbs\s*[:+]?=(.*)", makefile)):
        files = [directory / f"{part.rpartition('.')[0]}.dtso" for part in parts[1:]]
        if all(file.is_file() for file in files):
            for file in files:
                if LVDS.search(file.name + file.read_text()):
                    yield file, parts[0], files
    for file in directory.glob("*.dts"):
        text = file.read_text()
        base = re.search(r'#include "([^"/]+)\.dts"', text)
        if base and re.search("lvds|idk-|panel|display", file.name + text):
            yield file, f"{base[1]}.dtb", []


def pairs():
    """Returns (the vendor's file, its base tree, its result), once for each base of a file."""
    kernel, found = boards.newest_kernel(), {}
    for directory in sorted((kernel / "arch/arm64/boot/dts").glob("*/Makefile")):
        shipped = debian_trees() / directory.parent.name
        for file, name, overlays in recipes(directory.parent):
            base, theirs = shipped / name, shipped / f"{file.stem}.dtb"
            if not base.is_file() or (file, base) in found:
                continue
            if overlays:
                theirs = work() / f"{base.stem}+{file.stem}.dtb"
                run("fdtoverlay", "-i", base, "-o", theirs, *(
                    boards.compile_base(f'#include "{each}"', work() / f"{each.stem}.dtbo", kernel)
                    for each in overlays))
            if theirs.is_file():
                found[file, base] = theirs
    return [(file, base, theirs) for (file, base), theirs in sorted(found.items())]


class Vendor(Merged):
    """A tree whose panel is whatever enabled panel an LVDS transmitter feeds."""

    def __init__(self, path):
        super().__init__(path)
        self.panel = next((
            node for node in self.nodes if re.search("panel|display|lcd", node.name) and
            kind(node) and not re.search(CONTROLLER, kind(node)) and node.enabled and 0 < len(self.ends(node)) <= 2 and
            all(TRANSMITTER.fullmatch(name)
                for name in [kind(each) or each.name for each in map(self.device,
                                                                     self.remotes(node))] or [""])
        ), None)

    def value(self, node, name):
        """Returns a property, with paths for its phandles."""
        if name not in node.props or not (PHANDLES.fullmatch(name) or SPECIFIERS.fullmatch(name)) \
                or "gpio-hog" in node.props:
            return node.props.get(name)
        cells, found = node.cells(name), []
        while cells:
            owner = self.phandles.get(cells[0])
            count = "#gpio-cells" if "gpio" in name else COUNTS.get(name)
            end = 1 + (owner.cell(count) if owner and count in owner.props else 0)
            found.append((owner and owner.path, *cells[1:end]))
            cells = cells[end:]
        return found

    def suppliers(self, node):
        """Returns a device's bus, rails, light, PWM and GPIO controllers."""
        names = [name for name in node.props
                 if re.fullmatch(r".*-supply|backlight|pwms|(.*-)?gpios?|interrupt-parent", name)]
        found = [self.follow(node, name) for name in names if "gpio-hog" not in node.props]
        return [each for each in (*found, node.parent) if each and each.parent]

    def needs(self, devices):
        found = list(devices)
        for node in found:
            found += [each for each in self.suppliers(node) if each not in found]
        return set(found)

    def apart(self):
        """Returns the panel, the touch screen, and what only they need."""
        own = [self.panel, *(node for node in self.nodes if TOUCH.search(node.name))]
        return (self.needs(own) | {*self.panel.walk()}) - self.needs(self.chain()[1:])

    def changes(self, base):
        """Yields (node, property) for the rest of what differs from the base; None is its state."""
        apart = self.apart()
        groups = {self.phandles.get(cell) for node in self.nodes for name in node.props
                  if re.fullmatch(r"pinctrl-\d", name) and node.name[:2] != "__"
                  for cell in node.cells(name)}
        for node in self.nodes:
            old = base.root.at(node.path)
            if node in apart or node.path.startswith(("/__", "/aliases")) or not node.parent or \
                    {node, node.parent} & groups:
                continue
            if not GRAPH.fullmatch(node.name) and node.enabled != bool(old and old.enabled):
                yield node, None
            for name in node.props if node.enabled else ():
                if not re.fullmatch("status|phandle|remote-endpoint|#.*|reg", name) and \
                        self.value(node, name) != (old and base.value(old, name)):
                    yield node, name
