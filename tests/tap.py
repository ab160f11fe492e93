# SPDX-License-Identifier: GPL-2.0-only
"""Runs unittest modules and prints one line a test, for the harness to count."""

import sys
import unittest


def say(status, test, detail=""):
    print(f"\ntest {status}: {test.id().split('.', 3)[-1]}")
    print("".join(f"# {line}\n" for line in detail.splitlines()), end="", flush=True)


class Result(unittest.TestResult):
    def addSuccess(self, test):
        say("passed", test)

    def addSkip(self, test, reason):
        say("skipped", test, reason)

    def addError(self, test, err):
        super().addError(test, err)
        say("failed", test, self.errors[-1][1])

    addFailure = addError

    def addSubTest(self, test, subtest, err):
        if err:
            self.addError(subtest, err)


unittest.defaultTestLoader.loadTestsFromNames(sys.argv[1:]).run(Result())
print("\nend of tests")
