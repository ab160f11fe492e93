# SPDX-License-Identifier: GPL-2.0-only
"""Boots the simulated board under User-Mode Linux and runs a script on it."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Sequence

from .build import TOP, Build, merged_tree

SPLAT = re.compile(r"BUG:|WARNING:|Oops|Kernel panic|blocked for more than|OF: ERROR|"
                   r"leak detector disabled")
LAST_WORDS = "tvsim: at shutdown: "


@dataclass
class Boot:
    """What a boot left behind."""

    dir: Path
    console: list[tuple[float, str]]  # wall time of each line

    def read(self, name: str) -> str:
        path = self.dir / name
        return path.read_text(errors="replace") if path.exists() else ""

    def last_words(self) -> str:
        """The panel's state after every driver's shutdown."""
        return next((line.split(LAST_WORDS)[1].strip() for _, line in self.console
                     if LAST_WORDS in line), "")

    def trouble(self) -> str:
        """Why the boot as a whole failed, or nothing."""
        lines = [line for _, line in self.console]
        for number, line in enumerate(lines):
            if SPLAT.search(line):
                return "\n".join(lines[number:number + 40] + [f"(log: {self.dir}/console)"])
        # The idle task's are from early boot, before any module of ours.
        leaks = [leak for leak in self.read("leaks").split("unreferenced ")[1:]
                 if ", pid 0," not in leak]
        if leaks:
            return "kmemleak: " + "".join(leaks)[:3000]
        if not self.last_words():
            return "\n".join(["the guest did not finish:", *lines[-15:], self.read("output")])
        return ""


def address_of(kernel: Path, function: str) -> str:
    symbols = (kernel / "System.map").read_text()
    match = re.search(rf"(?m)^0*(\w+) [tT] {function}$", symbols)
    return f"0x{match[1] if match else 0}"


def console_arguments(kernel: Path) -> list[str]:
    """VT has the device of UML's own console, so the early one on stderr has to stay."""
    name = "unregister_stderr"
    # UML's kallsyms lacks the init functions, so the blacklist knows them by address.
    return ["console=stderr", "stderr=1", f"initcall_blacklist={name},{address_of(kernel, name)}"]


def write_init(build: Build, directory: Path, script: str) -> None:
    variables = {"RUN": directory, "ROOT": build.root, "TOOLS": build.tool.parent,
                 "FIXTURES": build.fixtures, "TOP": TOP}
    (directory / "init").write_text("\n".join([
        "#!/bin/sh",
        *(f"export {name}={shlex.quote(str(value))}" for name, value in variables.items()),
        (TOP / "tests/harness/init.sh").read_text(), script, "power_off", ""]))
    (directory / "init").chmod(0o755)


def memory_place(fallback: Path) -> str:
    """Guest memory is an unlinked file: slow on a disk, but a container's tmpfs may not do."""
    with suppress(OSError):
        shm = os.statvfs("/dev/shm")
        if shm.f_bavail * shm.f_frsize > 2**31 * (os.cpu_count() or 1) and \
                not shm.f_flag & os.ST_NOEXEC:
            return "/dev/shm"
    return str(fallback)


def run_name(name: str) -> str:
    """It goes on the kernel's command line, and must not lead rmtree() out of runs/."""
    return re.sub(r"^\.|^$|[^\w.-]", "_", name[:120], flags=re.ASCII)


def boot(build: Build, name: str, script: str, *, panel: str = "", host: str = "direct",
         edits: str = "", arguments: Sequence[str] = (), environment: Mapping[str, str] = {},
         timeout: float = 900) -> Boot:
    """Boots with a panel's overlay merged into the tree, or with the bare machine."""
    directory = build.ready().dir / "runs" / run_name(name)
    shutil.rmtree(directory, ignore_errors=True)
    directory.mkdir(parents=True)
    write_init(build, directory, script)
    tree = build.fixtures / "base.dtb"
    if panel:
        tree = merged_tree(tree, panel, directory, host, edits)

    argv = [str(build.kernel / "linux"), "mem=768M", "time-travel=inf-cpu", f"dtb={tree}",
            "root=/dev/root", "rootfstype=hostfs", "rw", f"init={directory}/init",
            f"uml_dir={directory}", "con=null", *console_arguments(build.kernel), "loglevel=7",
            *arguments]
    env = {"HOME": str(directory), "TMPDIR": memory_place(directory), "PATH": os.environ["PATH"],
           "LD_PRELOAD": str(build.dir / "xsave-shim.so"), **environment}
    console = []
    with subprocess.Popen(argv, env=env, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace",
                          start_new_session=True) as guest, \
            open(directory / "console", "w", buffering=1) as log:
        def kill() -> None:
            with suppress(ProcessLookupError):
                os.killpg(guest.pid, signal.SIGKILL)

        watchdog = threading.Timer(timeout, kill)
        watchdog.start()
        try:
            assert guest.stdout
            for line in guest.stdout:
                log.write(line)
                console.append((time.monotonic(), line.rstrip()))
                # Else a restart would run the script again.
                if LAST_WORDS in line:
                    break
        finally:
            watchdog.cancel()
            kill()
    return Boot(directory, console)
