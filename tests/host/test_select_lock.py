# SPDX-License-Identifier: GPL-2.0-only
"""Several runs of tv-panel-select at once."""

import json
import subprocess
from unittest import mock

from tests.host.selector import RECORD, SELECT, UBootCase, changes


class Lock(UBootCase):
    def beside(self, first, *others):
        """Starts the others once the first run has read the record, and is about to write."""
        apply, started = changes.Changes.apply, []

        def late(pending):
            for words in others:
                process = subprocess.Popen([SELECT, *self.options(), *words], text=True,
                                           stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
                self.enterContext(process)
                started.append(process)
                self.assertIn("waiting for another run", process.stderr.readline())
            apply(pending)

        with mock.patch.object(changes.Changes, "apply", late):
            self.select(*first)
        for process in started:
            errors = process.stderr.read()
            self.assertEqual(process.wait(), 0, errors)
        self.assertEqual(list(self.root.rglob("*.lock")), [])

    def check_selected(self, panel):
        self.assertEqual(json.loads((self.root / RECORD).read_text())["panel"], panel)
        self.assertIn(self.ours(panel).name, self.config.read_text())
        self.assertEqual(list(self.ours().parent.iterdir()), [self.ours(panel)])

    def test_a_hook_does_not_bring_the_old_panel_back(self):
        (self.root / "run").mkdir()
        self.select("t420hw04-v7")
        self.beside(["p320hvn01"], ["--refresh", "--quiet"])
        self.check_selected("p320hvn01")

    def test_selections_run_one_after_the_other(self):
        self.beside(["t420hw04-v7"], ["p320hvn01"], ["p320hvn01"])
        self.check_selected("p320hvn01")
