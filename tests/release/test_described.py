# SPDX-License-Identifier: GPL-2.0-only
"""Described panels and the EDID, as user space finds them. One boot tries every panel."""

import dataclasses
import re
import shlex
import unittest
from pathlib import Path

from tests.harness.build import DRIVER, PANELS, Build, board_source, compile_tree
from tests.harness.machine import boot
from tests.harness.panels import edits_for, node, panelfile
from tests.host.shell import TOP, need, run, scratch

# Lights each board twice, so that there is a t7.
SCRIPT = """
sim=/sys/kernel/debug/tvsim
modprobe -a tv-lvds-sim pwm_bl fsl-ldb ti-sn65dsi83 panel-tv-lvds
for overlay in "$boards"/*.dtbo; do
    name=${overlay##*/}
    saved=$RUN/${name%.dtbo}
    cat "$overlay" >$sim/overlay
    modetest -M tvsim -c >"$saved.connector"
    cat /sys/class/drm/*-LVDS-*/edid >"$saved.edid"
    for _ in 1 2; do
        sleep 8 | modetest -M tvsim -s LVDS-1:#0
    done
    cat $sim/sequence >"$saved.edges"
    cat $sim/state >"$saved.state"
    cat /sys/kernel/debug/panel-tv-lvds/*/sequence >"$saved.windows"
    printf - >$sim/overlay
done
"""
BUILT_IN = panelfile.builtin()
EXAMPLES = {path.stem: panelfile.load(path)
            for path in sorted((panelfile.DIRECTORY / "examples").glob("*.ini"))}
# Its label is too long and not ASCII, its maker has no known id, and its colours are sRGB's.
ODD = dataclasses.replace(EXAMPLES["boe-dv430fhm-nn0"], compatible="example,odd",
                          label="Fernseher 43\N{DOUBLE PRIME} K\xfcche",
                          chromaticity=(6400, 3300, 3000, 6000, 1500, 600, 3127, 3290))
DESCRIBED = {**EXAMPLES, "odd": ODD}
# A vendor prefix, and what hwdata calls that maker.
MAKERS = {"auo": "AU Optronics", "boe": "BOE", "hannstar": "HannStar", "innolux": "Innolux",
          "lg": "LG Display", "samsung": "Samsung", "sharp": "Sharp", "tianma": "Tianma"}


def built_in_board(name):
    """With the mapping that raises the format pin, and without what no description can have."""
    panel = BUILT_IN[name]
    mapping = "jeida-24" if panel.jeida_select_level else "vesa-24"
    return (board_source(name, "direct", "-DFIXTURE") + "/delete-node/ &chip;\n" * bool(panel.chip)
            + node("panel", f'data-mapping = "{mapping}";', "/delete-property/ memc-enable-gpios;"))


def boards():
    for name in PANELS:
        yield name, built_in_board(name)
        yield f"{name}-described", built_in_board(name) + node(
            "panel", *BUILT_IN[name].described_properties())
    for name, panel in DESCRIBED.items():
        yield name, board_source(f"{panel.links}-link", "direct", "-DFIXTURE") + edits_for(panel)
    yield "pi5", built_in_board("p320hvn01") + node("panel", "host-link-clock-hz = <74166667>;")


def light(directory, name, named_boards):
    for board, source in named_boards:
        compile_tree(source, directory / f"{board}.dtbo")
    done = boot(Build(), name, f"boards={shlex.quote(str(directory))}{SCRIPT}")
    assert not done.trouble(), done.trouble()
    return done


def pnp_ids():
    return dict(re.findall(r"(?m)^(\w{3})\t(.*)", Path("/usr/share/hwdata/pnp.ids").read_text()))


class Panels(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        need("edid-decode", "hwdata")
        sources = dict(boards())
        cls.names = list(sources)
        cls.done = light(scratch(cls.addClassCleanup), "described", sources.items())

    def lines(self, file, pattern):
        found = re.findall(f"(?m){pattern}", self.done.read(file))
        self.assertTrue(found, f"{file} has no {pattern}: {self.done.read('output')[-2000:]}")
        return found

    def modes(self, name):
        return self.lines(f"{name}.connector", r"^ *#\d.*")

    def edid(self, name):
        return run("edid-decode", "--check", self.done.dir / f"{name}.edid")

    def gaps(self, name):
        """From each edge to the next, but for the time for which the client kept the light on."""
        edges = [(edge, int(us)) for edge, us in self.lines(f"{name}.edges", r"^edge (\S+) (\d+)")]
        return [(first, second, end - start) for (first, start), (second, end)
                in zip(edges, edges[1:]) if first != "light-on"]

    def test_each_panel_lights_twice_within_its_limits(self):
        for name in self.names:
            with self.subTest(name):
                self.assertEqual(len(self.lines(f"{name}.edges", "^edge light-on")), 2)
                self.assertEqual(self.lines(f"{name}.state", "^(?:vdd|broken).*"),
                                 ["vdd 0", "broken"])

    def test_description_gives_the_same_modes_and_edid(self):
        for name in PANELS:
            with self.subTest(name):
                self.assertEqual(self.modes(f"{name}-described"), self.modes(name))
                self.assertEqual(self.edid(f"{name}-described"), self.edid(name))

    def test_description_gives_the_same_edges_and_windows(self):
        for name in PANELS:
            with self.subTest(name):
                described, built_in = self.gaps(f"{name}-described"), self.gaps(name)
                self.assertEqual([gap[:2] for gap in described], [gap[:2] for gap in built_in])
                self.assertIn("pins-on", [gap[0] for gap in built_in])
                for ours, theirs in zip(described, built_in):
                    self.assertAlmostEqual(ours[2], theirs[2], delta=100, msg=ours)

                window = r"^interval(?: +\S+){5}"
                self.assertEqual(self.lines(f"{name}-described.windows", window),
                                 self.lines(f"{name}.windows", window))

    def test_edid_passes_and_holds_only_the_preferred_mode(self):
        for name in self.names:
            with self.subTest(name):
                text = self.edid(name)
                self.assertIn("EDID conformity: PASS", text)
                self.assertNotRegex(text, "(?i)warning|range limits|continuous")
                self.assertIn("Established Timings I & II: none", text)
                self.assertIn("Standard Timings: none", text)

                (width, height, mhz, *porches), = re.findall(
                    r"DTD \d: +(\d+)x(\d+) .* ([\d.]+) MHz.*\n" +
                    r".*front +(\d+) .sync +(\d+) .back +(\d+) .pol P\n" * 2, text)
                preferred = self.modes(name)[0]
                self.assertIn("preferred", preferred)
                *edges, khz = map(int, preferred.split()[3:12])
                self.assertEqual([int(n) for n in (width, *porches[:3], height, *porches[3:])],
                                 [edge - (edges[i - 1] if i % 4 else 0)
                                  for i, edge in enumerate(edges)])
                self.assertEqual(round(float(mhz) * 100), khz // 10)

    def test_edid_has_maker_name_size_and_colours(self):
        for name, panel in (BUILT_IN | DESCRIBED).items():
            with self.subTest(name):
                text = self.edid(name)
                maker = MAKERS.get(panel.compatible.partition(",")[0], "The Linux Foundation")
                self.assertIn(maker, pnp_ids()[re.search(r"Manufacturer: (\w+)", text)[1]])
                label = "Fernseher 43?" if panel is ODD else panel.label
                self.assertIn(f"Display Product Name: '{label}'", text)
                self.assertIn(f"({panel.width_mm} mm x {panel.height_mm} mm)", text)
                self.lines(f"{name}.connector", rf"\t{panel.width_mm}x{panel.height_mm}\t")

                colours = re.findall(r"(?:Red|Green|Blue|White) *: ([\d.]+), ([\d.]+)", text)
                self.assertEqual(len(colours), 4)
                for found, wanted in zip(sum(colours, ()), panel.chromaticity or [0] * 8):
                    self.assertAlmostEqual(float(found), wanted / 10000, delta=0.0006)

    def test_hwdata_confirms_each_pnp_id(self):
        source = (TOP / DRIVER / "modes/edid.c").read_text()
        ids = dict(re.findall(r'\{ "(\w+)", "(\w+)" \}', source))
        self.assertEqual(ids.keys(), MAKERS.keys())
        for prefix, pnp_id in ids.items():
            self.assertIn(MAKERS[prefix], pnp_ids()[pnp_id])
