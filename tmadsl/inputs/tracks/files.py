"""A track file in blocks of rows, so that it need not fit in memory."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import polars as pl

from tmadsl.inputs.tracks.columns import Columns, lacking, recognised, required
from tmadsl.ir import Location, SpecError

MAX_TRACK_BYTES = 20_000_000_000  # of one file, also when unpacked
BLOCK_CHARACTERS = 8_000_000
BLOCK_ROWS = 200_000
_LONGEST_LINE = 100_000
_HEADER_LINES = 50  # how far down a header is looked for
_SEPARATORS = ",;\t|"
_SUFFIXES = (".csv", ".tsv", ".gz", ".parquet")
_FORMATS = "tracks are read from CSV, gzipped CSV and Parquet"


@dataclass(frozen=True)
class Block:
    file: str
    rows: pl.DataFrame  # under our names for the columns
    headers: Columns
    first: int  # the line of its first row; in Parquet, that row's number
    done: float  # the share of the file read so far
    is_text: bool = True

    def error(self, row: int, column: str, wanted: str, hint: str = "") -> SpecError:
        cell = str(self.rows[column][row])[:60]
        place = f"{'line' if self.is_text else 'row'} {self.first + row}"
        message = f'"{self.file}", {place}: "{cell}" in the column "{self.headers[column]}" is not {wanted}'
        return SpecError.of(message, Location(self.file, self.first + row) if self.is_text else None, hint)


def track_files(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the track files in it, as Flightradar24 gives a file for each flight."""
    files = []
    for path in paths:
        try:
            inside = sorted(path.iterdir()) if path.is_dir() else None
        except OSError as error:
            raise SpecError.of(f'cannot read "{path}": {error.strerror}') from error
        found = [p for p in inside or () if p.suffix.lower() in _SUFFIXES and not p.name.startswith(".")]
        if inside is not None and not found:
            raise SpecError.of(f'the folder "{path}" has no track file', hint=_FORMATS)
        files += found or [path]
    return files


def blocks(path: Path) -> Iterator[Block]:
    """The content tells the format, not the suffix."""
    try:
        with path.open("rb") as file:
            size = path.stat().st_size
            _check_size(path, size)
            if file.peek(4).startswith(b"PAR1"):
                yield from _parquet_blocks(path)
                return
            packed = file.peek(2).startswith(b"\x1f\x8b")
            data = io.BufferedReader(gzip.GzipFile(fileobj=file)) if packed else file
            with io.TextIOWrapper(data, _encoding(data.peek(512), path), errors="replace") as text:
                for rows, headers, first in _text_blocks(text, path):
                    yield Block(str(path), rows, headers, first, file.tell() / size if size else 0.0)
    except (OSError, EOFError, zlib.error, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise SpecError.of(f'cannot read "{path}": {cause}') from error


def _check_size(path: Path, size: int) -> None:
    if size > MAX_TRACK_BYTES:
        message = f'"{path}" is larger than the limit of {MAX_TRACK_BYTES:,} bytes'
        raise SpecError.of(message, hint="split it by day")


def _parquet_blocks(path: Path) -> Iterator[Block]:
    table = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
    headers = required(table.collect_schema().names(), str(path))
    total, done = table.select(pl.len()).collect().item(), 0
    for rows in table.select(
        **{ours: pl.selectors.by_name(h) for ours, h in headers.items()}
    ).collect_batches(chunk_size=BLOCK_ROWS):
        yield Block(str(path), rows, headers, done + 1, (done + rows.height) / max(total, 1), is_text=False)
        done += rows.height


def _encoding(start: bytes, path: Path) -> str:
    """All that matters in a track is ASCII, so the code page of the rest need not be guessed."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd or start.startswith(b"BZh"):
        raise SpecError.of(f'"{path}" is not a text file', hint=f"{_FORMATS}: unpack it, or save it as CSV")
    return "utf-8-sig"


def _text_blocks(text: IO[str], path: Path) -> Iterator[tuple[pl.DataFrame, Columns, int]]:
    line, separator, names = _header(text, path)
    headers, characters = recognised(names), 0
    while block := text.read(BLOCK_CHARACTERS):
        block = (block + _rest_of_row(text, block.count('"'))).removesuffix("\x1a")
        characters += len(block)
        _check_size(path, characters)
        if "#" in block:
            block = re.sub(r"(?m)^#.*", "", block)
        # A row of numbers stands in for the header, whose own names may recur or be empty.
        numbered = separator.join(map(str, range(len(names) + 1)))
        try:
            rows = pl.read_csv(f"{numbered}\n{block}".encode(), separator=separator, infer_schema=False)
        except pl.exceptions.PolarsError:
            rows = None
        if rows is None or (rows[str(len(names))].str.strip_chars() != "").any():
            raise _broken_row(block, separator, len(names), path, line + 1)
        yield rows.select(**{ours: str(names.index(h)) for ours, h in headers.items()}), headers, line + 1
        line += block.count("\n")


def _rest_of_row(text: IO[str], quotes: int) -> str:
    rest = text.readline(_LONGEST_LINE)
    while (quotes + rest.count('"')) % 2 and len(rest) < _LONGEST_LINE and (more := text.readline(1000)):
        rest += more
    return rest


def _header(text: IO[str], path: Path) -> tuple[int, str, list[str]]:
    """Its line, the separator, and its cells. Titles above it are passed over."""
    best: tuple[int, list[str], Location] | None = None
    for line in range(1, _HEADER_LINES + 1):
        source = text.readline(_LONGEST_LINE).rstrip("\n")
        for separator in _SEPARATORS if source.strip() else "":
            names = next(csv.reader([source], delimiter=separator, skipinitialspace=True))
            columns = recognised(names)
            if not lacking(columns):
                return line, separator, names
            if best is None or len(columns) > best[0]:
                best = len(columns), names, Location(str(path), line, source=source[:200])
    if best:
        required(best[1], str(path), best[2])
    raise SpecError.of(f'"{path}" is empty')


def _broken_row(block: str, separator: str, width: int, path: Path, first: int) -> SpecError:
    for line, source in enumerate(block.split("\n"), first):
        place = Location(str(path), line, source=source[:200])
        if source.count('"') % 2 or len(source) > _LONGEST_LINE:
            return SpecError.of("this row leaves a quote open, or has no end", place)
        if len(cells := next(csv.reader([source], delimiter=separator))) > width and (
            len(cells) > width + 1 or cells[-1].strip()
        ):
            message = f"this row has {len(cells)} cells, and the header has {width}"
            return SpecError.of(message, place, f'quote a cell that holds a "{separator}"')
    return SpecError.of(f'cannot read the rows of "{path}" after line {first - 1}', hint="check their quotes")
