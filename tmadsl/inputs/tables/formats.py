"""The rows of a file. Its content tells the format, as suffixes often lie."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tmadsl.files.decode import decode
from tmadsl.files.unpack import foreign_format, read_unpacked
from tmadsl.inputs.tables import delimited, parquet, records, workbook
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Row
from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_DATA_BYTES

_SUFFIXES = (".csv .tsv .xlsx .xls .ods .parquet", ".json .jsonl .ndjson", ".txt .dat")


class FileRows(NamedTuple):
    rows: Iterator[Row]
    typed: bool = False  # the format has dates and times of its own
    guess: str | None = None  # the code page, if nothing settled it
    hidden: frozenset[int] = frozenset()  # the lines that a spreadsheet does not show


def file_rows(path: Path, request: TableRequest) -> FileRows:
    data, file = read_unpacked(path, MAX_DATA_BYTES, _SUFFIXES), str(path)
    if data.startswith(workbook.MARKS):
        rows, hidden = workbook.read_rows(data, file, request)
        return FileRows(rows, typed=True, hidden=hidden)
    if request.sheet:
        raise SpecError.of(f'"{path}" is not a workbook, so it has no sheets', request.sheet.location)
    if data.startswith(parquet.MARK) and b"\0" in data:
        return FileRows(parquet.read_rows(data, file), typed=True)
    if foreign := foreign_format(data):
        hint = "unpack it" if "archive" in foreign else "save it as CSV, xlsx, JSON or Parquet"
        raise SpecError.of(
            f'"{path}" is {foreign}, from which no {request.vocabulary.name} is read', hint=hint
        )
    text, guess = decode(data, file, request.encoding)
    reader = records if records.MARK.match(text) else delimited
    return FileRows(reader.read_rows(text, file, request), guess=guess)
