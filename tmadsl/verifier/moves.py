"""Steps, turns and lengths on the grid, and what stands on it."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise

from tmadsl.ir import Airspace, Area, Edge, Entry, Node, Route


def are_neighbours(a: Node, b: Node) -> bool:
    return max(abs(a[0] - b[0]), abs(a[1] - b[1])) == 1


def on_grid(airspace: Airspace, node: Node) -> bool:
    return 0 <= node[0] < airspace.columns and 0 <= node[1] < airspace.rows


def track(a: Node, b: Node) -> int:
    """In degrees clockwise from +y."""
    return round(math.degrees(math.atan2(b[0] - a[0], b[1] - a[1]))) % 360


def grid_track(heading: float) -> int:
    """The nearest of the eight directions."""
    return 45 * math.floor(heading / 45 + 0.5) % 360


def angle_between(first_track: int, second_track: int) -> int:
    """180 for straight on."""
    return abs((first_track - second_track) % 360 - 180)


def corner(a: Node, b: Node, c: Node) -> int:
    return angle_between(track(a, b), track(b, c))


def midpoint(edge: Edge) -> Node:
    """Doubled, to stay whole. An edge shares it only with its reverse and its cell's other diagonal."""
    (x1, y1), (x2, y2) = edge
    return x1 + x2, y1 + y2


def length_nm(airspace: Airspace, route: Route) -> float:
    return airspace.spacing_nm * math.fsum(math.dist(a, b) for a, b in pairwise(route))


def runs(route: Route) -> list[Route]:
    """The longest stretches in one direction."""
    stretches = (list(edges) for _, edges in groupby(pairwise(route), key=lambda edge: track(*edge)))
    return [(edges[0][0], *(head for _, head in edges)) for edges in stretches]


def in_area(area: Area, edge: Edge) -> bool:
    return edge in area.edges or not area.nodes.isdisjoint(edge)


def path_faults(airspace: Airspace, entry: Entry, route: Route) -> Iterator[str]:
    """What keeps the nodes from being a path on the grid from the entry to a runway."""
    if not route:
        yield "is empty"
        return
    if route[0] != entry.node:
        yield f"starts at {route[0]}, but the entry is at {entry.node}"
    if airspace.runway_at(route[-1]) is None:
        places = " and ".join(str(runway.node) for runway in airspace.runways)
        subject = "the runways are" if airspace.later_runways else "the runway is"
        yield f"ends at {route[-1]}, but {subject} at {places}"
    yield from (f"leaves the grid at {node}" for node in route if not on_grid(airspace, node))
    yield from (f"jumps from {a} to {b}" for a, b in pairwise(route) if a != b and not are_neighbours(a, b))
    yield from (f"repeats the node {node}" for node, visits in Counter(route).items() if visits > 1)


class Ground:
    """What stands on each node and edge."""

    def __init__(self, airspace: Airspace) -> None:
        self.entry_at = {entry.node: entry.name for entry in airspace.entries}
        self.runway_at = {runway.node: runway.name for runway in airspace.runways}
        self.obstacle_at = {node: each.name for each in airspace.obstacles for node in each.nodes}
        self.obstacle_on = {edge: each.name for each in airspace.obstacles for edge in each.edges}
        self.landing_track = {
            r.node: grid_track(r.heading) for r in airspace.runways if r.heading is not None
        }


ground_of = lru_cache(maxsize=8)(Ground)
