# SPDX-License-Identifier: GPL-2.0-only
"""Panel files: the built-in ones, and a user's own."""

from .check import allows_a_mode, tolerance_advice
from .model import DEFAULT_FALL_US, MAPPINGS, Panel, quote
from .reader import DIRECTORY, builtin, find, load
from .table import KEYS, SIGNALS

__all__ = ["DEFAULT_FALL_US", "DIRECTORY", "KEYS", "MAPPINGS", "SIGNALS", "Panel", "allows_a_mode",
           "builtin", "find", "load", "quote", "tolerance_advice"]
