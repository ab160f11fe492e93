# SPDX-License-Identifier: GPL-2.0-only
"""A model of how the Raspberry Pi firmware applies an overlay's parameters.

It covers the forms that our overlays use, and fails on a target that is missing.
"""

import re
import struct


def apply(overlay, name, value="on"):
    data, at = overlay.at("__overrides__").props[name], 0
    while at < len(data):
        phandle, = struct.unpack_from(">I", data, at)
        end = data.index(0, at + 4)
        target, at = data[at + 4:end].decode(), end + 1
        if not phandle:
            switch(overlay, target, value)
            continue
        node = overlay.by_phandle(phandle)
        prop, kind, offset, literal = re.fullmatch(
            r"([^:?]+)([:?]?)(\d*)(?:=(\d*))?", target).groups()
        if kind == "?":
            assert value == "on"
            node.props[prop] = b""
        elif not kind:
            assert prop in node.props, target
            node.props[prop] = value.encode() + b"\0"
        elif literal == "":
            move_fixup(overlay, f"/__overrides__:{name}:{at}", f"{node.path}:{prop}:{offset}")
            at += 4
        else:
            set_cell(node, prop, int(offset), int(literal or value, 0))


def switch(overlay, target, value):
    on = {"+": True, "=": value == "on"}[target[0]]
    body, = overlay.at(f"fragment@{target[1:]}").children
    rename(body, "__overlay__" if on else "__dormant__")
    # The firmware keeps the target's own phandle, which fdtoverlay would replace.
    body.props.pop("phandle", None)


def set_cell(node, prop, offset, number):
    old = node.props.get(prop, bytes(4))
    assert offset + 4 <= len(old), prop
    node.props[prop] = old[:offset] + struct.pack(">I", number) + old[offset + 4:]
    if prop == "reg":
        rename(node, f"{node.name.split('@')[0]}@{number:x}")


def rename(node, name):
    """The firmware resolves references first; here they are still paths, and must follow."""
    old, twin = node.path, node.root.at(f"__local_fixups__{node.path}")
    node.name = name
    if twin:
        twin.name = name
    for table in (node.root.at("__fixups__"), node.root.at("__symbols__")):
        for key, paths in table.props.items():
            table.props[key] = paths.replace(old.encode(), node.path.encode())


def move_fixup(overlay, source, destination):
    """Makes destination refer to the label that source refers to."""
    fixups = overlay.at("__fixups__")
    for label in list(fixups.props):
        places = [place for place in fixups.strings(label) if place != destination]
        if source in places:
            places.append(destination)
        fixups.props[label] = "".join(f"{place}\0" for place in places).encode()
        if not places:
            del fixups.props[label]
