"""The rows of a CSV or TSV file, whatever its separator."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from tmadsl.inputs.tables.headers import HEADER_ROWS
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Row, file_row
from tmadsl.ir import Location, SpecError

SEPARATORS = ",;\t| "
_DECLARED = re.compile(r'"?sep=([^"])"?[,;\t]*', re.IGNORECASE)  # Excel's first line


def read_rows(text: str, file: str, request: TableRequest) -> Iterator[Row]:
    lines = text.split("\n")
    separator = separator_of(lines, request)
    if _DECLARED.fullmatch(lines[0]):
        lines[0] = ""
    return rows_of(lines, separator, file)


def separator_of(lines: Sequence[str], request: TableRequest) -> str:
    """The one that makes a header of one of the first rows."""
    candidates = SEPARATORS
    if declared := _DECLARED.fullmatch(lines[0]):
        lines, candidates = lines[1:], declared[1] + SEPARATORS
    scores = {candidate: _score(lines, candidate, request) for candidate in candidates}
    if max(scores.values()) < 2:  # there is no header, and the error will show the file's columns
        scores = {
            c: sum(line.count(c) for line in lines[:HEADER_ROWS]) / (9 if c == " " else 1) for c in scores
        }
    return max(scores, key=scores.__getitem__)


def _score(lines: Sequence[str], separator: str, request: TableRequest) -> float:
    """Spaces also split headers such as `Flight ID`, so they count only where nothing else does well."""
    rows: list[Row] = []
    with suppress(SpecError):
        rows.extend(islice(rows_of(lines, separator, ""), HEADER_ROWS))
    score = request.find_header(rows)[1]
    return score if separator != " " else 1.5 * (score >= 3)


def rows_of(lines: Sequence[str], separator: str, file: str) -> Iterator[Row]:
    fed = (line.strip() if separator == " " else line for line in lines)
    # A comment may hold a lone quote, which must not open a cell.
    fed = (line.replace('"', "'") if line[:1] == "#" and line.count('"') % 2 else line for line in fed)
    reader = csv.reader((line + "\n" for line in fed), delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            row = file_row(cells, file, done + 1, lines[done])
            if reader.line_num > done + 1:
                _check_quotes(row, separator, lines[done : reader.line_num])
            if any(row.cells):
                yield row
            done = reader.line_num
    except csv.Error as error:
        location = Location(file, done + 1, source=lines[done][:200])
        raise SpecError.of(f"cannot read this row: {error}", location, "is a quote left open?") from error


def _check_quotes(row: Row, separator: str, lines: Sequence[str]) -> None:
    """A cell may hold line breaks, but a stray quote must not swallow the rows after it."""
    unclosed = sum(line.count('"') for line in lines) % 2
    width = max(2, len(row.cells) - 1)
    if unclosed or any("\n" in cell and cell.count(separator) >= width for cell in row.cells):
        hint = 'close it, and write "" for a quote inside a quoted cell'
        raise SpecError.of("a quote opens in this row and runs on into the next", row.location, hint)
