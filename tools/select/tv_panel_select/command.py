# SPDX-License-Identifier: GPL-2.0-only
"""Listing, selecting, undoing and writing to a file."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from . import Refusal, initramfs, kernels, panelfile, steps
from .changes import Changes, put
from .devicetree import PARAMETERS, drivable, host_of, missing_drivers
from .fitting import Fit, Request, address, signals
from .loaders import uefi
from .loaders.base import Boot, Load, Loader
from .panelfile import Panel
from .report import note, say
from .selection import Selection
from .system import System

EXIT_BY_HAND = 3


def split_typed(words: list[str]) -> tuple[Panel, str, list[str]]:
    """Returns the panel, its name as typed, and the parameters. A name may be several words."""
    count = next((n for n, word in enumerate(words[1:], 1)
                  if "=" in word or word.split(",")[0] in PARAMETERS), len(words))
    for length in range(min(count, 4), 1, -1):
        with contextlib.suppress(Refusal):
            typed = " ".join(words[:length])
            return panelfile.find(typed), typed, words[length:]
    try:
        return panelfile.find(words[0]), words[0], words[1:]
    except Refusal as refusal:
        raise Refusal(str(refusal).replace(repr(words[0]), repr(" ".join(words[:count])))) from None


@contextlib.contextmanager
def naming(tree: Path | str | None) -> Iterator[None]:
    """The tree was our choice, and a wrong one may be the cause of a refusal."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{refusal}\nDevice tree: {tree}" if tree else str(refusal)) from None


def marks(system: System) -> dict[str, str]:
    """Returns what the list says of the selected panel."""
    if system.damage:
        raise system.damage
    if system.args.dtb:
        return {}
    system.check_orphan()
    if not (selection := system.selection):
        return {}
    loaded = system.loader and system.loader.loaded()
    cure = "select it again" if selection.loads else "--refresh says why"
    return {selection.panel: " (selected)" + (
        "" if loaded and loaded == selection.loads else
        f", but the boot file loads {loaded or 'no panel'}: {cure}")}


def show(system: System) -> int:
    named = system.args.dtb
    try:
        tree = system.tree()
    except Refusal as refusal:
        if named or not system.machine.compatibles:
            raise
        tree = system.machine.running
        note([str(refusal)])
    try:
        marked = marks(system)
    except Refusal as refusal:
        marked = {}
        note([str(refusal)])
    reasons, release = {}, "" if named else system.release()
    for name, panel in panelfile.builtin().items():
        try:
            drivable(tree, panel, release)
        except Refusal as refusal:
            reasons[name] = str(refusal)
    names = [name for name in panelfile.builtin() if name not in reasons]
    if not names and not marked:
        with naming(None if named else tree.name):
            raise Refusal("\n".join(dict.fromkeys(reasons.values())))
    host = host_of(tree)
    say(f"Panels for {host.name if host else ''.join(tree.compatibles[:1])}:",
        *(f"  {name}{marked.get(name, '')}" for name in dict.fromkeys([*names, *marked])))
    note(reasons.values())
    return 0


def output(system: System) -> int:
    args = system.args
    panel, _, words = split_typed(args.words)
    note(panel.warnings)
    path = args.output
    if args.dtb and path.exists() and path.samefile(args.dtb):
        raise Refusal(f"{path} is the board's own tree: give --output another name")
    if path.exists() and not path.is_file():
        raise Refusal(f"{path} is not a plain file")
    tree = system.tree()
    with naming(None if args.dtb else tree.name):
        plan = Request(panel, words, args.overlays).plan(tree)
    data = plan.output(path)
    say(plan.wiring())
    if args.dry_run:
        say("Dry run: nothing was written.")
    else:
        put(path.resolve(), data)
        say(f"Wrote: {path}")
    note([*plan.notes, f"the kernel needs {', '.join(plan.options)}"])
    return 0


def by_hand(system: System, request: Request, typed: str) -> int:
    tree, machine = system.tree(), system.machine
    with naming(tree.name):
        plan = request.plan(tree, system.release())
    say(plan.wiring(), steps.under_uefi(tree.name, typed, plan) if uefi.is_used(machine) else
        steps.by_hand(system.places(), typed, plan, machine.is_pi))
    note(plan.notes)
    return EXIT_BY_HAND


def checked(loader: Loader, boot: Boot, fit: Fit) -> list[str]:
    """Refuses what the boot files are sure to spoil, and returns the notes."""
    stages, machine = [*filter(None, [loader.firmware]), loader], loader.machine
    if clashes := [clash for stage in stages for clash in stage.clashes(fit.plan)]:
        raise Refusal("other settings take what the panel needs. Remove them, or move the "
                      "panel's pins with parameters:" + "".join(f"\n  {c}" for c in clashes))
    notes = [*fit.plan.notes, *(text for stage in stages for text in stage.notes(fit.plan)),
             *machine.other_copies(boot.base),
             *missing_drivers(fit.plan.options, machine.root, boot.release)]
    if reason := kernels.missing_module(machine.root, boot.release):
        notes.append(f"WARNING: {reason}. Do that before you reboot: without the module the "
                     "panel stays dark, and so may the board's other displays")
    return notes


def lost(system: System, selection: Selection) -> list[str]:
    """Returns what a new selection takes from the one before."""
    stored, output = system.stored, selection.signals["output"]
    if stored and system.args.config and stored.config != selection.config:
        return [f"upgrades now renew this file, and no longer {stored.config}"]
    if stored and address(stored.signals.get("output", output)) != address(output):
        return [f"WARNING: {stored.panel}, selected before on another output, no longer gets a "
                "picture or power: there is one selection at a time"]
    return []


def select(system: System) -> int:
    panel, typed, words = split_typed(system.args.words)
    note(panel.warnings)
    if not system.machine.compatibles:
        raise system.machine.no_tree()
    request, loader = Request(panel, words, system.args.overlays), system.loader
    if not loader:
        return by_hand(system, request, typed)

    first, *others = system.boots(loader)
    with naming(first.base):
        fit = request.fit(loader, first)
    notes = checked(loader, first, fit)
    load, wires = Load(fit.name, {first: fit.data}, fit.parameters), signals(fit.plan)
    fits = {first: fit}
    for boot in others:
        try:
            fits[boot] = request.refit(loader, boot, wires, fit.name)
            load.add(boot, fits[boot].data)
        except Refusal as refusal:
            notes.append(load.omit(boot, refusal))

    changes = Changes(renew_backups=not loader.loaded())
    if former := system.former():
        former.unload(changes)
    loader.load(changes, load)
    selection = Selection(
        panel.name, fit.plan.words, board="".join(system.machine.compatibles[:1]),
        config=system.recorded_name(loader.path), loads=fit.name, signals=wires,
        kernels=loader.images(), tree=system.recorded_name(first.base) if first.base else "")
    notes += lost(system, selection)
    if system.args.config and not system.store.is_writable():
        notes.append(f"cannot write {system.store.path}, so upgrades will not renew this")
    else:
        system.store.write(changes, selection, b"" if panel.builtin else description(Path(typed)),
                           fit.plan.extra)
        initramfs.write(changes, system.args.root, map(Fit.tree, fits.values()))
    say(fit.plan.wiring(), *[f"Device tree: {first.base}"] * bool(first.base))
    system.commit(changes)
    note(notes)
    if not system.args.dry_run:
        initramfs.update(system.args.root, (boot.release for boot in fits))
    return 0


def undo(system: System) -> int:
    """Needs neither a readable record nor a device tree."""
    changes, loaders = Changes(), list(filter(None, (system.former(), system.loader)))
    for loader in loaders:
        loader.unload(changes)
    if not loaders and (system.stored or not (system.args.quiet or system.damage)):
        raise Refusal(f"found no {system.places()}; --config names another file")
    if not (system.args.config and system.stored) or system.selection is system.stored:
        changes.discard([system.args.root / initramfs.LIST])
        system.store.write(changes, None)
    system.commit(changes)
    return 0


def description(path: Path) -> bytes:
    if not path.is_file():
        raise Refusal(f"{path} is not a plain file, so no copy of it can be kept")
    return path.read_bytes()
