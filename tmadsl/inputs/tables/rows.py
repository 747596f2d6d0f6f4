"""A row of cells that knows where it came from."""

import datetime
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tmadsl.ir import Location

MAX_ROWS = 5_000_000  # of a file, before `where` picks its flights

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
_MISSING = frozenset(["na", "n/a", "nan", "nat", "null", "none", "<na>", "\\n"])  # as programs write it
_AS_TEXT = re.compile(r'="(.*)"')  # how exports keep a spreadsheet from reformatting a cell


@dataclass(frozen=True, slots=True)
class Cell:
    text: str  # without its quotes
    location: Location


@dataclass(slots=True)
class Row:
    cells: Sequence[str]
    location: Location
    places: Sequence[Location] = ()  # of each cell, if known

    def at(self, index: int) -> Location:
        """Looks for the cell in the line, which only a diagnostic needs."""
        if index < len(self.places):
            return self.places[index]
        if index >= len(self.cells) or not self.cells[index]:
            return self.location
        start = end = 0
        for cell in self.cells[: index + 1]:
            start = self.location.source.find(cell, end)
            end = end if start < 0 else start + len(cell)
        return self.location if start < 0 else replace(self.location, column=start + 1, length=end - start)


def file_row(cells: Sequence[str], file: str, line: int, source: str) -> Row:
    plain = source.isascii() and '="' not in source
    cleaned = list(map(str.strip if plain else _cleaned, cells))
    return Row(cleaned, Location(file, line, 1, len(source), source))


def record_row(cells: Sequence[str], file: str, line: int) -> Row:
    """Of a format that has no lines of cells to show."""
    return file_row(cells, file, line, " | ".join(cells).replace("\n", " "))


def as_text(value: object) -> str:
    """A value of a format that has types, as the readers of text take it."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        return f"{as_text(value.total_seconds())} s"
    return "" if value is None else str(value)


def is_missing(text: str) -> bool:
    return not text or text.lower() in _MISSING


def _cleaned(cell: str) -> str:
    text = (
        cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    )
    wrapped = _AS_TEXT.fullmatch(text)
    return wrapped[1] if wrapped else text


def folded(name: str) -> str:
    """Names match whatever their letter case, width or way of composing accents."""
    return name.lower() if name.isascii() else unicodedata.normalize("NFKC", name).casefold()
