"""Tells a procedures file's format from its content."""

from pathlib import Path

from tmadsl.files.decode import decode
from tmadsl.files.unpack import foreign_format, read_unpacked
from tmadsl.inputs.procedures.arinc import read_arinc
from tmadsl.inputs.procedures.arinc_file import RECORD
from tmadsl.inputs.procedures.openscope import read_openscope
from tmadsl.inputs.procedures.records import Published
from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_DATA_BYTES
from tmadsl.ir.text import printable

_FORMATS = "give ARINC 424 records, such as the FAA's file FAACIFP18, or an openScope airport file"
_SUFFIXES = (".json", ".424 .dat .pc", ".txt")
_SNIFFED = 100_000  # characters


def read_procedures(path: Path, airport: str) -> Published:
    data, wanted = read_unpacked(path, MAX_DATA_BYTES, _SUFFIXES), airport.strip().upper()
    if foreign := foreign_format(data):
        raise SpecError.of(f'"{path}" is {foreign}, and no procedures file', hint=_FORMATS)
    text = decode(data, str(path)).text
    if text[:_SNIFFED].lstrip().startswith(("{", "[")):
        return read_openscope(text, str(path), wanted)
    if text.startswith("HDR01") or RECORD.search(text, 0, _SNIFFED):
        return read_arinc(text, str(path), wanted)
    start = printable(text[:_SNIFFED].strip().split("\n")[0][:60])
    found = f'it starts with "{start}"' if start else "it is empty"
    raise SpecError.of(f'"{path}" is no procedures file: {found}', hint=_FORMATS)
