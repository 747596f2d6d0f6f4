"""Fleets as a spec declares them."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tmadsl.inputs.tables.rows import Cell
from tmadsl.ir import Location

_FRAME = Location("<flights>", 0)


@dataclass(frozen=True)
class InlineFleet:
    rows: Sequence[Sequence[Cell]]  # the first names the columns
    location: Location
    departs: bool = False


@dataclass(frozen=True)
class FileFleet:
    path: Path
    location: Location
    settings: Sequence[tuple[Cell, Cell]] = ()  # the `key = value` lines of its block
    filters: Sequence[tuple[Cell, Cell]] = ()  # its `where` lines
    departs: bool = False


@dataclass(frozen=True, eq=False)
class FrameFleet:
    frame: object  # a pandas DataFrame
    date: datetime.date | None  # from whose midnight its numbers of seconds count
    location: Location = _FRAME
    departs: bool = False


Source = InlineFleet | FileFleet | FrameFleet
