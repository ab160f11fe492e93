# SPDX-License-Identifier: GPL-2.0-only
"""Joins a panel to its transmitter, and enables all from there to the display controller."""

import re

from .. import Refusal
from ..panelfile import Panel, quote
from . import clocks, graph
from .board import CELLS, Board
from .drivers import driver_of
from .outputs import HARM, Output, channels
from .overlay import Patch
from .parameters import Parameters
from .transmitters import is_since
from .tree import Node

# Toradex's figure for the SN65DSI84; the DSIM's driver does not probe without one.
ESCAPE_HZ = 16_000_000


class Chain:
    def __init__(self, board: Board, output: Output, panel: Panel, parameters: Parameters) -> None:
        self.board, self.output, self.panel, self.parameters = board, output, panel, parameters
        self.node = output.node
        self.transmitter = board.overlay.at(output.node)
        self.ends: list[Patch] = []  # The transmitter's end of each link
        self.names: list[str] = []  # and what the board's manual calls it.

    def build(self, bridge_bus: Node | None) -> None:
        board, output = self.board, self.output
        for node in self.node, *output.chain:
            board.enable(node)
        if output.added:
            self.add_bridge(bridge_bus)
        kinds = {"ldb": self.nxp_ldb if channels(self.node) else self.ldb, "dsi": self.dsi,
                 "oldi": self.oldi, "rcar": self.rcar, "rockchip": self.rockchip,
                 "rockchip-own": self.rockchip, "encoder": self.encoder, "dss": self.dss}
        kinds[output.row.kind]()
        clocks.set_pll(board, output.row, [self.node, *output.chain], output.clocks.pll_hz)
        self.advise()

    def link(self, device: Patch, port: int, name: str, index: int | None = None) -> None:
        if device.base:
            self.board.clear(device.base, port)
        self.ends.append(self.board.endpoint(device, port, f"tv_out{len(self.ends)}", index))
        self.names.append(name)

    def ldb(self) -> None:
        links = [0, 1]
        if self.panel.links == 1:
            # A board that has only wired the second link says so by what it joins to it.
            used = [n for n in links if any(p.enabled for p in graph.peers(self.node, n + 1))] or \
                [n for n in links if graph.peers(self.node, n + 1)]
            links = [(used or links)[0] if self.output.link is None else self.output.link]
        for n in range(self.output.row.links):
            self.board.clear(self.node, n + 1)
        for n in links:
            self.link(self.transmitter, n + 1, f"{self.node} LVDS{n}")

    def nxp_ldb(self) -> None:
        """By fsl-imx-ldb.c in NXP's kernel, which reads two links from the first channel."""
        board, all_channels = self.board, channels(self.node)
        used = all_channels[self.output.link or 0:][:self.panel.links]
        if len(used) < self.panel.links:
            raise Refusal(f"{self.node} has too few lvds-channel nodes for {self.panel.name}")
        board.enable(used[0])
        for channel in all_channels:
            board.clear(channel, 1)
            if channel is not used[0]:
                board.disable(channel, "the panel's links are set on the other channel")
        for channel in used:
            for phy in channel.targets("phys", "#phy-cells"):
                board.enable(phy)
            self.link(board.overlay.at(channel), 1, f"{self.node} LVDS{channel.cell('reg')}")
        jeida = self.parameters.get("mapping") == "jeida-24"
        board.overlay.at(used[0]).set({"fsl,data-mapping": "jeida" if jeida else "spwg",
                                       "fsl,data-width": 24})
        if self.panel.links == 2:
            self.transmitter.set({"fsl,dual-channel": True})
        else:
            board.overlay.drop(self.node, "fsl,dual-channel", must=True)

    def add_bridge(self, bus: Node | None) -> None:
        assert bus
        address = int(self.parameters.get("addr", "0x2c"), 16)
        holder = self.board.overlay.at(bus).set(CELLS)
        name = f"bridge@{address:x}"
        self.transmitter = holder.child("tv-" + name if name in bus.children else name)
        self.transmitter.set({"compatible": self.output.row.compatible, "reg": address})

    def dsi(self) -> None:
        board, host, row = self.board, self.output.feeder, self.output.row
        assert host
        if row.runs_as:
            self.transmitter.set({"compatible": row.runs_as})
        if "addr" in self.parameters.given:
            self.transmitter.set({"reg": int(self.parameters.get("addr"), 16)})
        for child in host.children.values():
            if child.compatibles:
                board.displace(child, f"it has the output of {host} now")
        # An unknown host can only be one that the tree has joined to the bridge already.
        joined = [end for end in graph.remotes(self.node, 0) if graph.device_of(end) is host]
        port = joined[0].parent.cell("reg") if joined and joined[0].parent else \
            None if "port" in host.children else driver_of(host).output
        board.clear(host, port or 0, keep=self.node)
        inlet = board.endpoint(self.transmitter, 0, "tv_bridge_in")
        if not inlet.base or "data-lanes" not in inlet.base.props:
            inlet.set({"data-lanes": [1, 2, 3, 4]})
            if not board.host.name:
                board.note(f"all four lanes of {host} are assumed to reach the bridge")
        board.join(inlet, board.overlay.at(joined[0]) if joined else
                   board.endpoint(board.overlay.at(host), port, "tv_dsi_out"))
        if driver_of(host).option == "DRM_SAMSUNG_DSIM":
            self.samsung_dsim(host)
        if self.transmitter.base:
            board.clear(self.node, 3)
        for n in range(self.panel.links):
            self.link(self.transmitter, 2 + n, f"bridge, channel {'AB'[n]}")

    def samsung_dsim(self, host: Node) -> None:
        patch = self.board.overlay.at(host)
        patch.set({"samsung,esc-clock-frequency":
                   host.cell("samsung,esc-clock-frequency", ESCAPE_HZ)})
        if host.cell("samsung,burst-clock-frequency"):
            # The bridge makes its LVDS clock of the DSI clock. Zero means "follow the mode".
            patch.set({"samsung,burst-clock-frequency": 0})
            self.board.note(f"the fixed burst clock of {host} now follows the panel's mode")

    def oldi(self) -> None:
        board, second = self.board, self.output.partner
        dss = board.overlay.at(self.output.chain[0])
        assert self.node.parent
        for n, node in enumerate([self.node, second] if second else [self.node]):
            patch = board.overlay.at(node)
            board.enable(node)
            board.join(board.endpoint(patch, 0, f"tv_oldi{n}_in"),
                       board.endpoint(dss, 0, f"tv_vp_out{n}", n if second else None))
            self.link(patch, 1, f"OLDI{node.cell('reg')}")
        if second:
            self.transmitter.set({"ti,companion-oldi": [board.overlay.at(second)]})
            board.overlay.at(second).set({"ti,companion-oldi": [self.transmitter],
                                          "ti,secondary-oldi": True})
            return
        # With a companion, tidss takes one link for clone mode, which it refuses.
        board.overlay.drop(self.node, "ti,companion-oldi", must=True)
        board.overlay.drop(self.node, "ti,secondary-oldi")
        for other in self.node.parent.children.values():
            if other is not self.node:
                board.clear(other, 1)
                board.disable(other, "one video port feeds both OLDIs, and the panel has it")

    def rcar(self) -> None:
        self.link(self.transmitter, 1, str(self.node))
        if self.output.partner:
            self.link(self.board.overlay.at(self.output.partner), 1, str(self.output.partner))
        # The DU waits for both of these, as each clocks one of its channels.
        for node in self.board.tree.nodes:
            if self.output.row.links == 2 and node.compatibles == self.node.compatibles:
                self.board.enable(node)
                self.lend_pll_inputs(node)

    def lend_pll_inputs(self, node: Node) -> None:
        """An R-Car encoder with a PLL probes only with an input for it. Its twin's serve."""
        names = self.node.strings("clock-names")
        if "clock-names" in node.props or len(names) < 2:
            return
        inputs = node.references("clocks", "#clock-cells")[:1] + \
            self.node.references("clocks", "#clock-cells")[1:]
        patch = self.board.overlay.at(node).set({"clocks": clocks.cells_of(self.board, inputs)})
        patch.lines = [f"clock-names = {', '.join(map(quote, names))};"]

    def rockchip(self) -> None:
        board, dual = self.board, self.panel.links == 2
        self.transmitter.set({"rockchip,output": "duallvds" if dual else "lvds"})
        if self.output.row.links == 2 and "avdd1v0-supply" not in self.node.props:
            board.note(f"the tree does not name the 1.0, 1.8 and 3.3 V supplies of {self.node}, "
                       "and its driver does not switch them. Check that the board keeps them on")
        # The binding has one output port, also for two links.
        for n in range(self.panel.links):
            self.link(self.transmitter, 1, f"{self.node} channel {n}", n if dual else None)
        for end in graph.endpoints(self.node, 0):
            remote = end.target("remote-endpoint")
            if remote and graph.device_of(remote) in self.output.chain:
                board.enable(end, state=False)
        for node in board.tree.nodes:
            if node is not self.node and "phys" in node.props and \
                    node.props["phys"] == self.node.props.get("phys"):
                board.displace(node, f"it has the PHY that {self.node} needs")
            if "rockchip,display-subsystem" in node.compatibles:
                board.enable(node, state=False)
                self.no_boot_logo(node)

    def no_boot_logo(self, subsystem: Node) -> None:
        routes = subsystem.children.get("route")
        for route in routes.children.values() if routes else ():
            if route.target("connect") in graph.remotes(self.node, 0):
                self.board.disable(route, "Rockchip's boot logo takes any panel for panel-simple, "
                                          "and would crash the kernel")

    def encoder(self) -> None:
        board, feeder = self.board, self.output.feeder
        if feeder:
            board.clear(feeder, 1)
            board.join(board.endpoint(self.transmitter, 0, "tv_encoder_in"),
                       board.endpoint(board.overlay.at(feeder), 1, "tv_parallel_out"))
            if "pinctrl-0" not in feeder.props:
                board.note(f"{feeder} has no pin group, so multiplexing the parallel display pins "
                           "is left to you")
        self.link(self.transmitter, 1, str(self.node))

    def dss(self) -> None:
        self.link(self.transmitter, 0, f"{self.node} OLDI")

    def siblings(self) -> list[Node]:
        """Returns what stays on the other outputs of the display controller."""
        chain = [self.node, *self.output.chain]
        if driver_of(chain[-1]).role != "controller":
            return []
        return [peer for peer in graph.peers(chain[-1]) if self.board.is_on(peer) and
                peer not in chain and peer not in self.board.needed]

    def advise(self) -> None:
        board, row = self.board, self.output.row
        mended = is_since(board.release, row.right_from) if row.right_from else False
        if row.order != "RIGHT" and not mended:
            board.note("WARNING: " + f"before Linux {row.right_from} " * bool(row.right_from) +
                       f"the driver of {self.output} breaks the order of video and power "
                       f"({row.reason}). Video into an unpowered panel can damage it")
        if row.harm_from and is_since(board.release, row.harm_from) is None:
            board.note(f"WARNING: from Linux {row.harm_from} on, the driver of {self.output} "
                       f"{HARM}. Boot this only with an older kernel, such as 6.12")
        if row.caveat:
            board.note(f"{self.output}: {row.caveat}")
        switches = [node for node in board.tree.nodes if "gpio-hog" in node.props and
                    re.search("lvds|dsi", node.name + "".join(node.strings("line-name")), re.I)]
        if switches and not self.node.enabled and not board.host.name:
            hogs = (f"{node} ({'on' if node.enabled else 'off'})" for node in switches)
            board.note("these GPIO hogs may steer the board's video, and are left as they are: " +
                       ", ".join(hogs))
        for node in self.output.chain[-1:]:
            if "lcdif" in driver_of(node).pattern and self.siblings():
                board.note(f"{node} makes one picture at a time, and also feeds " +
                           ", ".join(peer.described for peer in self.siblings()))
