"""The shape of a tree: its merge points, and distances along it."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import accumulate, pairwise

from tmadsl.ir import Airspace, Node, Plan, Route
from tmadsl.report.periods import has_scenarios

Routes = Mapping[str, Route]


def distances_to_go(route: Route, spacing_nm: float = 1.0) -> list[float]:
    backwards = accumulate((spacing_nm * math.dist(*edge) for edge in pairwise(reversed(route))), initial=0.0)
    return list(backwards)[::-1]


def merge_points(routes: Routes, airspace: Airspace | None = None) -> dict[str, Node]:
    """From the farthest out, as every flight passes them. A grid's are named MP1, MP2, ..."""
    tails: dict[Node, set[Node]] = defaultdict(set)
    to_go: dict[Node, float] = {}
    for route in routes.values():
        to_go.update(zip(route, distances_to_go(route), strict=True))
        for tail, head in pairwise(route):
            tails[head].add(tail)
    merges = sorted((node for node in tails if len(tails[node]) > 1), key=lambda n: -round(to_go[n], 6))
    if airspace and airspace.is_network:
        return {airspace.label(node): node for node in merges if not airspace.runway_at(node)}
    prefix = unused_prefix("MP", routes, airspace)
    return {f"{prefix}{number}": node for number, node in enumerate(merges, 1)}


def unused_prefix(prefix: str, routes: Routes, airspace: Airspace | None) -> str:
    """Grows until it is unlike the names of the user's own places."""
    names = list(routes)
    if airspace:
        for places in (airspace.runways, airspace.fixes, airspace.areas, airspace.obstacles):
            names += (place.name for place in places)
    while any(re.fullmatch(rf"{prefix}\d+", name, re.IGNORECASE) for name in names):
        prefix += "_"
    return prefix


def preceding_routes(plan: Plan) -> list[Routes]:
    """For each period, the tree that came before it; empty where none did."""
    if has_scenarios(plan):
        return [plan.previous_routes] * len(plan.periods)
    trees = (period.routes for period in plan.periods[:-1])
    found = accumulate(trees, lambda before, tree: tree or before, initial=plan.previous_routes)
    return list(found)[: len(plan.periods)]
