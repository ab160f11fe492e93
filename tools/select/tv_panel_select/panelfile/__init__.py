# SPDX-License-Identifier: GPL-2.0-only
"""Panel files: the built-in ones, and a user's own."""

from .model import DEFAULT_FALL_US, Panel, quote
from .reader import DIRECTORY, builtin, find, load
from .table import KEYS, SIGNALS

__all__ = ["DEFAULT_FALL_US", "DIRECTORY", "KEYS", "SIGNALS", "Panel", "builtin", "find", "load",
           "quote"]
