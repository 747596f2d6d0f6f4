"""Fleets as a spec declares them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tmadsl.ir import Location


@dataclass(frozen=True, slots=True)
class Cell:
    text: str  # without its quotes
    location: Location


@dataclass(frozen=True)
class InlineFleet:
    rows: Sequence[Sequence[Cell]]  # the first names the columns
    location: Location


@dataclass(frozen=True)
class FileFleet:
    path: Path
    location: Location
    settings: Sequence[tuple[Cell, Cell]] = ()  # the `key = value` lines of its block
    filters: Sequence[tuple[Cell, Cell]] = ()  # its `where` lines
