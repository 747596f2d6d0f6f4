"""Routes as a procedure designer lists them. On a grid, each straight run is one leg."""

from itertools import pairwise

from tmadsl.airspace.plane import is_turn
from tmadsl.ir import Airspace, Node, PeriodPlan
from tmadsl.report.routes import named_routes
from tmadsl.report.tree import merge_points, unused_prefix


def waypoint_names(period: PeriodPlan, airspace: Airspace) -> dict[Node, str]:
    """A grid's turns that have no name of their own are WP1, WP2, ... in the order of the routes."""
    routes = named_routes(period).values()
    names = {node: name for name, node in merge_points(period.routes, airspace).items()} | airspace.node_names
    prefix = unused_prefix("WP", period.routes, airspace)
    turns = (
        first[1] for route in routes for first, second in pairwise(pairwise(route)) if is_turn(first, second)
    )
    unnamed = dict.fromkeys(node for node in turns if node not in names)
    names |= {node: f"{prefix}{number}" for number, node in enumerate(unnamed, 1)}
    return {node: names[node] for route in routes for node in route if node in names}
