# SPDX-License-Identifier: GPL-2.0-only
"""What the command needs of a boot loader's configuration."""

from abc import ABC, abstractmethod
from pathlib import Path

from .textfile import Line, TextFile

PREFIX = "tv-lvds-"


class Loader(ABC):
    def __init__(self, file: TextFile, overlay_directory: Path) -> None:
        self.file = file
        self.overlay_directory = overlay_directory

    @abstractmethod
    def selected(self) -> str | None:
        """Returns the name, without .dtbo, of the overlay of ours that is loaded."""

    @abstractmethod
    def with_overlay(self, name: str, parameters: list[str]) -> list[Line]:
        """Returns the lines with this overlay in place of any other of ours."""

    @abstractmethod
    def without_overlay(self) -> list[Line]:
        """Returns the lines as they would be had no panel been selected."""

    @abstractmethod
    def notes(self) -> list[str]:
        """Returns what else in the file may keep the panel dark."""

    def generated(self) -> bool:
        """Tells whether another program rewrites the file, dropping our overlay."""
        return False

    def copy_of(self, name: str) -> Path:
        return self.overlay_directory / f"{name}.dtbo"
