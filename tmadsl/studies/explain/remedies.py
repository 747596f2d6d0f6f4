"""The least value of each option on routes that would give a plan."""

import math
from dataclasses import replace
from typing import Any

from tmadsl.airspace.graph import graph_of
from tmadsl.airspace.routes import route_space
from tmadsl.ir import (
    Airspace,
    Options,
    PeriodPlan,
    SpecError,
)
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.studies.explain.findings import Remedy
from tmadsl.studies.explain.minimal import PATIENCE_S, Judge
from tmadsl.studies.explain.variants import entries_alone
from tmadsl.studies.prober import Prober
from tmadsl.studies.stages import Plans, Stage, with_options
from tmadsl.studies.threshold import Bracket, Scale, narrow
from tmadsl.studies.time_shares import ending_after

MORE_EDGES = 8  # tried without a time limit; a trial can take hours once routes are long enough to wind
MORE_DETOUR_EDGES = 4  # likewise, on top of a detour that is mostly several edges already


def changes_remedy(prober: Prober, stage: Stage, limit: int) -> Remedy:
    found = prober.least_changes(stage, fails=limit)
    return Remedy("max_tree_changes", found.fails, found.works, found.decided)


def edges_remedy(prober: Prober, stage: Stage) -> Remedy:
    airspace, options = prober.history.spec.airspace, stage[0].options
    present, longest = route_space(airspace, options).max_edges, _longest_route(airspace)
    if _no_route_helps(prober, stage):
        return Remedy("max_edges", present, None, decided=True)
    reach = min(longest, present + MORE_EDGES) if prober.budget.deadline == math.inf else longest
    scale = Scale(
        attempt=lambda edges: _attempt(prober, stage, max_edges=edges),
        needed_by=_most_edges,
        largest=reach,
    )
    if options.max_detour is None:
        found = narrow(Bracket(present), scale, present + 1, prober.budget)
    else:
        longest = min(longest, _edges_within_detour(airspace, options))
        found = _one_by_one(present, replace(scale, largest=min(reach, longest)))
    decided = found.decided or found.fails >= longest
    return Remedy("max_edges", found.fails, found.works, decided, out_of_reach=found.fails == reach)


def detour_remedy(prober: Prober, stage: Stage, detour_nm: float) -> Remedy:
    """In whole NM."""
    airspace, present = prober.history.spec.airspace, math.floor(detour_nm)
    if _no_route_helps(prober, stage):
        return Remedy("max_detour", present, None, decided=True)
    edge_nm = route_space(airspace, stage[0].options).graph.longest_edge_nm
    edges = stage[0].options.max_edges or _longest_route(airspace)
    longest = math.ceil(edges * edge_nm)
    unhurried = present + math.ceil(
        MORE_DETOUR_EDGES * (edge_nm if airspace.is_network else airspace.spacing_nm)
    )
    reach = min(longest, unhurried) if prober.budget.deadline == math.inf else longest
    scale = Scale(lambda nm: _attempt(prober, stage, max_detour=nm), _detour_tried, reach)
    with ending_after(PATIENCE_S if prober.budget.deadline == math.inf else math.inf, prober.budget):
        found = narrow(Bracket(present), scale, present + 1, prober.budget)
    decided = found.decided or found.fails >= longest
    return Remedy("max_detour", found.fails, found.works, decided, out_of_reach=found.fails == reach)


def _attempt(prober: Prober, stage: Stage, **option: Any) -> Plans:
    ((name, value),) = option.items()
    try:
        return prober.attempt(with_options(stage, **option), f"trying {name} = {value}")
    except SpecError:  # too large for the search
        return (PeriodPlan("unknown"),)


def _most_edges(plans: Plans) -> int:
    routes = [*plans[0].routes.values(), *(flight.route for plan in plans for flight in plan.flights)]
    return max(map(len, routes), default=2) - 1


def _detour_tried(plans: Plans) -> int:
    return round((plans[0].options or Options()).max_detour or 0)


def _longest_route(airspace: Airspace) -> int:
    if airspace.is_network:
        return graph_of(airspace, 0.0).most_edges
    return min(MAX_EDGES, airspace.columns * airspace.rows - 1)


def _edges_within_detour(airspace: Airspace, options: Options) -> int:
    """Past this many, max_edges changes nothing."""
    try:
        return route_space(airspace, replace(options, max_edges=None)).max_edges
    except SpecError:
        return MAX_EDGES


def _one_by_one(present: int, scale: Scale) -> Bracket:
    """More edges can allow a shorter route, and so cut the longest that max_detour allows: more may hurt."""
    found = Bracket(present)
    for edges in range(present + 1, scale.largest + 1):
        plans = scale.attempt(edges)
        if plans[0].status != "infeasible":
            return replace(found, works=edges) if plans[0].has_plan else found
        found.fails = edges
    return found


def _entries_in_need(airspace: Airspace, stage: Stage) -> set[str]:
    """Of a route."""
    if stage[0].options.per_flight:
        return {flight.entry for period in stage for flight in period.flights}
    return {entry.name for entry in airspace.entries}


def _no_route_helps(prober: Prober, stage: Stage) -> bool:
    airspace, judge = prober.history.spec.airspace, Judge(prober.budget)
    space = route_space(airspace, stage[0].options)
    if not all(map(space.fewest_edges, _entries_in_need(airspace, stage))):
        return True
    return any(judge.infeasible([part]) for whole in prober.problems(stage) for part in entries_alone(whole))
