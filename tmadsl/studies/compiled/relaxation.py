"""A bound for a model with added rows: the search's optimum under those consequences that it can obey."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tmadsl import search
from tmadsl.airspace.assemble import no_plans
from tmadsl.ir import Budget, Edge, Flight, Obstacle, Problem, Route, Rule
from tmadsl.models.draft import Draft
from tmadsl.models.m2 import M2
from tmadsl.models.scenario import Arrival, ModelScenario
from tmadsl.solvers.job import Flags, Indices
from tmadsl.studies.compiled.implied import barred_variables
from tmadsl.studies.compiled.milp import Milp
from tmadsl.studies.compiled.plans import mean
from tmadsl.studies.stages import Plans

MAX_SEARCHES = 300


def relaxed_optimum(milp: Milp, first_added_row: int, budget: Budget) -> tuple[Plans, float]:
    """With a bound that holds for the changed model. If the plans are infeasible, then so is that.

    Barred entry times narrow a flight's window and barred edges become obstacles. A tree that avoids a
    barred route lacks one of that route's edges, so each of those is closed in turn, cheapest case first.
    """
    draft = milp.built.draft
    barred = barred_variables(milp.program, first_added_row, _choices(draft), budget)
    problems = [_posed(draft, scenario, barred) for scenario in draft.scenarios]
    cases, tried = [_closed_edges(draft, barred)], set[frozenset[Edge]]()
    queue: list[tuple[float, int, Plans, frozenset[Edge]]] = []
    bound = 0.0
    while True:
        for closed in cases:
            tried.add(closed)
            if (plans := _searched(problems, closed, budget))[0].status != "infeasible":
                least = max(bound, mean(problems, plans, "bound") or 0.0)
                heapq.heappush(queue, (least, len(tried), plans, closed))
        if not queue:
            return no_plans(milp.problems, "infeasible"), math.inf
        bound, _, plans, closed = heapq.heappop(queue)
        route = _barred_route(milp, plans, barred)
        if route is None or len(tried) > MAX_SEARCHES or budget.spent:
            return plans, bound
        cases = [closed | {edge} for edge in pairwise(route) if closed | {edge} not in tried]


def _posed(draft: Draft, scenario: ModelScenario, barred: Flags) -> Problem:
    """Limits that count from the shortest routes are spelled out, as obstacles would move them."""
    longest = tuple(
        Rule("at_most", (entry, limits.longest_nm), "max_detour")
        for entry, limits in draft.space.limits.items()
        if limits.detour_nm < math.inf
    )
    stated = scenario.problem.options
    return replace(
        scenario.problem,
        options=replace(stated, max_edges=draft.max_edges, max_detour=None, rules=stated.rules + longest),
        flights=tuple(_narrowed(draft, arrival, barred) for arrival in scenario.arrivals),
    )


def _searched(problems: Sequence[Problem], closed: frozenset[Edge], budget: Budget) -> Plans:
    airspace = problems[0].airspace
    airspace = replace(airspace, obstacles=(*airspace.obstacles, Obstacle("barred", edges=closed)))
    return search.solve_all([replace(problem, airspace=airspace) for problem in problems], budget)


def _choices(draft: Draft) -> list[Indices]:
    """Each flight takes one way to enter, and in M2 each entry one route."""
    choices = [[label for labels in draft.starts(arrival) for label in labels] for arrival in draft.arrivals]
    if isinstance(draft, M2) and not draft.per_flight:
        choices += [draft.rho.labels_of((entry, r) for r in routes) for entry, routes in draft.routes.items()]
    return [np.array(labels, dtype=int) for labels in choices]


def _narrowed(draft: Draft, arrival: Arrival, barred: Flags) -> Flight:
    if arrival.scenario.timing.holds:  # then a window does not bound the times at which it starts
        return arrival.flight
    is_open = np.zeros(len(arrival.window), dtype=bool)
    for labels in draft.starts(arrival):
        is_open |= ~barred[labels.start : labels.stop]
    seconds = arrival.scenario.timing.step
    times = [step * seconds for step, free in zip(arrival.window, is_open, strict=True) if free]
    earliest, latest = (times[0], times[-1]) if times else (seconds, 0)
    return replace(arrival.flight, earliest=earliest, latest=latest)


def _closed_edges(draft: Draft, barred: Flags) -> frozenset[Edge]:
    """Also the other ways out of a node that an entry's every allowed route leaves by the same edge."""
    closed = {edge for edge, labels in draft.x.labels.items() if barred[labels.start]}
    if isinstance(draft, M2) and not draft.per_flight:
        for entry, routes in draft.routes.items():
            allowed = [set(pairwise(r)) for r in routes if not barred[draft.rho.labels[entry, r].start]]
            for forced in set.intersection(*allowed) if allowed else ():
                closed |= set(draft.graph.edges_out[forced[0]]) - {forced}
    return frozenset(closed)


def _barred_route(milp: Milp, plans: Plans, barred: Flags) -> Route | None:
    if not plans[0].routes:
        return None
    allowed = milp.built.draft.read_routes(milp.values_of(plans) * ~barred)
    return next((route for entry, route in plans[0].routes.items() if entry not in allowed), None)
