# SPDX-License-Identifier: GPL-2.0-only
"""make demo BOARD=imx8mp-evk. scripts/harness.sh starts this."""

import atexit
import os
import sys
from math import inf

from tests.harness.build import Failure
from tests.harness.panels import wire
from tests.host.shell import scratch
from tests.release.kernels import Stock

from .judge import Judge
from .limits import PANELS, described
from .machine import Soc
from .session import evk_wires, generate, script
from .signals import replay

BOARD, KERNEL = "imx8mp-evk", "6.12"


def show(judge: Judge) -> None:
    print("\nThe modes that were lit, from the registers that QEMU saw written:")
    for video in judge.lit:
        print(f"  {video.line.active}x{video.frame.active} at {video.frame_hz:.3f} Hz in "
              f"{sum(video.line)}x{sum(video.frame)}, {video.bit_hz / 7e6:.3f} MHz on "
              f"{' and '.join(f'LVDS{n}' for n in video.channels)}, {min(video.mappings)}")
    print(f"\n  {'Delays are in ms':18}{'least':>10}{'most':>10}  limit")
    for rule, values in sorted(judge.measured.items()):
        low, high = judge.allowed[rule]
        limit = f"{low:g} to {high:g}" if high < inf else f"{low:g}+"
        print(f"  {rule:18}{min(values):10.3f}{max(values):10.3f}  {limit}")


def demo(board: str, panel: str) -> bool:
    if board != BOARD:
        raise Failure(f"BOARD={board} is not {BOARD}. Leave it out for the simulated board")
    for name in ("BRIDGE", "CLIENT"):
        if os.environ.get(name):
            raise Failure(f"{name}= is for the simulated board, and cannot go with BOARD=")
    name = wire(panel).name

    print(f"== fetching Debian's Linux {KERNEL}, and generating the tree", flush=True)
    tree, printed = generate(Stock(KERNEL).tree(BOARD), panel, [], scratch(atexit.register))
    print(*(line for line in printed.splitlines() if not line.startswith("Wrote: ")), sep="\n")
    node = tree.at("panel-tv")
    limits = described(node) if "active-size" in node.props else PANELS[name]

    print("== fetching QEMU 10, and building the driver, the LCDIF's and the LDB's", flush=True)
    soc = Soc(atexit.register, KERNEL)
    print(f"== booting Linux {soc.kernel.release} on QEMU's {BOARD}", flush=True)
    boot = soc.boot("demo", tree, script(limits))
    if boot.trouble():
        raise Failure(boot.trouble())
    print(*(line for line in boot.console.splitlines() if "panel-tv-lvds " in line), sep="\n")

    judge = Judge(limits, replay(boot.trace, evk_wires(printed)))
    show(judge)
    print(f"\nQEMU's trace, with the console beside it: {boot.trace}")
    for rule, why in judge.faults.items():
        print(f"A limit was broken: {rule}: {why}")
    if not judge.faults:
        print("Every limit was kept.")
    return not judge.faults


if __name__ == "__main__":
    try:
        sys.exit(0 if demo(os.environ["BOARD"], os.environ.get("PANEL") or "p320hvn01") else 1)
    except (Failure, AssertionError) as failure:
        sys.exit(str(failure))
