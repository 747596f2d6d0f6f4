"""The rows of a spreadsheet's sheet, as text."""

import datetime
import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING

from tmadsl.inputs.log import suggestion
from tmadsl.inputs.tables import ods, xlsx
from tmadsl.inputs.tables.headers import HEADER_ROWS
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Row, folded, record_row
from tmadsl.ir import SpecError

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

MARKS = (xlsx.MARK, b"\xd0\xcf\x11\xe0")  # also of ods; of xls
_DAMAGED = (zipfile.BadZipFile, zlib.error, OSError, RuntimeError, EOFError, ValueError)
# A time cell past 24:00 comes as a date just after the day zero of its workbook's date system.
_DAY_ZERO = {1900: (1899, 12, 31), 1904: (1904, 1, 1)}


def read_rows(data: bytes, file: str, request: TableRequest) -> tuple[Iterator[Row], frozenset[int]]:
    """All rows, and the numbers of those that are hidden."""
    from python_calamine import CalamineError, CalamineWorkbook

    zipped = data.startswith(xlsx.MARK)
    try:
        if zipped:
            xlsx.check_size(data, file)
        sheet = _sheet(CalamineWorkbook.from_filelike(io.BytesIO(data)), file, request)
        xml = xlsx.sheet_xml(data, sheet.name) if zipped else b""
        hidden = xlsx.hidden_rows(xml) if xml or not zipped else ods.hidden_rows(data, sheet.name)
        return _rows(sheet, file, xlsx.failed_cells(xml)), hidden
    except (CalamineError, *_DAMAGED) as error:
        hint = "save it again as xlsx or CSV, with no password"
        raise SpecError.of(f'cannot read the workbook "{file}": {error}', hint=hint) from error


def _sheet(book: "CalamineWorkbook", file: str, request: TableRequest) -> "CalamineSheet":
    """The sheet that the spec names, or else the only visible one with a fitting header."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    listed = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    if wanted := request.sheet:
        names = {folded(about.name.strip()): about.name for about in listed}
        if (name := names.get(folded(wanted.text.strip()))) is None:
            hint = suggestion(wanted.text, names.values()) or f"it has {', '.join(names.values())}"
            raise SpecError.of(f'"{file}" has no sheet "{wanted.text}"', wanted.location, hint)
        return book.get_sheet_by_name(name)
    sheets = [book.get_sheet_by_name(s.name) for s in listed if s.visible == SheetVisibleEnum.Visible]
    if not sheets:
        raise SpecError.of(f'"{file}" has no visible sheet', hint='name one: sheet = "Arrivals"')
    scores = [request.find_header(list(islice(_rows(s, file, {}), HEADER_ROWS)))[1] for s in sheets]
    fitting = [sheet.name for sheet, score in zip(sheets, scores, strict=True) if score >= 3]
    if len(fitting) > 1:
        hint = f'choose one in the block after the file name: {{ sheet = "{fitting[0]}" }}'
        raise SpecError.of(
            f'"{file}" has {request.vocabulary.rows} on several sheets: {", ".join(fitting)}', hint=hint
        )
    return sheets[scores.index(max(scores))]


def _rows(sheet: "CalamineSheet", file: str, failed: Mapping[int, Mapping[int, str]]) -> Iterator[Row]:
    if sheet.start is None:
        return
    indent = [""] * sheet.start[1]  # calamine leaves out the empty columns on the left
    for line, values in enumerate(sheet.iter_rows(), start=1):
        cells = indent + [value if isinstance(value, str) else _text(value) for value in values]
        for column, text in failed.get(line, {}).items():
            cells += [""] * (column - len(cells))
            cells[column - 1] = text
        if any(cells):
            row = record_row(cells, file, line)
            if any(row.cells):
                yield row


def _text(value: object) -> str:
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    if isinstance(value, datetime.date):
        moment = value if isinstance(value, datetime.datetime) else datetime.datetime(*value.timetuple()[:3])
        if moment.year == 1899:
            return str(moment.time())
        value = moment - datetime.datetime(*_DAY_ZERO[moment.year]) if moment.year in _DAY_ZERO else moment
    if isinstance(value, datetime.timedelta):
        return f"{(datetime.datetime.min + value % datetime.timedelta(1)).time()}{value.days:+}d"
    return str(value)
