"""Obstacles and areas that have one name on both sides, and are not the same."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import xor

import shapely
from shapely.geometry.base import BaseGeometry

from tmadsl.ir import Airspace, Obstacle
from tmadsl.side_by_side.places import SAME_PLACE_NM, on_map_of


def unequal_shapes(one: Airspace, other: Airspace) -> Iterator[str]:
    """Only where both airspaces reach, as each keeps only the shapes near it."""
    common = _extent(one, one) & _extent(one, other)
    for kind, ours, theirs in (
        ("obstacle", one.obstacles, other.obstacles),
        ("area", one.areas, other.areas),
    ):
        for name in sorted({each.name for each in ours} & {each.name for each in theirs}):
            xs, ys = ([each for each in shapes if each.name == name] for shapes in (ours, theirs))
            unshared = (
                _cover(one, one, [x for x in xs if x.band == band])
                ^ _cover(one, other, [y for y in ys if y.band == band])
                for band in {each.band for each in (*xs, *ys)}
            )
            if any(not (part & common).buffer(-SAME_PLACE_NM / 2).is_empty for part in unshared):
                yield f"The {kind} {name} has another shape or other heights in B than in A."


def _extent(one: Airspace, own: Airspace) -> BaseGeometry:
    corners = [end for leg in own.legs for end in leg.edge] or [(0, 0), (own.columns - 1, own.rows - 1)]
    west, south, east, north = shapely.MultiPoint(corners).bounds
    box = shapely.box(west - 1, south - 1, east + 1, north + 1)
    return shapely.Polygon(on_map_of(one, own, [(x, y) for x, y, *_ in box.exterior.coords]))


def _cover(one: Airspace, own: Airspace, shapes: Sequence[Obstacle]) -> BaseGeometry:
    parts: list[BaseGeometry] = []
    for shape in shapes:
        rings = [shapely.Polygon(on_map_of(one, own, ring)).buffer(0) for ring in shape.outlines]
        if rings:
            parts.append(reduce(xor, rings))  # a ring in another is a hole
        elif shape.nodes:
            parts.append(shapely.MultiPoint(on_map_of(one, own, list(shape.nodes))).buffer(2 * SAME_PLACE_NM))
    return shapely.union_all(parts)
