# SPDX-License-Identifier: GPL-2.0-only
"""Each overlay, merged into its board's tree, describes a working and lawful display."""

import collections
import functools
import re
import unittest

from tests.host import boards, dtparam, fdt
from tests.host.shell import TOP, kernel_source, run, scratch

# From the datasheets. Clock (kHz) and line are per link. Open cells have no
# backlight, so their rows hold what suits the other three.
Panel = collections.namedtuple(
    "Panel", "compatible links clock line frame pwm_hz duty t3_ms rail chip t7_ms")
PANELS = {
    "t320hvn01": Panel("auo,t320hvn01", 2, (50000, 82000), (1030, 1325), (1096, 1480),
                       (140, 240), 10, 0, False, ("auo,t320hvn01-vcom", 0x74), 500),
    "p320hvn01": Panel("auo,p320hvn01", 2, (50000, 82000), (1030, 1325), (1096, 1480),
                       (90, 240), 5, 250, True, None, 500),
    "t420hw04-v7": Panel("auo,t420hw04-v7", 2, (50000, 82000), (1030, 1300), (1090, 1480),
                         (140, 240), 10, 0, False, None, 500),
    "t315hw02-v6": Panel("auo,t315hw02-v6", 2, (70875, 76000), (1050, 1150), (1100, 1200),
                         (120, 240), 10, 0, True, ("auo,t315hw02-memc", 0x72), 500),
    "v320bj7-pe1": Panel("innolux,v320bj7-pe1", 1, (60000, 82000), (1446, 1936), (778, 1050),
                         (140, 240), 10, 0, False, None, 1000),
}
PAIRS = [(host, name) for host in boards.BASES for name in PANELS
         if (host, name) != ("rpi-cm4", "t315hw02-v6")]
NEWEST_PAIRS = [(host, name) for host in boards.NEWEST_BASES for name in PANELS]
# The CM4's PLLD, as a Raspberry Pi engineer's log shows it.
CM4_PLLD_HZ = 3_000_000_091
# Each link's transmitter, by compatible or else by name, and its port.
SN65DSI84 = [(["ti,sn65dsi84"], 2), (["ti,sn65dsi84"], 3)]
OUTPUTS = {"imx8mp-evk": [(["fsl,imx8mp-ldb"], 1), (["fsl,imx8mp-ldb"], 2)],
           "beagleplay": [("oldi@0", 1), ("oldi@1", 1)]}


@functools.cache
def merged_tree(host, name):
    return fdt.load(boards.merged(host, name))


def remote(endpoint):
    """Returns the port and the device at the far end of a link."""
    port = endpoint.follow("remote-endpoint").parent
    return port, port.parent.parent if port.parent.name == "ports" else port.parent


def gpios(tree):
    """Yields (controller, line) for each GPIO that an enabled node holds."""
    for node in tree.walk():
        for name in node.props:
            if node.enabled and "gpio-hog" not in node.props and not node.name.startswith("__") \
                    and re.fullmatch(r"gpios?|.*-gpios?", name):
                yield node, (node.follow(name).path, node.cells(name)[1])


def totals(timing):
    return [sum(timing.cell(axis + part) for part in
                ("active", "front-porch", "sync-len", "back-porch")) for axis in "hv"]


class OnAnyHost:
    """What holds for every overlay of `pairs`."""

    def each(self, check, hosts=None):
        for host, name in self.pairs:
            if not hosts or host in hosts:
                with self.subTest(host=host, panel=name):
                    node, = merged_tree(host, name).compatible(PANELS[name].compatible)
                    check(host, PANELS[name], node)

    def within(self, value, limits):
        self.assertTrue(limits[0] <= value <= limits[1], f"{value} is outside {limits}")

    def test_rails(self):
        def check(_, panel, node):
            rails = {"power-supply": (12, (400, 30_000))}
            self.assertEqual("backlight-supply" in node.props, panel.rail)
            if panel.rail:
                rails["backlight-supply"] = (24, (20_000, 1_000_000))
            for name, (volts, rise) in rails.items():
                rail = node.follow(name)
                self.assertEqual(rail.cell("regulator-min-microvolt"), volts * 10**6)
                self.within(rail.cell("startup-delay-us"), rise)
                self.assertIn("gpio-controller", rail.follow("gpio").props)
                self.assertIn("enable-active-high", rail.props)
                self.assertFalse({"regulator-always-on", "regulator-boot-on"} & set(rail.props))
            # The AUO sheets allow 300 ms for the fall, and t7 counts from its end.
            self.assertEqual(node.follow("power-supply").cell("off-on-delay-us"),
                             (300 + panel.t7_ms) * 1000)
        self.each(check)

    def test_backlight(self):
        def check(_, panel, node):
            light = node.follow("backlight")
            self.assertEqual([n for n in node.compatible("pwm-backlight") if n.enabled], [light])
            self.assertEqual(round(1e9 / light.cells("pwms")[2]), 180)
            self.within(1e9 / light.cells("pwms")[2], panel.pwm_hz)
            levels = light.cells("brightness-levels")
            self.assertGreaterEqual(100 * min(levels) / max(levels), panel.duty)
            self.within(light.cell("default-brightness-level"),
                        (1, light.cell("num-interpolated-steps")))
            if panel.t3_ms:
                self.assertGreaterEqual(light.cell("post-pwm-on-delay-ms"), panel.t3_ms)
            self.assertIn("enable-gpios", light.props)
            self.assertNotIn("power-supply", light.props)
            self.assertTrue(light.follow("pwms").enabled)
            self.assertTrue(light.follow("pwms").follow("pinctrl-0"))
        self.each(check)

    def test_graph(self):
        def check(host, panel, node):
            links = sorted((n for n in node.walk() if n.name == "endpoint"), key=lambda n: n.path)
            self.assertEqual(len(links), panel.links)
            for number, link in enumerate(links):
                port, bridge = remote(link)
                self.assertEqual((bridge.strings("compatible") or bridge.name, port.cell("reg")),
                                 OUTPUTS.get(host, SN65DSI84)[number])
                if panel.links == 2:
                    self.assertIn(f"dual-lvds-{('odd', 'even')[number]}-pixels", link.parent.props)
            chain = [node, bridge]
            # The AM625's display controller has outputs only, from port 0.
            while "ti,am625-dss" not in chain[-1].strings("compatible") and (
                    source := chain[-1].at("ports/port@0/endpoint")):
                chain.append(remote(source)[1])
            self.assertEqual(len(chain), 4 if host == "verdin-imx8mm" else 3)
            for device in chain:
                self.assertTrue(device.enabled, device.path)
                for end in (n for n in device.walk() if "remote-endpoint" in n.props):
                    self.assertIs(end.follow("remote-endpoint").follow("remote-endpoint"), end)
            if host not in OUTPUTS:
                self.assertEqual(bridge.at("ports/port@0/endpoint").cells("data-lanes"),
                                 [1, 2, 3, 4])
        self.each(check)

    def test_chips(self):
        def check(_, panel, node):
            chips = [n for n in node.root.walk() if "panel" in n.props]
            self.assertEqual([(n.strings("compatible")[0], n.cell("reg")) for n in chips],
                             [panel.chip] if panel.chip else [])
            for chip in chips:
                self.assertIs(chip.follow("panel"), node)
                self.assertTrue(chip.enabled)
                if chip.cell("reg") == 0x74:
                    self.assertEqual(chip.cells("wp-gpios")[2], 1, "WP low protects")
        self.each(check)

    def test_no_pin_is_taken_twice(self):
        def check(host, _, node):
            before = fdt.load(boards.base(host))
            users = collections.defaultdict(list)
            for user, line in gpios(node.root):
                users[line].append(user)
            for user in node.root.walk():
                for group in map(user.by_phandle, user.cells("pinctrl-0")) \
                        if user.enabled and "pinctrl-0" in user.props else ():
                    for pad in group.cells("fsl,pins")[::6] if "fsl,pins" in group.props else ():
                        users[pad].append(user)
            for pin, nodes in users.items():
                new = [n for n in nodes if not (before.at(n.path) and before.at(n.path).enabled)]
                # Fixed regulators may share a line, and the Verdin's adapter has to.
                if new and new[0].name != "regulator-tv-adapter":
                    self.assertEqual([n.path for n in nodes], [new[0].path], pin)
        self.each(check)


class Overlays(OnAnyHost, unittest.TestCase):
    pairs = PAIRS

    def test_all_are_built(self):
        self.assertCountEqual(boards.overlays().iterdir(),
                              [boards.overlay(*pair) for pair in PAIRS + NEWEST_PAIRS])

    def test_constants_are_the_kernels(self):
        flags = TOP / "arch/arm64/boot/dts/overlays/flags.h"
        names = "\n".join(re.findall(r"#define (\w+)\t", flags.read_text()))
        prefixes = kernel_source() / "scripts/dtc/include-prefixes"
        theirs = ("dt-bindings/gpio/gpio.h", "dt-bindings/pinctrl/bcm2835.h")

        def expand(*headers):
            return run("cpp", "-P", "-undef", "-nostdinc", *(f"-imacros{h}" for h in headers), "-",
                       input=names).split()

        self.assertIn("GPIO_ACTIVE_LOW", names)
        self.assertEqual(expand(flags), expand(*(prefixes / header for header in theirs)))

    def test_imx8mp_pad_is_the_kernels(self):
        header = kernel_source() / "arch/arm64/boot/dts/freescale/imx8mp-pinfunc.h"

        def check(_, __, node):
            rail = node.follow("power-supply")
            self.assertIs(rail.follow("gpio"), node.labelled("gpio1"))
            pad = re.search(rf"__GPIO1_IO{rail.cells('gpio')[1]:02}\s(.*)", header.read_text())
            self.assertEqual(rail.follow("pinctrl-0").cells("fsl,pins")[:5],
                             [int(cell, 0) for cell in pad[1].split()])
        self.each(check, ["imx8mp-evk"])

    def test_merged_nodes_meet_the_schemas(self):
        """By compatible only; tests.release.test_dtbs adds the slow, generic schemas."""
        trees = {boards.merged(host, name): host for host, name in PAIRS}
        self.assertEqual(boards.new_findings(trees, "--compatible-match"), [])

    def check_mode(self, panel, khz, timing):
        line, frame = totals(timing)
        self.assertEqual(line % panel.links, 0)
        self.within(khz / panel.links, panel.clock)
        self.within(line / panel.links, panel.line)
        self.within(frame, panel.frame)
        if panel.links == 2:
            self.within(khz / line, (60, 73))
        self.within(1000 * khz / line / frame, (47, 63) if panel.links == 2 else (57, 63))

    def test_imx8mp_prefers_the_clock_that_it_can_make(self):
        def check(_, panel, node):
            media = node.compatible("fsl,imx8mp-media-blk-ctrl")[0]
            pll = media.cells("assigned-clock-rates")[-1]
            # The LDB runs at seven times the link's clock, on a divider of the PLL.
            self.assertEqual(node.cells("host-link-clock-hz"), [
                pll // 7 // n for n in range(1, 9)
                if panel.clock[0] <= pll / 7000 / n <= panel.clock[1]])
            timing = node.at("panel-timing")
            self.assertEqual(bool(timing), panel.links == 1)
            if timing:
                self.assertEqual(timing.cell("clock-frequency"), 74_250_000)
                self.check_mode(panel, 74250, timing)
        self.each(check, ["imx8mp-evk"])

    def test_cm4_lists_each_legal_clock_that_vc4_leaves_alone(self):
        def check(_, panel, node):
            asked = [hz * panel.links // 1000 for hz in node.cells("host-link-clock-hz")]
            # The shortest line must still give two links their 60 kHz.
            low = panel.clock[0] if panel.links == 1 else 60 * panel.line[0]
            legal = [500_000 // n for n in range(1, 20)
                     if low <= 500_000 / n / panel.links <= panel.clock[1]]
            for plld in (CM4_PLLD_HZ, 3_000_000_000, 2_999_990_000):
                made = [plld // (plld // (6000 * khz)) // 6000 for khz in asked]
                self.assertEqual(len(made), len(legal))
                for khz, real, exact in zip(asked, made, legal):
                    self.within(real, (exact - 1, exact))
                    line = panel.line[1] * panel.links
                    self.assertEqual(real * line // khz, line, "vc4 would stretch the line")
            timing = node.at("panel-timing")
            self.assertEqual(timing.cell("clock-frequency"), asked[0] * 1000)
            self.check_mode(panel, asked[0], timing)
            self.check_mode(panel, legal[0], timing)
        self.each(check, ["rpi-cm4"])

    def test_pi5_lists_what_rp1_makes_of_the_typical_clock(self):
        def made(pixel_hz):
            lanes = (100e6 * half / n for n in range(2, 11) for half in range(1, 150))
            return min(lanes, key=lambda lane: abs(lane - 6 * pixel_hz)) / 6

        def check(_, panel, node):
            hz, = node.cells("host-link-clock-hz")
            real = made(148_500_000 if panel.links == 2 else 76_000_000)
            self.assertEqual(hz, round(real / panel.links))
            self.assertEqual(made(hz * panel.links // 1000 * 1000), real)
            self.within(hz / 1000, panel.clock)
        self.each(check, ["rpi5"])

    def test_verdin_overlays_make_the_port_that_toradexs_tree_lacks(self):
        work = scratch(self.addCleanup)
        base = boards.compile_base(
            boards.BASES["verdin-imx8mm"] + "\n&mipi_dsi { ports { /delete-property/ #size-cells;"
            "/delete-property/ #address-cells; /delete-node/ port@1; }; };", work / "in")
        self.assertIsNone(fdt.load(base).labelled("mipi_dsi").at("ports/port@1"))
        for name in PANELS:
            run("fdtoverlay", "-i", base, "-o", work / "out", boards.overlay("verdin-imx8mm", name))
            ports = fdt.load(work / "out").labelled("mipi_dsi").at("ports")
            self.assertEqual((ports.cell("#address-cells"), ports.cell("#size-cells"),
                              ports.at("port@1").cell("reg")), (1, 0, 1))

    def test_verdin_overlays_apply_on_dahlia(self):
        work = scratch(self.addCleanup)
        base = boards.compile_base('#include "arm64/freescale/imx8mm-verdin-nonwifi-dahlia.dts"',
                                   work / "base.dtb")
        for name, panel in PANELS.items():
            run("fdtoverlay", "-i", base, "-o", work / "out.dtb",
                boards.overlay("verdin-imx8mm", name))
            node, = fdt.load(work / "out.dtb").compatible(panel.compatible)
            self.assertTrue(node.follow("backlight").follow("pwms").enabled)


class Parameters(unittest.TestCase):
    def apply(self, name, **parameters):
        """Returns the panel's node in the merged tree."""
        work = scratch(self.addCleanup)
        overlay = fdt.load(boards.overlay("rpi5", name))
        for key, value in parameters.items():
            dtparam.apply(overlay, key, str(value))
        fdt.save(overlay, work / "in.dtbo")
        self.dtb = work / "out.dtb"
        run("fdtoverlay", "-i", boards.base("rpi5"), "-o", self.dtb, work / "in.dtbo")
        return fdt.load(self.dtb).compatible(PANELS[name].compatible)[0]

    def test_pins_mapping_and_rotation(self):
        node = self.apply("t315hw02-v6", vdd_gpio=4, bl_supply_gpio=5, bl_gpio=6, bridge_gpio=7,
                          sel_gpio=8, det_gpio=9, memc_gpio=10, pwm1="on", addr="0x2d",
                          mapping="jeida-24", rotation=180, big_endian="on")
        bridge, light = node.compatible("ti,sn65dsi84")[0], node.follow("backlight")
        pins = [(node.follow("power-supply"), "gpio"), (node.follow("backlight-supply"), "gpio"),
                (light, "enable-gpios"), (bridge, "enable-gpios"), (node, "lvds-select-gpios"),
                (node, "backlight-fault-gpios"), (node, "memc-enable-gpios")]
        header = node.labelled("gpio").cell("phandle")
        self.assertEqual([user.cells(name) for user, name in pins],
                         [[header, line, 16 if line == 9 else 0] for line in range(4, 11)])
        self.assertEqual(light.cells("pwms")[1], 1)
        self.assertEqual(light.follow("pwms").follow("pinctrl-0").cells("brcm,pins"), [13])
        self.assertEqual((bridge.name, bridge.cell("reg")), ("bridge@2d", 0x2d))
        self.assertEqual(node.strings("data-mapping"), ["jeida-24"])
        self.assertEqual(node.cell("rotation"), 180)
        self.assertIn("big-endian", node.compatible("auo,t315hw02-memc")[0].props)
        self.assertEqual(boards.new_findings({self.dtb: "rpi5"}, "--compatible-match"), [])

    def test_optional_pins_are_absent_by_default(self):
        node = self.apply("t315hw02-v6")
        self.assertEqual([name for name in node.props if name.endswith("-gpios")], [])

    def test_power_cycle_on_modeset(self):
        self.assertNotIn("power-cycle-on-modeset", self.apply("p320hvn01").props)
        for name in "power_cycle_on_modeset", "power-cycle-on-modeset":
            node = self.apply("p320hvn01", **{name: "on"})
            self.assertEqual(node.props["power-cycle-on-modeset"], b"")

    def test_dsi_port(self):
        for parameters, dsi, bus in (({}, "dsi1", "i2c_csi_dsi"),
                                     ({"dsi0": "on"}, "dsi0", "i2c_csi_dsi0"),
                                     ({"dsi0": "on", "bridge_dsi1": "on"}, "dsi0", "i2c_csi_dsi"),
                                     ({"bridge_dsi0": "on"}, "dsi1", "i2c_csi_dsi0")):
            bridge, = self.apply("p320hvn01", **parameters).compatible("ti,sn65dsi84")
            self.assertIs(bridge.parent, bridge.labelled(bus))
            self.assertIs(remote(bridge.at("ports/port@0/endpoint"))[1], bridge.labelled(dsi))
            self.assertEqual([d for d in ("dsi0", "dsi1") if bridge.labelled(d).enabled], [dsi])

    def test_chip(self):
        vcom = "auo,t320hvn01-vcom"
        self.assertEqual(self.apply("t320hvn01", chip="off").compatible(vcom), [])
        for parameters, bus in (({}, "i2c_arm"), ({"chip_dsi0": "on"}, "i2c_csi_dsi0"),
                                ({"chip_dsi1": "on"}, "i2c_csi_dsi")):
            chip, = self.apply("t320hvn01", wp_gpio=17, **parameters).compatible(vcom)
            self.assertIs(chip.parent, chip.labelled(bus))
            self.assertEqual(chip.cells("wp-gpios")[1:], [17, 1])
