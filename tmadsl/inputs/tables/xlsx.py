"""What calamine does not tell about an xlsx file: its size in advance, failed formulas and hidden rows."""

import io
import re
import zipfile
from xml.etree import ElementTree

from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_DATA_BYTES

MARK = b"PK\x03\x04"
MAX_UNPACKED_BYTES = 5 * MAX_DATA_BYTES
MAX_CELLS = 50_000_000  # in the rectangle that a sheet uses, which is held in memory whole

_LAST_CELL = re.compile(rb'<dimension ref="\w+:([A-Z]+)(\d+)"')
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_HIDDEN = re.compile(rb'<(?:\w+:)?row(?=[^>]* hidden="(?:1|true)")[^>]* r="(\d+)"')
_UNCOMPUTED = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')


def check_size(data: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise SpecError.of(f'"{file}" unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes')
        for name in archive.namelist():
            with archive.open(name) as member:
                last = _LAST_CELL.search(member.read(4096))
            if last and _column_number(last[1]) * int(last[2]) > MAX_CELLS:
                message = f'a sheet of "{file}" reaches cell {(last[1] + last[2]).decode()}'
                raise SpecError.of(message, hint=f"the limit is {MAX_CELLS:,} cells; delete the stray ones")


def hidden_rows(xml: bytes) -> frozenset[int]:
    return frozenset(map(int, _HIDDEN.findall(xml) if b' hidden="' in xml else ()))


def failed_cells(xml: bytes) -> dict[int, dict[int, str]]:
    """By row and column from 1, the errors and the formulas with no stored value. Both load as empty."""
    failed: dict[int, dict[int, str]] = {}
    for sign, pattern, prefix in ((b' t="e"', _ERROR, ""), (b"<f>", _UNCOMPUTED, "=")):
        for letters, row, text in pattern.findall(xml) if sign in xml else ():
            failed.setdefault(int(row), {})[_column_number(letters)] = prefix + text.decode(errors="replace")
    return failed


def sheet_xml(data: bytes, sheet: str) -> bytes:
    """Empty for the other formats that are zip files."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    try:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        about = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
        link = next(value for key, value in about.items() if key.endswith("}id"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (KeyError, StopIteration, ElementTree.ParseError):
        return b""


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * int(26**place) for place, letter in enumerate(reversed(letters)))
