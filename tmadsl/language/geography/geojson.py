"""The areas in a GeoJSON file."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tmadsl.files.decode import read_text
from tmadsl.ir import LatLon, Location, SpecError
from tmadsl.ir.limits import MAX_DATA_BYTES

Area = list[list[LatLon]]  # an outline, then its holes

_MEMBERS = {"featurecollection": "features", "geometrycollection": "geometries"}
_DEGREES = re.compile(r"CRS:?84|\b(4326|4258|4269|4979)\b", re.IGNORECASE)  # WGS 84, or within a metre or two


class _Malformed(Exception):
    def __init__(self, place: str, problem: str) -> None:
        super().__init__(f"{place.lstrip('.') or 'the top level'} {problem}")


def read_areas(path: Path) -> list[Area]:
    text = read_text(path, MAX_DATA_BYTES)
    try:
        areas = list(_areas(json.loads(text), ""))
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        location = Location(str(path), error.lineno, error.colno, 1, line if len(line) <= 200 else "")
        raise SpecError.of(f"this is not valid JSON: {error.msg}", location) from error
    except (_Malformed, RecursionError, ValueError) as error:
        raise SpecError.of(f'cannot use "{path}": {error}') from error
    if not areas:
        raise SpecError.of(f'"{path}" holds no polygon')
    return areas


def _areas(item: Any, place: str) -> Iterator[Area]:
    if not isinstance(item, dict) or not isinstance(item.get("type"), str):
        raise _Malformed(place, 'is not a GeoJSON object with a "type"')
    if item.get("crs") and not _DEGREES.search(json.dumps(item["crs"])):
        raise _Malformed(place, "has another coordinate system; export it in WGS 84 (EPSG:4326)")
    kind = item["type"].strip().lower()
    if kind in _MEMBERS:
        for member, member_place in _listed(item.get(_MEMBERS[kind]), f"{place}.{_MEMBERS[kind]}"):
            yield from _areas(member, member_place)
    elif kind == "feature":
        if item.get("geometry", {}) is not None:  # null is a feature with no place
            yield from _areas(item.get("geometry"), f"{place}.geometry")
    elif kind == "polygon":
        yield _area(item.get("coordinates"), f"{place}.coordinates")
    elif kind == "multipolygon":
        yield from (_area(*part) for part in _listed(item.get("coordinates"), f"{place}.coordinates"))
    else:
        raise _Malformed(place, f"is a {item['type']}, and an obstacle must be a Polygon or a MultiPolygon")


def _listed(items: Any, place: str, least: int = 0) -> list[tuple[Any, str]]:
    if not isinstance(items, list) or len(items) < least:
        raise _Malformed(place, "must be a list" + (f" of at least {least}" if least else ""))
    return [(item, f"{place}[{index}]") for index, item in enumerate(items)]


def _area(rings: Any, place: str) -> Area:
    return [[_position(*corner) for corner in _listed(*ring, least=3)] for ring in _listed(rings, place, 1)]


def _position(numbers: Any, place: str) -> LatLon:
    pair = numbers[:2] if isinstance(numbers, list) else []
    if len(pair) != 2 or not all(type(number) in (int, float) for number in pair):
        raise _Malformed(place, "must be two numbers, [longitude, latitude]")
    longitude, latitude = pair
    if abs(latitude) <= 90 and abs(longitude) <= 360:
        return latitude, longitude
    swapped = abs(longitude) <= 90 and abs(latitude) <= 180
    cause = "latitude and longitude look swapped" if swapped else "export the file in WGS 84 (EPSG:4326)"
    raise _Malformed(place, f"is {pair}, not [longitude, latitude] in degrees; {cause}")
