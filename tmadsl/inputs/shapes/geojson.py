"""The areas in a GeoJSON file."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from tmadsl.inputs.shapes.outlines import Area, Outlines, Zone, position_of
from tmadsl.inputs.shapes.properties import zone_of
from tmadsl.ir import LatLon, Location, SpecError

_MEMBERS = {"featurecollection": "features", "geometrycollection": "geometries"}
_DEGREES = re.compile(r"CRS:?84|\b(4326|4258|4269|4979)\b", re.IGNORECASE)  # WGS 84, or within a metre or two


class _Malformed(Exception):
    def __init__(self, place: str, problem: str) -> None:
        super().__init__(f"{place.lstrip('.') or 'the top level'} {problem}")


def read(text: str, file: str) -> Outlines:
    """Clipping leaves shapes with no corners behind, which are skipped."""
    try:
        zones = list(_zones(json.loads(text), "", {}))
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        location = Location(file, error.lineno, error.colno, 1, line if len(line) <= 200 else "")
        raise SpecError.of(f"this is not valid JSON: {error.msg}", location) from error
    except (_Malformed, RecursionError, ValueError) as error:
        raise SpecError.of(f'cannot use "{file}": {error}') from error
    return Outlines([z for z in zones if z.area], Counter("empty shape" for zone in zones if not zone.area))


def _zones(item: Any, place: str, properties: dict[str, Any]) -> Iterator[Zone]:
    if not isinstance(item, dict) or not isinstance(item.get("type"), str):
        raise _Malformed(place, 'is not a GeoJSON object with a "type"')
    if item.get("crs") and not _DEGREES.search(json.dumps(item["crs"])):
        raise _Malformed(place, "has another coordinate system; export it in WGS 84 (EPSG:4326)")
    kind = item["type"].strip().lower()
    if kind != "featurecollection" and isinstance(item.get("properties"), dict):
        properties = item["properties"]
    if kind in _MEMBERS:
        for member, member_place in _listed(item.get(_MEMBERS[kind]), f"{place}.{_MEMBERS[kind]}"):
            yield from _zones(member, member_place, properties)
    elif kind == "feature":
        if item.get("geometry", "") not in (None, {}):  # a feature with no place
            yield from _zones(item.get("geometry"), f"{place}.geometry", properties)
    elif _is_empty(item.get("coordinates", "")):
        yield Zone([])
    elif kind == "polygon":
        yield zone_of(_area(item.get("coordinates"), f"{place}.coordinates"), properties)
    elif kind == "multipolygon":
        for part in _listed(item.get("coordinates"), f"{place}.coordinates"):
            yield zone_of(_area(*part), properties)
    else:
        raise _Malformed(place, f"is a {item['type']}, and a shape must be a Polygon or a MultiPolygon")


def _listed(items: Any, place: str, least: int = 0) -> list[tuple[Any, str]]:
    if not isinstance(items, list) or len(items) < least:
        raise _Malformed(place, "must be a list" + (f" of at least {least}" if least else ""))
    return [(item, f"{place}[{index}]") for index, item in enumerate(items)]


def _area(rings: Any, place: str) -> Area:
    if _is_empty(rings):
        return []
    outline, *holes = _listed(rings, place, 1)
    filled = [outline, *(hole for hole in holes if not _is_empty(hole[0]))]
    return [[_position(*corner) for corner in _listed(*ring, least=3)] for ring in filled]


def _is_empty(coordinates: Any) -> bool:
    return coordinates is None or (isinstance(coordinates, list) and all(map(_is_empty, coordinates)))


def _position(numbers: Any, place: str) -> LatLon:
    pair = numbers[:2] if isinstance(numbers, list) else []
    if len(pair) != 2 or not all(type(number) in (int, float) for number in pair):
        raise _Malformed(place, "must be two numbers, [longitude, latitude]")
    try:
        return position_of(*pair)
    except ValueError as error:
        raise _Malformed(place, str(error)) from None
