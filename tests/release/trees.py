# SPDX-License-Identifier: GPL-2.0-only
"""The device trees of Debian's newest kernel, and what the tests know of their bindings."""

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
TRANSMITTER = re.compile("|".join([*LINKS, "ti,am65x-dss", "lontium,lt9211"]))
PHANDLES = re.compile(r"phandle|remote-endpoint|pinctrl-\d|backlight|.*-supply|.*companion.*")
SPECIFIERS = re.compile(r"(.*-)?(gpios?|clocks|clock-parents|domains|parent)|pwms|phys|iommus|"
                        r"resets|dmas|renesas,\w+|ti,oldi-io-ctrl|rockchip,grf|gpr")
FETCH = """
. scripts/arm64.sh
image=$(depends "linux-image-$1:$2/trixie-backports" '^linux-image-')
unpack_packages "$CACHE/$2/trees" "${image/image/base}:$2"
echo "$CACHE/$2/trees"
"""


@functools.cache
def work():
    return scratch(atexit.register)


@functools.cache
def debian_trees(flavour="arm64", architecture="arm64"):
    """Returns their directory. The kernel's configuration is beside it."""
    return next(Path(lib(FETCH, flavour, architecture)).glob("usr/lib/modules/*/dtb"))
