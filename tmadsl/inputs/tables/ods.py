"""What calamine does not tell about an ods file: its hidden rows."""

import io
import zipfile
from xml.etree import ElementTree

from tmadsl.inputs.tables.rows import MAX_ROWS

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def hidden_rows(data: bytes, sheet: str) -> frozenset[int]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if b":visibility=" not in xml:
        return frozenset()
    try:
        tables = ElementTree.fromstring(xml).iter(f"{_TABLE}table")
    except ElementTree.ParseError as error:
        raise ValueError(error) from error
    hidden, line = set[int](), 1
    for row in (
        row for t in tables if t.get(f"{_TABLE}name") == sheet for row in t.iter(f"{_TABLE}table-row")
    ):
        repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        if row.get(f"{_TABLE}visibility", "visible") != "visible":
            hidden.update(range(line, min(line + repeats, MAX_ROWS)))
        line += repeats
    return frozenset(hidden)
