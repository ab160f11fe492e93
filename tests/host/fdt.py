# SPDX-License-Identifier: GPL-2.0-only
"""Reads, changes and writes flattened device trees."""

import struct

BEGIN_NODE, END_NODE, PROP, END = 1, 2, 3, 9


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
    blob = path.read_bytes()
    at, names = struct.unpack_from(">II", blob, 8)
    node = None
    while True:
        token, = struct.unpack_from(">I", blob, at)
        at += 4
        if token == BEGIN_NODE:
            end = blob.index(0, at)
            node = Node(blob[at:end].decode(), node)
            if node.parent:
                node.parent.children.append(node)
            at = end + 1
        elif token == PROP:
            size, name = struct.unpack_from(">II", blob, at)
            name = blob[names + name:blob.index(0, names + name)].decode()
            node.props[name] = blob[at + 8:at + 8 + size]
            at += 8 + size
        elif token == END_NODE:
            if not node.parent:
                return node
            node = node.parent
        at += -at % 4


def save(root, path):
    names = bytearray()

    def padded(data):
        return data + bytes(-len(data) % 4)

    def flatten(node):
        out = struct.pack(">I", BEGIN_NODE) + padded(node.name.encode() + b"\0")
        for name, value in node.props.items():
            out += struct.pack(">III", PROP, len(value), len(names)) + padded(value)
            names.extend(name.encode() + b"\0")
        return out + b"".join(map(flatten, node.children)) + struct.pack(">I", END_NODE)

    body = flatten(root) + struct.pack(">I", END)
    start = 40 + 16  # The header, and an empty list of reservations.
    header = struct.pack(">10I", 0xd00dfeed, start + len(body) + len(names), start,
                         start + len(body), 40, 17, 16, 0, len(names), len(body))
    path.write_bytes(header + bytes(16) + body + names)


def save_directory(node, path):
    """Writes a tree as the kernel shows it in /sys/firmware/devicetree/base."""
    path.mkdir(parents=True)
    for name, value in node.props.items():
        (path / name).write_bytes(value)
    for child in node.children:
        save_directory(child, path / child.name)
