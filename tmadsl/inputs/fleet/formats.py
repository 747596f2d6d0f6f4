"""The rows of a fleet's file. Its content tells the format, as suffixes often lie."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tmadsl.files.decode import decode
from tmadsl.files.unpack import foreign_format, read_unpacked
from tmadsl.inputs.fleet import delimited, parquet, records, workbook
from tmadsl.inputs.fleet.rows import Row
from tmadsl.inputs.fleet.settings import Settings
from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_DATA_BYTES

_SUFFIXES = (".csv .tsv .xlsx .xls .ods .parquet", ".json .jsonl .ndjson", ".txt .dat")


class FileRows(NamedTuple):
    rows: Iterator[Row]
    typed: bool = False  # the format has dates and times of its own
    guess: str | None = None  # the code page, if nothing settled it
    hidden: frozenset[int] = frozenset()  # the lines that a spreadsheet does not show


def file_rows(path: Path, settings: Settings) -> FileRows:
    data, file = read_unpacked(path, MAX_DATA_BYTES, _SUFFIXES), str(path)
    if data.startswith(workbook.MARKS):
        rows, hidden = workbook.read_rows(data, file, settings)
        return FileRows(rows, typed=True, hidden=hidden)
    if settings.sheet:
        raise SpecError.of(f'"{path}" is not a workbook, so it has no sheets', settings.sheet.location)
    if data.startswith(parquet.MARK) and b"\0" in data:
        return FileRows(parquet.read_rows(data, file), typed=True)
    if foreign := foreign_format(data):
        hint = "unpack it" if "archive" in foreign else "save it as CSV, xlsx, JSON or Parquet"
        raise SpecError.of(f'"{path}" is {foreign}, from which no fleet is read', hint=hint)
    text, guess = decode(data, file, settings.encoding)
    reader = records if records.MARK.match(text) else delimited
    return FileRows(reader.read_rows(text, file, settings.headers), guess=guess)
