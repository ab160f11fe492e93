# SPDX-License-Identifier: GPL-2.0-only
"""Debian's Arm kernels, and building against them."""

import fcntl
import re
import subprocess
import zlib
from contextlib import contextmanager
from pathlib import Path

from tests.host.shell import TOP, cache, lib, need, run

CROSS = ["ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-"]
DRIVER = "drivers/gpu/drm/panel/tv-lvds"


def arm64(function, *args):
    return Path(lib(f'. scripts/arm64.sh; {function} "$@"', *args))


def make(directory, *args):
    """Fails on any warning; modpost reports unresolved symbols as errors."""
    done = subprocess.run(["make", "-j2", "-C", directory, *CROSS, *args], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    # Kbuild compares our compiler and pahole with those that built the kernel.
    output = re.sub("warning: .* differs from the one used.*", "", done.stdout)
    assert not done.returncode and "warning" not in output.lower(), done.stdout[-6000:]
    return output


class Stock:
    """One of the kernels that scripts/arm64.sh names, as Debian built it."""

    def __init__(self, name):
        need("rsync")
        self.name = name
        self.headers = arm64("stock_headers", name)
        self.release = self.headers.name.removeprefix("linux-headers-")
        # Debugging information is slow to make, and needs a pahole as new as the kernel.
        self.flags = ["CONFIG_DEBUG_INFO_BTF_MODULES=", "KCFLAGS=-Werror -g0"]
        if name == "armhf":
            self.flags += ["ARCH=arm", "CROSS_COMPILE=arm-linux-gnueabihf-"]
        elif name == "newest":
            tools = self.headers.parents[1] / "bin/aarch64-linux-gnu-"
            self.flags += [f"CROSS_COMPILE={tools}", f"CC={tools}gcc-14"]

    def image(self):
        return arm64("stock_image", self.name, self.release)

    def tree(self, name):
        return next(arm64("stock_trees", self.name, self.release).rglob(f"{name}.dtb"))

    @contextmanager
    def turn(self):
        """Holds a directory of this kernel and checkout, for which suites side by side queue."""
        work = cache() / f"work/{self.release}-{zlib.crc32(bytes(TOP)):08x}"
        work.mkdir(parents=True, exist_ok=True)
        with open(work / "lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield work

    def checkout(self):
        """Returns a copy that keeps its objects, so that each test builds only what differs."""
        with self.turn() as copy:
            run("rsync", "-rcp", "--delete", "--exclude-from=.gitignore", "Makefile", "drivers",
                "kunit", "packaging", "scripts", copy, cwd=TOP)
        return copy

    def driver(self, *args):
        """Builds it as a user would. Returns the module, and make's output."""
        self.checkout()
        with self.turn() as copy:
            output = make(copy, f"KDIR={self.headers}", "W=1", *self.flags, *args)
        module, = (copy / DRIVER).rglob("*.ko")
        return module, output

    def simulator(self):
        self.checkout()
        with self.turn() as copy:
            make(self.headers, f"M={copy / 'kunit'}", *self.flags, "CONFIG_KUNIT=", "modules")
        return copy / "kunit/tv-lvds-sim.ko"

    def external(self, name, kbuild, sources):
        """Builds modules that Debian's configuration leaves out, and returns them."""
        with self.turn() as work:
            run("rsync", "-c", *sources, f"{work / name}/")
            (work / name / "Kbuild").write_text(kbuild)
            make(self.headers, f"M={work / name}", *self.flags, "modules")
        return sorted((work / name).glob("*.ko"))

    def source(self):
        """Debian's own, whatever KSRC names."""
        if self.name == "6.12":
            return Path(lib("KSRC= kernel_source"))
        return arm64("debian_source", self.name)
