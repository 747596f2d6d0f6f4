"""The body of a CSV file in blocks, so that it need not fit in memory."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

import polars as pl

from tmadsl.ir import Location, SpecError

BLOCK_CHARACTERS = 8_000_000
LONGEST_LINE = 100_000


def text_blocks(
    start: Sequence[str], text: IO[str], separator: str, width: int, path: Path, line: int
) -> Iterator[tuple[pl.DataFrame, range, int]]:
    """Each with its lines and its characters. `start` has been read already, from `line` on.

    Columns are named by their place.
    """
    # A row of numbers stands in for the header, whose own names may recur or be empty.
    numbered, block = separator.join(map(str, range(width + 1))), "".join(start)
    while block := block + text.read(BLOCK_CHARACTERS):
        block = (block + _rest_of_row(text, block.count('"'))).removesuffix("\x1a")
        characters = len(block)
        if "#" in block:
            block = re.sub(r"(?m)^#.*", "", block)
        try:
            rows = pl.read_csv(f"{numbered}\n{block}".encode(), separator=separator, infer_schema=False)
        except pl.exceptions.PolarsError:
            rows = None
        if rows is None or (rows[str(width)].str.strip_chars() != "").any():
            raise _broken_row(block, separator, width, path, line)
        yield rows, range(line, line + rows.height), characters
        line, block = line + block.count("\n"), ""


def _rest_of_row(text: IO[str], quotes: int) -> str:
    rest = text.readline(LONGEST_LINE)
    while (quotes + rest.count('"')) % 2 and len(rest) < LONGEST_LINE and (more := text.readline(1000)):
        rest += more
    return rest


def _broken_row(block: str, separator: str, width: int, path: Path, first: int) -> SpecError:
    for line, source in enumerate(block.split("\n"), first):
        place = Location(str(path), line, source=source[:200])
        if source.count('"') % 2 or len(source) > LONGEST_LINE:
            return SpecError.of("this row leaves a quote open, or has no end", place)
        if len(cells := next(csv.reader([source], delimiter=separator))) > width and (
            len(cells) > width + 1 or cells[-1].strip()
        ):
            message = f"this row has {len(cells)} cells, and the header has {width}"
            return SpecError.of(message, place, f'quote a cell that holds a "{separator}"')
    return SpecError.of(f'cannot read the rows of "{path}" after line {first - 1}', hint="check their quotes")
