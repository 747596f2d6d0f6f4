"""Some rows of a track file, under our names for the columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import polars as pl

from tmadsl.inputs.tracks.columns import ColumnLayout
from tmadsl.ir import Location, SpecError


@dataclass(frozen=True)
class Block:
    file: str
    rows: pl.DataFrame
    headers: dict[str, str]  # the file's own
    lines: Sequence[int]  # of the rows; in Parquet, their numbers
    done: float  # the share of the file read so far
    is_text: bool

    @classmethod
    def of(
        cls, layout: ColumnLayout, rows: pl.DataFrame, lines: Sequence[int], done: float, is_text: bool = True
    ) -> Self:
        columns = layout.columns(rows)
        headers = {column: layout.header.cells[place] for column, place in columns.items()}
        named = rows.select(**{column: str(place) for column, place in columns.items()})
        return cls(layout.header.location.file, named, headers, lines, done, is_text)

    def error(self, row: int, column: str, wanted: str, hint: str = "") -> SpecError:
        cell, line = str(self.rows[column][row])[:60], self.lines[row]
        place = f"{'line' if self.is_text else 'row'} {line}"
        message = f'"{self.file}", {place}: "{cell}" in the column "{self.headers[column]}" is not {wanted}'
        return SpecError.of(message, Location(self.file, line) if self.is_text else None, hint)
