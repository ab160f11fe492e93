# SPDX-License-Identifier: GPL-2.0-only
"""Commands, and the functions of scripts/lib.sh, for tests."""

import functools
import subprocess
import tempfile
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]


def run(*command, **options):
    """Returns the output of a command that must succeed."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          **options)
    if done.returncode:
        raise AssertionError(f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def lib(script, *args):
    """Runs shell code with the project's functions at hand."""
    prelude = ". scripts/lib.sh; . scripts/apt-private.sh; "
    return run("bash", "-c", prelude + script, "test", *args, cwd=TOP).strip()


def need(*packages):
    lib('need "$@"', *packages)


@functools.cache
def cache():
    return Path(lib('echo "$CACHE"'))


@functools.cache
def kernel_source():
    return Path(lib("kernel_source"))


def scratch(add_cleanup):
    """Returns a directory that lasts until the given kind of cleanup runs."""
    directory = tempfile.TemporaryDirectory(prefix="tv-lvds-")
    add_cleanup(directory.cleanup)
    return Path(directory.name)
