"""The entries, finals and runways that are unequal between the two sides."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tmadsl.airspace.earth import positions
from tmadsl.ir import Airspace, Node
from tmadsl.ir.text import counted
from tmadsl.side_by_side.side import Side

SAME_PLACE_NM = 0.05
SAME_FINAL_NM = 0.1


class HeadStart(NamedTuple):
    """By how much B's flights start nearer to the runway than A's, in all."""

    flights: int  # that start elsewhere
    farthest_nm: float
    nm: float
    kg: float | None


def unequal_places(a: Side, b: Side) -> Iterator[str]:
    yield from _entries(a, b)
    yield from _finals(a, b)
    yield from _runways(a.airspace, b.airspace)


def head_start(a: Side, b: Side) -> HeadStart:
    pairs = [(a.arrivals[key], b.arrivals[key]) for key in a.arrivals]
    starts = {(x.flight.route[0], y.flight.route[0]) for x, y in pairs}
    apart = {start: _apart_nm(a.airspace, start[0], b.airspace, start[1]) for start in starts}
    nearer = [
        (x.weight * (a.straight_nm(x.flight) - b.straight_nm(y.flight)), x.flight.burn or 0.0)
        for x, y in pairs
        if apart[x.flight.route[0], y.flight.route[0]] > SAME_PLACE_NM
    ]
    kg = sum(nm * burn for nm, burn in nearer) if all(burn for _, burn in nearer) else None
    return HeadStart(len(nearer), max(apart.values(), default=0.0), sum(nm for nm, _ in nearer), kg)


def shortest_finals(a: Side, b: Side) -> tuple[float, float, str]:
    """Of those that are flown, and to which runway: the one where B gains the most, or else A."""
    one, other = a.shortest_finals, b.shortest_finals
    finals = [(one[name], other[name], name) for name in one if name in other and len(one) > 1]
    finals = finals or [(min(one.values(), default=0), min(other.values(), default=0), "")]
    gains_most = max(finals, key=lambda each: each[0] - each[1])
    if gains_most[0] - gains_most[1] > SAME_FINAL_NM:
        return gains_most
    return min(finals, key=lambda each: each[0] - each[1])


def _entries(a: Side, b: Side) -> Iterator[str]:
    flights, farthest, nm, kg = head_start(a, b)
    if flights:
        worth = f", which is worth {abs(kg):,.0f} kg" if kg else ""
        yield (
            f"The entry positions differ for {counted(flights, 'flight')}, by up to {farthest:.1f} NM. "
            f"In all, {'B' if nm > 0 else 'A'}'s flights start {abs(nm):,.1f} NM nearer to the runway{worth}."
        )


def _finals(a: Side, b: Side) -> Iterator[str]:
    x, y, runway = shortest_finals(a, b)
    if abs(x - y) > SAME_FINAL_NM:
        yield (
            f"The finals differ: the shortest that is flown{f' to {runway}' * bool(runway)} "
            f"is {x:.1f} NM in A, and {y:.1f} NM in B. That favours {'A' if x < y else 'B'}."
        )


def _runways(one: Airspace, other: Airspace) -> Iterator[str]:
    apart = [[_apart_nm(one, x.node, other, y.node) for y in other.runways] for x in one.runways]
    worst = max(min(row) for row in (*apart, *zip(*apart, strict=True)))
    if len(one.runways) != len(other.runways) or worst > SAME_PLACE_NM:
        x, y = (", ".join(runway.name for runway in each.runways) for each in (one, other))
        yield (
            f"The runways differ: {x} in A, and {y} in B."
            if x != y
            else f"The runways lie up to {worst:.1f} NM apart."
        )
    elif sorted(x.elevation_ft for x in one.runways) != sorted(y.elevation_ft for y in other.runways):
        yield "The runways' elevations differ."


def _apart_nm(one: Airspace, node: Node, other: Airspace, other_node: Node) -> float:
    return math.dist(*on_map_of(one, one, [node]), *on_map_of(one, other, [other_node]))


def on_map_of(one: Airspace, own: Airspace, points: Sequence[Node]) -> list[Node]:
    """In NM from the first runway of `one`. Unless both have coordinates, that of `own` is there too."""
    if one.frame and own.frame:
        from tmadsl.airspace.projection import Projection

        return list(Projection(one.frame, 1.0).points(positions(own, points)))
    (east, north), step = own.runway.node, own.spacing_nm
    return [(step * (x - east), step * (y - north)) for x, y in points]
