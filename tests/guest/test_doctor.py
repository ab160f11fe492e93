# SPDX-License-Identifier: GPL-2.0-only
"""tv-panel doctor, on a board broken in one way at a time."""

import ctypes
import os
import re
import struct
import subprocess
import time
from itertools import cycle

from tests.guest.board import BACKLIGHT, PANELS, BoardTest, knob, tv_panel


class Doctor(BoardTest):
    def finds(self, problem, fix):
        done = tv_panel("doctor")
        self.assertRegex(done.stdout, rf"(?m)^PROBLEM: .*{problem}.*\nFix: .*{fix}")
        self.assertEqual((done.returncode, done.stdout.count("PROBLEM")), (1, 1))

    def force(self, *modeline):
        """Sets a mode of our own; this libdrm's modetest takes only listed ones."""
        libdrm = ctypes.CDLL("libdrm.so.2")
        listing = subprocess.run(["modetest", "-M", "tvsim", "-c", "-p"], capture_output=True,
                                 text=True).stdout
        connector, crtc = (int(re.search(rf"{kind}:\n.*\n(\d+)", listing)[1])
                           for kind in ("Connectors", "CRTCs"))
        fd = os.open("/dev/dri/card0", os.O_RDWR)
        self.addCleanup(os.close, fd)
        handle, pitch, fb = ctypes.c_uint32(), ctypes.c_uint32(), ctypes.c_uint32()
        ref = ctypes.byref
        self.assertEqual([
            libdrm.drmModeCreateDumbBuffer(fd, 1920, 1080, 32, 0, ref(handle), ref(pitch),
                                           ref(ctypes.c_uint64())),
            libdrm.drmModeAddFB(fd, 1920, 1080, 24, 32, pitch, handle, ref(fb)),
            libdrm.drmModeSetCrtc(fd, crtc, fb, 0, 0, ref(ctypes.c_uint32(connector)), 1,
                                  struct.pack("I10H44x", *modeline))], [0, 0, 0])

    def test_healthy(self):
        for panel, host in zip(PANELS, cycle(("direct", "ldb", "sn65"))):
            self.plug(panel, host=host)
            self.light()
            self.assertIn("nothing is wrong", self.ok("doctor"))

    def test_no_overlay(self):
        self.finds("overlay is not applied", "tv-panel-select")

    def test_disabled(self):
        self.plug("t420hw04-v7", '&panel { status = "disabled"; };')
        self.finds("/tv-board/panel is disabled", "okay")

    def test_deferred(self):
        self.plug("p320hvn01", '&rail { status = "disabled"; };')
        self.finds("deferred: .*backlight-supply", "supplier")
        self.plug("p320hvn01", '&backlight { compatible = "tvsim,no-driver"; };')
        self.finds("deferred: .*backlight", "supplier")

    def test_refused(self):
        self.plug("t420hw04-v7", "&panel { rotation = <45>; };")
        self.finds("failed: .*rotation is not", "overlay")

    def test_bridge_driver_absent(self):
        for host, module in (("ldb", "fsl-ldb"), ("sn65", "ti-sn65dsi83")):
            self.doCleanups()
            subprocess.run(["rmmod", module], check=True)
            self.plug("t420hw04-v7", host=host)
            self.addCleanup(subprocess.run, ["modprobe", module], check=True)
            self.finds("no bridge driver", "CONFIG_DRM_" + module.upper().replace("-", "_"))

    def test_bridge_disabled(self):
        self.plug("t420hw04-v7", '&bridge { status = "disabled"; };', "sn65")
        self.finds("bridge .* is disabled", "okay")

    def test_no_display_controller(self):
        self.plug("t420hw04-v7", '&host { status = "disabled"; };', "ldb")
        self.finds("no display controller", "load its driver")

    def test_port_graph(self):
        self.plug("t420hw04-v7", "&panel_in1 { /delete-property/ remote-endpoint; };", "sn65")
        self.finds("port graph: .*port@1 leads nowhere", "remote-endpoint")
        self.plug("v320bj7-pe1", "&lvds_out0 { /delete-property/ remote-endpoint; };")
        self.finds("port graph: .* does not lead back", "remote-endpoint")

    def test_pwm(self):
        self.plug("t420hw04-v7", "&backlight { pwms = <&soc 0 100000 0>; };")
        self.finds("10000 Hz is outside 140 to 240", "180 Hz")
        self.plug("t420hw04-v7", "&backlight { brightness-levels = <0 1 2 3 4 5 6 7 8 100>; };")
        self.finds("1% duty", "brightness-levels")
        self.plug("p320hvn01", "&backlight { /delete-property/ post-pwm-on-delay-ms; };")
        self.finds("below T3", "post-pwm-on-delay-ms")

    def test_no_mode(self):
        self.plug("t420hw04-v7")
        self.finds("the panel is off", "pattern")

    def test_brightness(self):
        self.plug("t420hw04-v7")
        self.light()
        (BACKLIGHT / "bl_power").write_text("4")
        self.finds("is blanked", "bl_power")
        (BACKLIGHT / "brightness").write_text("0")
        self.finds(f"{BACKLIGHT}/brightness is 0", "above 0")

    def test_backlight_fault(self):
        self.plug("p320hvn01")
        knob("lamp_broken", 1)
        self.light()
        time.sleep(3)
        self.finds("backlight fault", "24 V")

    def test_overrun(self):
        self.plug("t420hw04-v7")
        knob("host_on_delay_us", 60000)
        self.light()
        self.finds("may have overrun t2", "timing")

    def test_forced_mode(self):
        self.plug("t320hvn01")
        self.force(148500, 1920, 2448, 2492, 2640, 0, 1080, 1084, 1089, 1125, 0)
        self.finds("outside the datasheet: line rate 56250 Hz", "cannot veto")

    def test_supply_is_only_a_note(self):
        self.plug("t420hw04-v7", "&vdd { regulator-always-on; };")
        self.light()
        self.assertIn("note: power-supply is always on", self.ok("doctor"))
