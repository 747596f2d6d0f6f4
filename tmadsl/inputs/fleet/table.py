"""A fleet's rows under its columns."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from tmadsl.inputs.fleet.settings import FleetSettings
from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.rows import Row, is_missing
from tmadsl.ir import Label, Location

T = TypeVar("T")

MAX_ERRORS_PER_COLUMN = 50
SAMPLED = 200  # cells that tell what a column holds
_EMPTY = frozenset(["", "-", "–", "—"])


class BadCell(ValueError):
    def __init__(self, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.hint = hint


@dataclass
class Table:
    header: Row
    rows: Sequence[Row]  # each with a cell for every column in use
    columns: dict[str, int]
    settings: FleetSettings
    log: Log
    left_out: Counter[str] = field(default_factory=Counter)  # rows, by reason
    inline: bool = False
    typed: bool = False  # its file has dates and times of its own, which come here in ISO 8601
    day: datetime.date | None = None  # from which times that are given in seconds count
    bad_cells: set[tuple[int, str]] = field(default_factory=set)
    defaulted: dict[int, tuple[str, str | None]] = field(default_factory=dict)  # by row: default wake, type
    _errors: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        """Landings are read as any times are, and moved to the entries once the airspace is known."""
        self._joined: set[int] = set()
        self.by_landing = "landing" in self.columns
        self.columns = {"time" if name == "landing" else name: i for name, i in self.columns.items()}

    @property
    def departs(self) -> bool:
        return self.settings.departs

    def texts(self, column: str) -> list[str]:
        """A text for each row, with "" for an empty cell and for a column that the table lacks."""
        if column not in self.columns:
            return [""] * len(self.rows)
        index = self.columns[column]
        return ["" if row.cells[index] in _EMPTY else row.cells[index] for row in self.rows]

    def values(
        self, column: str, parse: Callable[[str], T], rows: Iterable[int] | None = None
    ) -> list[T | None]:
        """None for a cell that is empty, bad (which is reported) or not among `rows`.

        `NA` can be a name, so it counts as empty only where it does not parse.
        """
        if column not in self.columns:
            return [None] * len(self.rows)
        texts = self.texts(column)
        values: list[T | None] = [None] * len(texts)
        parsed: dict[str, T | ValueError | None] = {"": None}
        for row in range(len(texts)) if rows is None else rows:
            text = texts[row]
            if text not in parsed:
                parsed[text] = _attempt(parse, text)
            value = parsed[text]
            if isinstance(value, ValueError):
                self.error(row, column, str(value), getattr(value, "hint", ""))
            else:
                values[row] = value
        return values

    def unset(self, values: Sequence[object], column: str) -> list[int]:
        """The rows with no value, other than for a bad cell."""
        return [row for row, v in enumerate(values) if v is None and (row, column) not in self.bad_cells]

    def require(self, values: Sequence[object], columns: Sequence[str], what: str, hint: str = "") -> None:
        """Reports the rows that have no value, unless a bad cell in one of the columns explains it."""
        shown = next((column for column in columns if column in self.columns), columns[0])
        for row, value in enumerate(values):
            if value is None and not any((row, column) in self.bad_cells for column in columns):
                self.error(row, shown, f"{self.flight(row)} has no {what}", hint)

    def heading(self, column: str) -> str:
        return self.header.cells[self.columns[column]] if column in self.columns else ""

    def spare(self) -> list[int]:
        """The indices of the named columns that are not in use."""
        used = {*self.columns.values(), *self._joined}
        return [index for index, name in enumerate(self.header.cells) if name and index not in used]

    def use(self, index: int) -> None:
        """Marks a column that completes another."""
        self._joined.add(index)

    def join(self, column: str, indices: Sequence[int], joined: Callable[[list[str]], str]) -> None:
        """Makes one column out of several."""
        width = self.columns[column] = len(self.header.cells)
        self.header.cells = [*self.header.cells, " + ".join(self.header.cells[index] for index in indices)]
        self._joined.update(indices)
        for row in self.rows:
            row.cells = [*row.cells[:width], joined([row.cells[index] for index in indices])]

    def sample(self, index: int) -> list[str]:
        """The first cells of a column that are not empty."""
        cells = (row.cells[index] for row in self.rows)
        return list(islice((cell for cell in cells if cell not in _EMPTY and not is_missing(cell)), SAMPLED))

    def fail(self, column: str, message: str, hint: str) -> None:
        """Reports a whole column, at its header."""
        self.log.error(message, self.header.at(self.columns[column]), hint)

    def flight(self, row: int) -> str:
        name = self.rows[row].cells[self.columns["id"]]
        return "this flight" if name in _EMPTY else f'flight "{name}"'

    def at(self, row: int, column: str) -> Location:
        return self.rows[row].at(self.columns[column]) if column in self.columns else self.rows[row].location

    def error(
        self, row: int, column: str, message: str, hint: str = "", labels: Sequence[Label] = ()
    ) -> None:
        """One cause can spoil every row of a long file, so each column's errors have a limit."""
        self.bad_cells.add((row, column))
        self._errors[column] += 1
        if self._errors[column] <= MAX_ERRORS_PER_COLUMN:
            self.log.error(message, self.at(row, column), hint, tuple(labels))
        elif self._errors[column] == MAX_ERRORS_PER_COLUMN + 1:
            self.log.error(f"more errors in `{column}` from this row on are not listed", self.at(row, column))


def _attempt(parse: Callable[[str], T], text: str) -> T | ValueError | None:
    try:
        return parse(text)
    except ValueError as error:
        return None if is_missing(text) else error.with_traceback(None)
