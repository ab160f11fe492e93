# SPDX-License-Identifier: GPL-2.0-only
"""The parts of tv-panel-select."""


class Refusal(Exception):
    """A reason to stop, worded for the user."""
