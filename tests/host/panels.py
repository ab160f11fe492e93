# SPDX-License-Identifier: GPL-2.0-only
"""The selector's reader of panel files, and the files that we ship."""

import re
import sys
import unittest

from tests.host.shell import TOP, scratch

sys.path.insert(0, str(TOP / "tools/select"))

from tv_panel_select import Refusal, panelfile  # noqa: E402

__all__ = ["BOE", "FILES", "PANELS", "SMALL", "STARTERS", "Reading", "Refusal", "edited",
           "panelfile"]

PANELS = TOP / "tools/panels"
STARTERS = sorted(PANELS.glob("starters/*.ini"))
FILES = sorted({*PANELS.glob("*/*.ini")} - {*STARTERS})
BOE = (PANELS / "examples/boe-dv430fhm-nn0.ini").read_text()


def edited(text=BOE, **rows):
    """Replaces or adds rows; None removes one."""
    for name, value in rows.items():
        key = name.replace("_", "-")
        text = re.sub(rf"(?m)^{key} =.*\n", "", text) + f"{key} = {value}\n" * (value is not None)
    return text


# Innolux's G121X1-L03, with the timing that the kernel has for it and no more than one mode needs.
SMALL = edited(compatible="innolux,g121x1-l03-tv", label="G121X1-L03", pixels="1024 x 768",
               size_mm="246 x 185", links=1, vdd_v=3.3, mapping="jeida-18", clock_mhz=64.9,
               line_clocks=1344, frame_lines=806, frame_rate_hz=None, format_pin_for_jeida=None)


class Reading(unittest.TestCase):
    def setUp(self):
        self.path = scratch(self.addCleanup) / "my panel.ini"

    def load(self, data):
        self.path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return panelfile.load(self.path)

    def refuses(self, cases):
        for data, pattern in cases:
            with self.subTest(pattern), self.assertRaisesRegex(Refusal, pattern):
                self.load(data)
