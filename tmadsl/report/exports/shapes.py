"""GeoJSON geometries that keep RFC 7946: cut at 180 degrees, outer rings anticlockwise."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import shapely
from shapely.affinity import translate

LonLat = tuple[float, float]
Geometry = dict[str, Any]

DECIMALS = 6  # about 10 cm


def points(places: Sequence[LonLat]) -> Geometry | None:
    return _geometry("Point", [_rounded(place) for place in places]) if places else None


def line(places: Sequence[LonLat]) -> Geometry:
    """Cut by hand, as a general intersection need not keep the direction of flight."""
    parts = [[places[0]]]
    for (lon1, lat1), (lon2, lat2) in pairwise(places):
        if abs(lon2 - lon1) > 180:
            side = math.copysign(180, lon1)
            span = lon2 + 2 * side - lon1
            latitude = lat1 + (lat2 - lat1) * (side - lon1) / span if span else lat1
            parts[-1].append((side, latitude))
            parts.append([(-side, latitude)])
        parts[-1].append((lon2, lat2))
    distinct = (list(dict.fromkeys(map(_rounded, part))) for part in parts)
    return _geometry("LineString", [part for part in distinct if len(part) > 1])


def area(rings: Sequence[Sequence[LonLat]]) -> Geometry | None:
    """A ring that runs against the first is a hole in the outer ring before it."""
    outlines = [shapely.LinearRing(_continuous(ring, around=rings[0][0][0])) for ring in rings]
    groups: list[list[shapely.LinearRing]] = []
    for outline in outlines:
        if outline.is_ccw == outlines[0].is_ccw:
            groups.append([])
        groups[-1].append(outline)
    wholes = (shapely.make_valid(shapely.Polygon(outer, holes)) for outer, *holes in groups)
    united = shapely.union_all([piece for whole in wholes for piece in _cut(whole)], grid_size=10**-DECIMALS)
    found = [
        [[_rounded(place) for place in ring.coords] for ring in (part.exterior, *part.interiors)]
        for part in _polygons(shapely.orient_polygons(united))
    ]
    return _geometry("Polygon", found) if found else None


def _continuous(ring: Sequence[LonLat], around: float) -> list[LonLat]:
    """Longitudes that run on past 180 instead of jumping."""
    return [(around + (lon - around + 180) % 360 - 180, lat) for lon, lat in ring]


def _cut(whole: shapely.Geometry) -> Iterator[shapely.Polygon]:
    for turn in (-360, 0, 360):
        yield from _polygons(shapely.intersection(translate(whole, turn), shapely.box(-180, -90, 180, 90)))


def _polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    return [p for p in shapely.get_parts(shape) if isinstance(p, shapely.Polygon) and not p.is_empty]


def _geometry(kind: str, parts: Sequence[Any]) -> Geometry:
    if len(parts) == 1:
        return {"type": kind, "coordinates": parts[0]}
    return {"type": f"Multi{kind}", "coordinates": parts}


def _rounded(place: Sequence[float]) -> LonLat:
    return round(place[0], DECIMALS), round(place[1], DECIMALS)
