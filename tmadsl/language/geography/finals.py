"""Finds a node for each later runway, from which its final is clear of the earlier ones."""

import math
from collections.abc import Sequence
from itertools import count, pairwise, product

from tmadsl import ir
from tmadsl.airspace.grid import crossing, nearest_direction
from tmadsl.airspace.projection import Point, Projection
from tmadsl.inputs.log import Log
from tmadsl.ir import Node, Route
from tmadsl.language.final_legs import final_leg
from tmadsl.language.geography.declarations import Runway


def landing_runways(
    runways: Sequence[Runway], projection: Projection, final_nm: float, log: Log
) -> list[ir.Runway]:
    """With their nodes counted from the first."""
    spacing_nm, headings = (
        projection.spacing_nm,
        [(r.heading or 0) - projection.frame.bearing for r in runways],
    )
    points = [(0.0, 0.0), *projection.points([runway.position for runway in runways[1:]])]
    sites = list(zip(points, map(nearest_direction, headings), strict=True))
    plain, nodes = (_snapped(sites, spacing_nm, nm) for nm in (0.0, final_nm))
    landing = [ir.Runway(runways[0].name, (0, 0), 360.0, runways[0].location)]
    for index, runway in enumerate(runways[1:], 1):
        (point, direction), node = sites[index], nodes[index]
        turned = round((headings[index] - 45 * direction + 180) % 360 - 180, 9)
        moved_nm = math.dist(point, node) * spacing_nm
        landing.append(
            ir.Runway(
                runway.name,
                node,
                45.0 * direction or 360.0,
                runway.location,
                runway.position,
                moved_nm,
                turned,
            )
        )
        if node != plain[index]:
            message = (
                f'a final of {final_nm:g} NM puts runway "{runway.name}" on another node than shorter ones do'
            )
            log.warning(message, runway.location, "plans with the two lengths do not have the same airspace")
    return landing


def _snapped(runways: Sequence[tuple[Point, int]], spacing_nm: float, final_nm: float) -> list[Node]:
    """Each runway is its threshold on the grid, and the one of the grid's directions that it lands in."""
    finals: list[Route] = []
    for point, direction in runways:
        steps = final_leg((0, 0), direction, spacing_nm, final_nm)
        finals.append(_nearest_clear(point, steps, finals))
    return [final[0] for final in finals]


def _nearest_clear(point: Point, steps: Route, earlier: Sequence[Route]) -> Route:
    nodes = {node for final in earlier for node in final}
    crossed = {other for final in earlier for edge in pairwise(final) for other in crossing(edge)}
    starts = (node for radius in count(1) for node in _around(point, radius))
    finals = (tuple((x + dx, y + dy) for dx, dy in steps) for x, y in starts)
    return next(final for final in finals if nodes.isdisjoint(final) and crossed.isdisjoint(pairwise(final)))


def _around(point: Point, radius: int) -> list[Node]:
    """The nodes less than `radius` away and at least `radius` - 1, the nearest first."""
    columns, rows = (range(math.floor(c) - radius, math.ceil(c) + radius + 1) for c in point)
    ring = [node for node in product(columns, rows) if radius - 1 <= math.dist(point, node) < radius]
    return sorted(ring, key=lambda node: (round(math.dist(point, node), 9), -node[0], -node[1]))
