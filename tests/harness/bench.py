# SPDX-License-Identifier: GPL-2.0-only
"""Prints the benchmark's rows, in milliseconds, as the manual's table."""

from .build import Build
from .suites import boot_kunit, run_jobs

COLUMNS = ("Blocked", "Load to picture", "On: floor", "over", "Off: floor", "over",
           "New rate: dark", "blocked")


def bench(build: Build) -> bool:
    done, results = boot_kunit(build, "bench")
    print(f"| Panel | Driver | {' | '.join(COLUMNS)} | Broken |")
    print(f"|---|---|{'--:|' * len(COLUMNS)}---|")
    for _, line in done.console:
        if "row|" in line:
            _, panel, driver, *us, broken = line.split("|")
            cells = [panel, driver, *(f"{int(value) / 1000:.2f}" for value in us), broken.strip()]
            print(f"| {' | '.join(cells)} |")
    return run_jobs({"kunit.bench": lambda: results})
