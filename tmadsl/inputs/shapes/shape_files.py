"""The areas in a GeoJSON, KML, KMZ or OpenAir file. Its content tells the format."""

import re
from pathlib import Path

from tmadsl.files.decode import decode, read_bytes
from tmadsl.files.unpack import foreign_format, read_unpacked
from tmadsl.inputs.log import Log
from tmadsl.inputs.shapes import geojson, kml, kmz, openair
from tmadsl.inputs.shapes.outlines import Outlines, Zone
from tmadsl.ir import Location, SpecError
from tmadsl.ir.limits import MAX_DATA_BYTES
from tmadsl.ir.text import counted

_SUFFIXES = (".geojson .kml .kmz", ".json", ".air .openair .txt", ".shp")
_HINT = "save its polygons as GeoJSON, KML or OpenAir"


def read_zones(path: Path, location: Location, log: Log) -> list[Zone]:
    zones, skipped = _outlines(path)
    others = " and ".join(counted(count, noun) for noun, count in skipped.items())
    if not zones:
        raise SpecError.of(f'"{path}" holds no polygon' + (f", only {others}" if others else ""))
    if others:
        log.note(f'left out {others} in "{path}"', location, "only what encloses an area is read")
    return zones


def _outlines(path: Path) -> Outlines:
    if (layers := kmz.read(read_bytes(path, MAX_DATA_BYTES), path)) is not None:
        return layers
    data, file = read_unpacked(path, MAX_DATA_BYTES, _SUFFIXES), str(path)
    if (foreign := foreign_format(data)) and foreign != "XML":
        raise SpecError.of(f'"{path}" is {foreign}, from which no shapes are read', hint=_HINT)
    text = decode(data, file).text
    if re.match(r"\s*<", text):
        return kml.read(text, file)
    if openair.MARK.search(text):
        return openair.read(text, file)
    if re.match(r"\s*[{\[]", text) or (text.strip() and path.suffix.lower().endswith("json")):
        return geojson.read(text, file)
    raise SpecError.of(f'"{path}" is ' + ("not in a known format" if text.strip() else "empty"), hint=_HINT)
