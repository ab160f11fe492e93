# SPDX-License-Identifier: GPL-2.0-only
"""Listing, selecting, undoing and writing to a file."""

import argparse
import contextlib
import functools
import os
from collections.abc import Iterator
from pathlib import Path

from . import Refusal, kernels, panelfile, steps
from .changes import Changes, put
from .devicetree import PARAMETERS, Tree, drivable, host_of, missing_drivers
from .fitting import Request, address, signals
from .loaders import known, uefi
from .loaders.base import Boot, Load, Loader
from .loaders.machine import Machine
from .panelfile import Panel
from .report import note, say
from .selection import Selection, Store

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


class Command:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.machine = Machine(args.root)
        self.store = Store(args.root)
        self.damage: Refusal | None = None
        self.stored: Selection | None = None
        try:
            self.stored = None if args.dtb and args.output else self.store.read()
        except Refusal as refusal:
            self.damage = refusal
        if args.dtb:
            self.machine.tree_path = os.path.abspath(args.dtb)
            # An image that is still being built has no running tree.
            self.machine.compatibles = self.machine.compatibles or Tree.load(args.dtb).compatibles
        elif self.stored and self.same_board() and (
                not self.machine.is_pi or self.stored.config.lstrip("/") in known.AFTER_FIRMWARE):
            # A Raspberry Pi's firmware chooses anew at each boot.
            self.machine.tree_path = self.stored.tree

    def same_board(self) -> bool:
        return bool(self.stored and self.machine.compatibles[:1] in ([], [self.stored.board]))

    def recorded_name(self, path: Path) -> str:
        """Returns a path as the system under --root names it, if it lies there."""
        path, root = Path(os.path.abspath(path)), os.path.abspath(self.args.root)
        return str("/" / path.relative_to(root) if path.is_relative_to(root) else path)

    @functools.cached_property
    def loader(self) -> Loader | None:
        if self.args.config:
            return known.read(self.args.config, self.machine)
        place = self.stored.config.lstrip("/") if self.stored else ""
        if place and place not in known.PLACES and (self.args.root / place).exists():
            return known.read(self.args.root / place, self.machine)
        return known.find(self.machine)

    def former(self) -> Loader | None:
        """Returns a boot file that has the panel, though the board no longer boots by it."""
        if self.args.config:
            return None
        loader = self.loader
        places = [self.stored.config.lstrip("/")] if self.stored else known.places(self.machine)
        with contextlib.suppress(Refusal, OSError):
            former = known.first_of(self.machine, places)
            if former and former.loaded() and not (
                    loader and loader.path.resolve() == former.path.resolve()):
                return former
        return None

    @property
    def selection(self) -> Selection | None:
        """Returns the record for this boot file, or else what version 1.0.0 wrote in it."""
        if not self.loader:
            return self.stored
        config = self.recorded_name(self.loader.path)
        if self.stored and (not self.args.config or self.stored.config == config):
            return self.stored
        name, parameters = self.loader.adoptable() or ("", [])
        panel = next((panel for panel in panelfile.builtin() if name.endswith(f"-{panel}")), None)
        return Selection(panel, parameters, config=config, loads=name) if panel else None

    def check_orphan(self) -> None:
        if self.loader and not self.selection and (name := self.loader.loaded()):
            raise Refusal(f"{self.loader.path} loads {name}, but {self.store.path} is gone, so "
                          "new kernels get what was made for an old one: select the panel again, "
                          "or --undo")

    def places(self) -> str:
        return " or ".join(f"/{place}" for place in known.places(self.machine))

    def boots(self, loader: Loader) -> list[Boot]:
        boots = loader.boots()
        base, named = boots[0].base, self.args.dtb
        if named and (not base or base.name != named.name):
            raise Refusal(f"{loader.path} does not boot {named}; --dtb without --output only picks "
                          "one of the trees that it may boot")
        return boots

    def tree(self) -> Tree:
        if self.args.dtb:
            return Tree.load(self.args.dtb)
        if not self.machine.compatibles:
            raise self.machine.no_tree()
        if self.loader:
            return self.loader.tree(self.boots(self.loader)[0])
        if uefi.is_used(self.machine):
            return Tree.load(uefi.kernel_tree(self.machine, self.release()))
        return self.machine.running

    def release(self) -> str:
        with contextlib.suppress(Refusal):
            if self.loader:
                return self.loader.boots()[0].release
        return (uefi.releases(self.machine)[0] if uefi.is_used(self.machine) else
                kernels.next_to_boot(self.args.root))

    def show(self) -> int:
        try:
            tree = self.tree()
        except Refusal as refusal:
            if self.args.dtb or not self.machine.compatibles:
                raise
            tree = self.machine.running
            note([str(refusal)])
        marks: dict[str, str] = {}
        try:
            if self.damage:
                raise self.damage
            if not self.args.dtb:
                self.check_orphan()
            if not self.args.dtb and (selection := self.selection):
                loaded = self.loader and self.loader.loaded()
                marks[selection.panel] = " (selected)" + (
                    "" if loaded and loaded == selection.loads else ", but the boot file loads "
                    f"{loaded or 'no panel'}: select it again")
        except Refusal as refusal:
            note([str(refusal)])
        reasons, release = {}, "" if self.args.dtb else self.release()
        for name, panel in panelfile.builtin().items():
            try:
                drivable(tree, panel, release)
            except Refusal as refusal:
                reasons[name] = str(refusal)
        names = [name for name in panelfile.builtin() if name not in reasons]
        if not names and not marks:
            with naming(None if self.args.dtb else tree.name):
                raise Refusal("\n".join(dict.fromkeys(reasons.values())))
        host = host_of(tree)
        say(f"Panels for {host.name if host else ''.join(tree.compatibles[:1])}:",
            *(f"  {name}{marks.get(name, '')}" for name in dict.fromkeys([*names, *marks])))
        note(reasons.values())
        return 0

    def output(self) -> int:
        panel, _, words = split_typed(self.args.words)
        note(panel.warnings)
        path = self.args.output
        if self.args.dtb and path.exists() and path.samefile(self.args.dtb):
            raise Refusal(f"{path} is the board's own tree: give --output another name")
        if path.exists() and not path.is_file():
            raise Refusal(f"{path} is not a plain file")
        tree = self.tree()
        with naming(None if self.args.dtb else tree.name):
            plan = Request(panel, words, self.args.overlays).plan(tree)
        data = plan.output(path)
        say(plan.wiring())
        if self.args.dry_run:
            say("Dry run: nothing was written.")
        else:
            put(path.resolve(), data)
            say(f"Wrote: {path}")
        note([*plan.notes, f"the kernel needs {', '.join(plan.options)}"])
        return 0

    def select(self) -> int:
        panel, typed, words = split_typed(self.args.words)
        note(panel.warnings)
        if not self.machine.compatibles:
            raise self.machine.no_tree()
        request, loader = Request(panel, words, self.args.overlays), self.loader
        if not loader:
            tree = self.tree()
            with naming(tree.name):
                plan = request.plan(tree, self.release())
            say(plan.wiring(),
                steps.under_uefi(tree.name, typed, plan) if uefi.is_used(self.machine) else
                steps.by_hand(self.places(), typed, plan, self.machine.is_pi))
            note(plan.notes)
            return EXIT_BY_HAND

        first, *others = self.boots(loader)
        with naming(first.base):
            fit = request.fit(loader, first)
        stages = [*filter(None, [loader.firmware]), loader]
        if clashes := [clash for stage in stages for clash in stage.clashes(fit.plan)]:
            raise Refusal("other settings take what the panel needs. Remove them, or move the "
                          "panel's pins with parameters:" + "".join(f"\n  {c}" for c in clashes))
        load, wires = Load(fit.name, {first: fit.data}, fit.parameters), signals(fit.plan)
        notes = [*fit.plan.notes, *(text for stage in stages for text in stage.notes(fit.plan)),
                 *self.machine.other_copies(first.base),
                 *missing_drivers(fit.plan.options, self.args.root, first.release)]
        for boot in others:
            try:
                load.add(boot, request.refit(loader, boot, wires, fit.name).data)
            except Refusal as refusal:
                notes.append(load.omit(boot, refusal))
        if reason := kernels.missing_module(self.args.root, first.release):
            notes.append(f"WARNING: {reason}. Do that before you reboot: without the module the "
                         "panel stays dark, and so may the board's other displays")

        changes = Changes(renew_backups=not loader.loaded())
        if former := self.former():
            former.unload(changes)
        loader.load(changes, load)
        selection = Selection(
            panel.name, fit.plan.words, board="".join(self.machine.compatibles[:1]),
            config=self.recorded_name(loader.path), loads=fit.name, signals=wires,
            kernels=loader.images(),
            tree=self.recorded_name(first.base) if first.base else "")
        if self.stored and self.args.config and self.stored.config != selection.config:
            notes.append(f"upgrades now renew this file, and no longer {self.stored.config}")
        elif self.stored and address(self.stored.signals.get("output", wires["output"])) != \
                address(wires["output"]):
            notes.append(f"WARNING: {self.stored.panel}, selected before on another output, no "
                         "longer gets a picture or power: there is one selection at a time")
        if self.args.config and not self.store.is_writable():
            notes.append(f"cannot write {self.store.path}, so upgrades will not renew this")
        else:
            self.store.write(changes, selection, b"" if panel.builtin else description(Path(typed)),
                             fit.plan.extra)
        say(fit.plan.wiring(), *[f"Device tree: {first.base}"] * bool(first.base))
        self.commit(changes)
        note(notes)
        return 0

    def undo(self) -> int:
        """Needs neither a readable record nor a device tree."""
        changes, loaders = Changes(), list(filter(None, (self.former(), self.loader)))
        for loader in loaders:
            loader.unload(changes)
        if not loaders and (self.stored or not (self.args.quiet or self.damage)):
            raise Refusal(f"found no {self.places()}; --config names another file")
        if not (self.args.config and self.stored) or self.selection is self.stored:
            self.store.write(changes, None)
        self.commit(changes)
        return 0

    def commit(self, changes: Changes) -> None:
        if not changes:
            if not self.args.quiet:
                say(f"Nothing to change in {self.loader.path if self.loader else 'any file'}.")
            return
        say(*changes.diffs)
        if self.args.dry_run:
            say("Dry run: nothing was written. The result would be:", *changes.summary())
        else:
            changes.apply()
            say(*changes.summary(), "Reboot to apply it.")


def description(path: Path) -> bytes:
    if not path.is_file():
        raise Refusal(f"{path} is not a plain file, so no copy of it can be kept")
    return path.read_bytes()
