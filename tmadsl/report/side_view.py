"""Routes seen from the side: altitude against distance to go, with the obstacles passed over or under."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product

from tmadsl.airspace.altitude import descent_along
from tmadsl.ir import Airspace, Edge, Obstacle, PeriodPlan, Route
from tmadsl.report.labels import Point, shortened
from tmadsl.report.routes import named_routes
from tmadsl.report.tree import distances_to_go


@dataclass(frozen=True)
class Slope:
    route: Route
    points: tuple[Point, ...]  # NM to go and ft, at the entry, the top of descent and the runway


@dataclass(frozen=True)
class BandBlock:
    """An obstacle's band, over the NM to go for which a route lies above or below it."""

    name: str
    near: float
    far: float
    floor_ft: float
    ceiling_ft: float


@dataclass(frozen=True)
class SideView:
    slopes: tuple[Slope, ...]
    blocks: tuple[BandBlock, ...]
    top_ft: float  # of the picture, at which its blocks are cut


def side_views(airspace: Airspace, periods: Iterable[PeriodPlan]) -> list[SideView]:
    """Routes share a view, unless one would seem to fly through an obstacle that only another passes."""
    slopes = {
        route: _slope(airspace, period, route, period.options.descent)
        for period in periods
        if period.options and period.options.descent
        for route in named_routes(period).values()
    }
    passed = {route: list(_passed(airspace, route)) for route in slopes}
    floors = (block.floor_ft for blocks in passed.values() for block in blocks)
    top = 1.12 * max([1000.0, *floors, *(slope.points[0][1] for slope in slopes.values())])
    groups: list[list[Route]] = []
    for route in slopes:
        for group in groups:
            pairs = [(route, other) for other in group] + [(other, route) for other in group]
            if not any(_seems_inside(slopes[one], block) for one, other in pairs for block in passed[other]):
                group.append(route)
                break
        else:
            groups.append([route])
    return [
        SideView(tuple(slopes[r] for r in group), _joined((b for r in group for b in passed[r]), top), top)
        for group in groups
    ]


def altitudes_ft(airspace: Airspace, period: PeriodPlan, route: Route, degrees: float) -> tuple[float, ...]:
    """Those that the plan states come first, as its file may not hold the entries' altitudes."""
    stated = next((f.altitudes_ft for f in period.flights if f.route == route), ())
    return stated or descent_along(airspace, route, degrees).altitudes_ft


def _slope(airspace: Airspace, period: PeriodPlan, route: Route, degrees: float) -> Slope:
    feet, length = (
        altitudes_ft(airspace, period, route, degrees),
        distances_to_go(route, airspace.spacing_nm)[0],
    )
    level = next((f.level_nm for f in period.flights if f.route == route), None)
    level = descent_along(airspace, route, degrees).level_nm if level is None else level
    return Slope(route, ((length, feet[0]), (length - level, feet[0]), (0.0, feet[-1])))


def _passed(airspace: Airspace, route: Route) -> Iterator[BandBlock]:
    legs = list(zip(pairwise(route), pairwise(distances_to_go(route, airspace.spacing_nm)), strict=True))
    for obstacle, (edge, (start, end)) in product(airspace.obstacles, legs):
        if (band := obstacle.band) and (edge in obstacle.edges or obstacle.nodes.intersection(edge)):
            far, near = (start + share * (end - start) for share in _shares_inside(obstacle, edge))
            yield BandBlock(shortened(obstacle.name), near, far, band.floor_ft, band.ceiling_ft)


def _shares_inside(obstacle: Obstacle, edge: Edge) -> tuple[float, float]:
    """Where the edge first and last touches the shape; without one, its ends."""
    import shapely

    line = shapely.LineString(edge)
    shapes = (shapely.make_valid(shapely.Polygon(ring)) for ring in obstacle.outlines if len(ring) > 2)
    touched = shapely.get_coordinates([line.intersection(shape) for shape in shapes] or None)
    shares = [line.project(shapely.Point(point), normalized=True) for point in touched]
    return min(shares, default=0.0), max(shares, default=1.0)


def _seems_inside(slope: Slope, block: BandBlock) -> bool:
    (length, top), (descending, _), (_, ground) = slope.points
    low, high = (
        top if nm >= descending else ground + (top - ground) * nm / descending
        for nm in (block.near, block.far)
    )
    return block.near < length and low < block.ceiling_ft and high > block.floor_ft


def _joined(blocks: Iterable[BandBlock], top: float) -> tuple[BandBlock, ...]:
    spans: dict[tuple[str, float, float], list[list[float]]] = defaultdict(list)
    for block in sorted(blocks, key=lambda block: block.near):
        own = spans[block.name, max(block.floor_ft, 0.0), min(block.ceiling_ft, top)]
        if own and block.near <= own[-1][1] + 1e-6:
            own[-1][1] = max(own[-1][1], block.far)
        else:
            own.append([block.near, block.far])
    return tuple(
        BandBlock(name, near, far, *band) for (name, *band), own in spans.items() for near, far in own
    )
