# SPDX-License-Identifier: GPL-2.0-only
"""The device trees of Debian's kernels, and what the tests know of their bindings."""

import atexit
import functools
import re
from pathlib import Path

from tests.host.shell import lib, scratch

# The most links of each transmitter, typed from its binding and apart from the product's table.
LINKS = {"fsl,imx8mp-ldb": 2, "fsl,imx93-ldb": 1, "ti,sn65dsi83": 1, "ti,sn65dsi84": 2,
         "lvds-encoder": 1, "oldi@0": 2, "oldi@1": 1, "rockchip,px30-lvds": 1,
         "rockchip,rk3288-lvds": 2, r"renesas,r8a77(4c0|990|995)-lvds": 2, r"renesas,\w+-lvds": 1,
         "fsl,imx53-ldb": 2}
TRANSMITTER = re.compile("|".join([*LINKS, "ti,am65x-dss", r"lvds-channel@\d"]))
PHANDLES = re.compile(r"phandle|remote-endpoint|pinctrl-\d|backlight|.*-supply|.*companion.*")
FETCH = """
. scripts/arm64.sh
image=$(depends linux-image-arm64:arm64/trixie-backports '^linux-image-')
unpack_packages "$CACHE/arm64/trees" "${image/image/base}:arm64"
echo "$CACHE/arm64/trees"
"""
FETCH_ARMHF = """
. scripts/arm64.sh
unpack_packages "$CACHE/armhf/image-6.12" \\
    "$(depends linux-image-6.12-armmp:armhf '^linux-image-'):armhf"
echo "$CACHE/armhf/image-6.12"
"""


@functools.cache
def work():
    return scratch(atexit.register)


@functools.cache
def debian_trees():
    """Returns the directory of the newest kernel's, for arm64. Its configuration is beside it."""
    return next(Path(lib(FETCH)).glob("usr/lib/modules/*/dtb"))


@functools.cache
def armhf_trees():
    """Returns the directory of 6.12's."""
    return next(Path(lib(FETCH_ARMHF)).glob("usr/lib/linux-image-*"))


def sends_lvds(node):
    return any(map(TRANSMITTER.fullmatch, node.strings("compatible") or [node.name]))
