# SPDX-License-Identifier: GPL-2.0-only
"""Device trees as objects that tests can walk and change; libfdt reads and writes them."""

import struct

from tests.host.shell import need

need("python3-libfdt")

import libfdt  # noqa: E402


class Node:
    def __init__(self, name="", parent=None):
        self.name, self.parent, self.props, self.children = name, parent, {}, []

    @property
    def path(self):
        return f"{self.parent.path.rstrip('/')}/{self.name}" if self.parent else "/"

    @property
    def root(self):
        return self.parent.root if self.parent else self

    @property
    def enabled(self):
        own = self.props.get("status", b"okay\0") == b"okay\0"
        return own and (not self.parent or self.parent.enabled)

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()

    def at(self, path):
        """Returns the node at a path below this one, or None."""
        node = self
        for name in filter(None, path.split("/")):
            node = node and next((c for c in node.children if c.name == name), None)
        return node

    def cells(self, name):
        return [cell for cell, in struct.iter_unpack(">I", self.props[name])]

    def cell(self, name):
        return self.cells(name)[0]

    def strings(self, name):
        return self.props.get(name, b"").decode().split("\0")[:-1]

    def by_phandle(self, phandle):
        packed = struct.pack(">I", phandle)
        return next(n for n in self.root.walk() if n.props.get("phandle") == packed)

    def follow(self, name):
        return self.by_phandle(self.cell(name))

    def labelled(self, label):
        return self.root.at(self.root.at("__symbols__").strings(label)[0])

    def compatible(self, compatible):
        return [n for n in self.root.walk() if compatible in n.strings("compatible")]


def load(path):
    blob = libfdt.FdtRo(path.read_bytes())

    def read(offset, parent):
        node = Node(blob.get_name(offset), parent)
        at = blob.first_property_offset(offset, libfdt.QUIET_NOTFOUND)
        while at >= 0:
            prop = blob.get_property_by_offset(at)
            node.props[prop.name] = bytes(prop)
            at = blob.next_property_offset(at, libfdt.QUIET_NOTFOUND)
        at = blob.first_subnode(offset, libfdt.QUIET_NOTFOUND)
        while at >= 0:
            node.children.append(read(at, node))
            at = blob.next_subnode(at, libfdt.QUIET_NOTFOUND)
        return node

    return read(0, None)


def save(root, path):
    # It grows as it is filled, but not for the last word, which as_fdt() adds.
    writer = libfdt.FdtSw(1 << 20)
    writer.finish_reservemap()

    def write(node):
        with writer.add_node(node.name):
            for name, value in node.props.items():
                writer.property(name, value)
            for child in node.children:
                write(child)

    write(root)
    blob = writer.as_fdt()
    path.write_bytes(blob.as_bytearray()[:blob.totalsize()])


def save_directory(node, path):
    """Writes a tree as the kernel shows it in /sys/firmware/devicetree/base."""
    path.mkdir(parents=True)
    for name, value in node.props.items():
        (path / name).write_bytes(value)
    for child in node.children:
        save_directory(child, path / child.name)
