"""Which edges cross: they touch, and share no node."""

from collections.abc import Callable
from functools import cache, lru_cache

from tmadsl.airspace import grid
from tmadsl.ir import Airspace, Edge, Options
from tmadsl.rules.primitives import SLACK

Crossings = Callable[[Edge], tuple[Edge, ...]]


def crossings_of(airspace: Airspace, options: Options | None = None) -> Crossings:
    """The edges that cross any given one. With `options`, only if they are on one level."""
    if not airspace.is_network:
        return grid.crossing
    return _none if options and options.crossings else _among_legs(airspace)


def _none(_edge: Edge) -> tuple[Edge, ...]:
    return ()


@lru_cache(maxsize=8)
def _among_legs(airspace: Airspace) -> Crossings:
    import shapely

    edges = [leg.edge for leg in airspace.legs]
    index = shapely.STRtree([shapely.LineString(edge) for edge in edges])

    @cache
    def crossing(edge: Edge) -> tuple[Edge, ...]:
        touching = sorted(index.query(shapely.LineString(edge), "dwithin", SLACK).tolist())
        return tuple(edges[i] for i in touching if edges[i][0] not in edge and edges[i][1] not in edge)

    return crossing
