# SPDX-License-Identifier: GPL-2.0-only
"""Measures the driver's line and branch coverage under the simulated board's tests."""

import json
import os
import shutil
from collections import Counter
from typing import Callable

from .build import DRIVER, Build, run
from .suites import Job, run_jobs

AIMS = {"lines": 95, "branches": 90}
# The sanitizer adds branches of its own, which no passing test takes.
DRIVER_FLAGS = ["GCOV_PROFILE=y", "KASAN_SANITIZE=n"]
# The driver's own suites run on a copy of its pure files.
TEST_FLAGS = [flag.replace("=", "_suites/pure.o=") for flag in DRIVER_FLAGS]


def read_counts(build: Build) -> dict[str, Counter[tuple[str, int, int]]]:
    """Sums every boot's counts, by file, line and branch."""
    counts: dict[str, Counter[tuple[str, int, int]]] = {kind: Counter() for kind in AIMS}
    for data in build.dir.glob("runs/*/gcov/**/*.gcda"):
        notes = build.source / str(data).rpartition("/source/")[2]
        shutil.copy(notes.with_suffix(".gcno"), data.parent)
        for file in json.loads(run("gcov", "--branch-probabilities", "--json-format", "--stdout",
                                   data))["files"]:
            name = file["file"].partition(f"/{DRIVER}/")[2]
            if not name.endswith(".c"):
                continue
            for line in file["lines"]:
                counts["lines"][name, line["line_number"], 0] += line["count"]
                for index, branch in enumerate(line["branches"]):
                    counts["branches"][name, line["line_number"], index] += branch["count"]
    return counts


def coverage(jobs: Callable[[Build], dict[str, Job]]) -> bool:
    build = Build("coverage").all(DRIVER_FLAGS, TEST_FLAGS)
    shutil.rmtree(build.dir / "runs", ignore_errors=True)
    ok = run_jobs(jobs(build))

    for kind, counts in read_counts(build).items():
        missed = sorted({(name, line) for (name, line, _), count in counts.items() if not count})
        if os.environ.get("V"):
            print(f"missed {kind}:", *(f"{name}:{line}" for name, line in missed))
        taken = sum(count > 0 for count in counts.values())
        percent = 100 * taken / max(len(counts), 1)
        print(f"{kind}: {taken} of {len(counts)}, {percent:.1f}% (aim: {AIMS[kind]}%)")
        ok = ok and percent >= AIMS[kind]
    return ok
