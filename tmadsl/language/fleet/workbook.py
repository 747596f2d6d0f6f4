"""The rows of a spreadsheet's sheet, as text."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_DATA_BYTES
from tmadsl.language.fleet.columns import HEADER_ROWS, find_header
from tmadsl.language.fleet.rows import Row, file_row, folded
from tmadsl.language.fleet.settings import Settings
from tmadsl.language.log import suggestion

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods; xls
MAX_UNPACKED_BYTES = 5 * MAX_DATA_BYTES
MAX_CELLS = 50_000_000  # in the rectangle that a sheet uses, which is held in memory whole
_DAY_ZERO = datetime.datetime(1899, 12, 31)  # a time cell past 24:00 comes as a date just after this
_LAST_CELL = re.compile(rb'<dimension ref="\w+:([A-Z]+)(\d+)"')


def read_rows(data: bytes, file: str, settings: Settings) -> Iterator[Row]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_size(data, file)
        sheet = _sheet(CalamineWorkbook.from_filelike(io.BytesIO(data)), file, settings)
    except (CalamineError, zipfile.BadZipFile, OSError, RuntimeError, EOFError, ValueError) as error:
        hint = "save it again as xlsx or CSV, with no password"
        raise SpecError.of(f'cannot read the workbook "{file}": {error}', hint=hint) from error
    return _rows(sheet, file)


def _check_size(data: bytes, file: str) -> None:
    if not data.startswith(MARKS[0]):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise SpecError.of(f'"{file}" unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes')
        for name in archive.namelist():
            with archive.open(name) as member:
                last = _LAST_CELL.search(member.read(4096))
            if last and _column_number(last[1]) * int(last[2]) > MAX_CELLS:
                message = f'a sheet of "{file}" reaches cell {(last[1] + last[2]).decode()}'
                raise SpecError.of(message, hint=f"the limit is {MAX_CELLS:,} cells; delete the stray ones")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * int(26**place) for place, letter in enumerate(reversed(letters)))


def _sheet(book: "CalamineWorkbook", file: str, settings: Settings) -> "CalamineSheet":
    """The sheet that the spec names, or else the only visible one with a fleet's header."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    listed = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    if wanted := settings.sheet:
        names = {folded(about.name.strip()): about.name for about in listed}
        if (name := names.get(folded(wanted.text.strip()))) is None:
            hint = suggestion(wanted.text, list(names.values())) or f"it has {', '.join(names.values())}"
            raise SpecError.of(f'"{file}" has no sheet "{wanted.text}"', wanted.location, hint)
        return book.get_sheet_by_name(name)
    sheets = [book.get_sheet_by_name(s.name) for s in listed if s.visible == SheetVisibleEnum.Visible]
    if not sheets:
        raise SpecError.of(f'"{file}" has no visible sheet', hint='name one: sheet = "Arrivals"')
    scores = [find_header(list(islice(_rows(s, file), HEADER_ROWS)), settings.headers)[1] for s in sheets]
    fleets = [sheet.name for sheet, score in zip(sheets, scores, strict=True) if score >= 3]
    if len(fleets) > 1:
        hint = f'choose one in the block after the file name: {{ sheet = "{fleets[0]}" }}'
        raise SpecError.of(f'"{file}" has flights on several sheets: {", ".join(fleets)}', hint=hint)
    return sheets[scores.index(max(scores))]


def _rows(sheet: "CalamineSheet", file: str) -> Iterator[Row]:
    for line, values in enumerate(sheet.iter_rows() if sheet.start else (), start=1):
        cells = [value if isinstance(value, str) else _text(value) for value in values]
        if any(cells):
            row = file_row(cells, file, line, " | ".join(cells).replace("\n", " "))
            if any(row.cells):
                yield row


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        moment = value if isinstance(value, datetime.datetime) else datetime.datetime(*value.timetuple()[:3])
        value = moment - _DAY_ZERO if moment.year <= 1900 else moment
    if isinstance(value, datetime.timedelta):
        return f"{(datetime.datetime.min + value % datetime.timedelta(1)).time()}{value.days:+}d"
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
