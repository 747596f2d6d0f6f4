"""A track file in blocks of rows. Long CSV and Parquet files are streamed; others are read as fleets are."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import IO

import polars as pl

from tmadsl.files.unpack import foreign_format
from tmadsl.inputs.tables import delimited, records
from tmadsl.inputs.tables.formats import file_rows
from tmadsl.inputs.tables.headers import HEADER_ROWS
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Row, record_row
from tmadsl.inputs.tracks.block import Block
from tmadsl.inputs.tracks.columns import ColumnLayout
from tmadsl.inputs.tracks.long_text import LONGEST_LINE, text_blocks
from tmadsl.ir import SpecError

MAX_TRACK_BYTES = 20_000_000_000  # of one file, also when unpacked
BLOCK_ROWS = 200_000
_START_BYTES = 4096
_HEADER_LINES = 50  # how far down a header is looked for
_SUFFIXES = (".csv .tsv .gz .parquet", ".json .jsonl .ndjson .xlsx .zip .bz2 .xz")
_PLAN = re.compile(r'(?s)\s*\{(?=.*"status"\s*:)(?=.*"(?:format|periods)"\s*:)')


def track_files(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the track files in it, as Flightradar24 gives a file for each flight."""
    files = []
    for path in paths:
        try:
            inside = [p for p in sorted(path.iterdir()) if p.name[0] != "."] if path.is_dir() else None
        except OSError as error:
            raise SpecError.of(f'cannot read "{path}": {error.strerror}') from error
        kinds = ([p for p in inside or () if p.suffix.lower() in group.split()] for group in _SUFFIXES)
        found = next(filter(None, kinds), None)
        if inside is not None and not found:
            hint = f"their names end in one of {' '.join(_SUFFIXES)}"
            raise SpecError.of(f'the folder "{path}" has no track file', hint=hint)
        files += found or [path]
    return files


def blocks(path: Path, request: TableRequest) -> Iterator[Block]:
    """The content tells the format, not the suffix."""
    try:
        with path.open("rb") as file:
            _check_size(path, path.stat().st_size)
            if file.peek(4).startswith(b"PAR1"):
                yield from _parquet_blocks(path, request)
                return
            packed = file.peek(2).startswith(b"\x1f\x8b")
            data = io.BufferedReader(gzip.GzipFile(fileobj=file)) if packed else file
            start = data.peek(_START_BYTES)[:_START_BYTES]
            encoding = _encoding(start)
            opening = start.decode(encoding, "replace") if encoding else ""
            if _PLAN.match(opening):
                hint = "to set two plans side by side, see `tmadsl versus`"
                raise SpecError.of(f'"{path}": this is a plan, not tracks', hint=hint)
            if (is_json := bool(records.MARK.match(opening))) or not encoding:
                yield from _table_blocks(path, request, is_json)
                return
            with io.TextIOWrapper(data, encoding, errors="replace") as text:
                yield from _csv_blocks(text, file, path, request)
    except (OSError, EOFError, zlib.error, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise SpecError.of(f'cannot read "{path}": {cause}') from error


def _check_size(path: Path, size: int) -> None:
    if size > MAX_TRACK_BYTES:
        message = f'"{path}" is larger than the limit of {MAX_TRACK_BYTES:,} bytes'
        raise SpecError.of(message, hint="split it by day")


def _encoding(start: bytes) -> str | None:
    """None if it is no plain text. All that matters in a track is ASCII, so no code page is guessed."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None if even or odd or start.startswith(b"BZh") or foreign_format(start) else "utf-8-sig"


def _parquet_blocks(path: Path, request: TableRequest) -> Iterator[Block]:
    table = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
    layout = ColumnLayout(record_row(table.collect_schema().names(), str(path), 1), request)
    total, done = table.select(pl.len()).collect().item(), 0
    wanted = table.select(**{str(place): pl.nth(place) for place in layout.places})
    for rows in wanted.collect_batches(chunk_size=BLOCK_ROWS):
        first, done = done + 1, done + rows.height
        yield Block.of(layout, rows, range(first, done + 1), done / max(total, 1), is_text=False)


def _csv_blocks(text: IO[str], file: IO[bytes], path: Path, request: TableRequest) -> Iterator[Block]:
    start = [text.readline(LONGEST_LINE) for _ in range(_HEADER_LINES)]
    lines = [line.rstrip("\n") for line in start]
    separator = delimited.separator_of(lines, request)
    if separator == " ":
        yield from _table_blocks(path, request)
        return
    # Line by line, as a quote that a later row leaves open is no fault of the header.
    rows = [
        row
        for n, line in enumerate(lines)
        if not line.count('"') % 2
        for row in delimited.rows_of([""] * n + [line], separator, str(path))
    ]
    header = _header(rows, path, request)
    layout, line, size, read = ColumnLayout(header, request), header.location.line, path.stat().st_size, 0
    for cells, numbers, characters in text_blocks(
        start[line:], text, separator, len(header.cells), path, line + 1
    ):
        _check_size(path, read := read + characters)
        yield Block.of(layout, cells, numbers, file.tell() / size if size else 0.0)


def _table_blocks(path: Path, request: TableRequest, is_json: bool = False) -> Iterator[Block]:
    rows = file_rows(path, request).rows
    start = list(islice(rows, HEADER_ROWS))
    layout = ColumnLayout(_header(start, path, request), request, is_json)
    body = chain(start[start.index(layout.header) + 1 :], rows)
    while some := list(islice(body, BLOCK_ROWS)):
        cells = {str(p): [row.cells[p] if p < len(row.cells) else "" for row in some] for p in layout.places}
        yield Block.of(layout, pl.DataFrame(cells), [row.location.line for row in some], 0.5)


def _header(rows: Sequence[Row], path: Path, request: TableRequest) -> Row:
    """Titles above it are passed over."""
    if not rows:
        raise SpecError.of(f'"{path}" is empty')
    return rows[request.find_header(rows)[0]]
