# SPDX-License-Identifier: GPL-2.0-only
"""The make targets that use the simulated board. scripts/harness.sh starts this."""

import os
import sys
from functools import partial

from .bench import bench
from .build import Build, Failure
from .coverage import coverage
from .demo import demo
from .mutate import mutate
from .schedule import longest_first
from .soak import soak
from .suites import (KUNIT_SUITES, Job, Result, boot_kunit, guest_tests, host_tests, modules_in,
                     run_jobs)


def number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isascii() and text.isdigit()):
        raise Failure(f"{name}={text} is not a whole number")
    return int(text)


def kunit(build: Build, suite: str) -> list[Result]:
    """A file may hold several suites, whose names begin with its own."""
    return soak(build, 1000, 1) if suite == "soak" else boot_kunit(build, suite + "*")[1]


def board_jobs(build: Build) -> dict[str, Job]:
    jobs: dict[str, Job] = {f"kunit.{s}": partial(kunit, build, s) for s in KUNIT_SUITES}
    return jobs | {name: partial(guest_tests, build, file)
                   for name, file in modules_in("guest").items()}


def host_jobs(folder: str) -> dict[str, Job]:
    return {name: partial(host_tests, file) for name, file in modules_in(folder).items()}


def only(jobs: dict[str, Job]) -> dict[str, Job]:
    text = os.environ.get("ONLY", "")
    chosen = {name: job for name, job in jobs.items() if text in name}
    if not chosen:
        raise Failure(f"ONLY={text} matches none of: {' '.join(jobs)}")
    return chosen


def test(build: Build) -> bool:
    jobs = only(host_jobs("boot") | board_jobs(build) | host_jobs("host"))
    # A test on the host builds what it uses.
    if not all(name.startswith("tests.host.") for name in jobs):
        build.all(kunit=any(name.startswith("kunit.") for name in jobs))
    return run_jobs(longest_first(jobs))


def release() -> bool:
    return run_jobs(longest_first(only(host_jobs("release"))), workers=2)


def main(target: str) -> bool:
    if target == "coverage":
        return coverage(board_jobs)
    if target == "mutate":
        return mutate()
    if target == "demo":
        return demo(os.environ.get("PANEL") or "p320hvn01", os.environ.get("BRIDGE") or "direct",
                    os.environ.get("CLIENT") or "modetest")

    if target == "bench":
        return bench(Build().all())
    if target == "soak":
        cycles, seed = number("CYCLES", 100000), number("SEED", 1)
        return run_jobs({"soak": partial(soak, Build().all(), cycles, seed, show=True)})
    if target == "test-release":
        return release()
    return test(Build())


try:
    sys.exit(0 if main(sys.argv[1]) else 1)
except Failure as failure:
    sys.exit(str(failure))
