"""Turns a method's choice of routes and entry times into plans."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from tmadsl.airspace.grid import length_nm
from tmadsl.airspace.routes import max_edges_of
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Flight, PeriodPlan, Problem, Route, ScheduledFlight, SolverError, Status
from tmadsl.rules.primitives import Primitives


def no_plan(problem: Problem, status: Status, bound: float | None = None) -> PeriodPlan:
    options = replace(problem.options, max_edges=max_edges_of(problem.airspace, problem.options), rules=())
    return PeriodPlan(status, bound=bound, options=options)


def no_plans(
    problems: Sequence[Problem], status: Status, bound: float | None = None
) -> tuple[PeriodPlan, ...]:
    return tuple(no_plan(problem, status, bound) for problem in problems)


def charged_nm(rules: Primitives, route: Route) -> float:
    """What one flight on the route adds to the distance flown."""
    spacing, factors = rules.airspace.spacing_nm, rules.edge_factor
    extra = sum(
        (factors[edge] - 1) * length_nm([edge], spacing) for edge in pairwise(route) if edge in factors
    )
    return length_nm(pairwise(route), spacing) + extra


def period_plan(
    problem: Problem,
    status: Status,
    routes: Mapping[str, Route],
    entry_steps: Mapping[str, int],
    bound: float | None = None,
) -> PeriodPlan:
    """`entry_steps` goes by flight id. The bound of an optimal plan is its objective."""
    return shared_plans([problem], status, routes, [entry_steps], bound)[0]


def shared_plans(
    problems: Sequence[Problem],
    status: Status,
    routes: Mapping[str, Route],
    entry_steps: Sequence[Mapping[str, int]],
    bound: float | None = None,
) -> tuple[PeriodPlan, ...]:
    """On one tree. `bound` is on the weighted mean, and each plan's lies as far below its objective."""
    costed = [
        _costed(problem, status, routes, steps) for problem, steps in zip(problems, entry_steps, strict=True)
    ]
    if status != "optimal" and bound is None:
        return tuple(plan for plan, _ in costed)
    mean = sum(problem.weight * objective for problem, (_, objective) in zip(problems, costed, strict=True))
    gap = 0.0 if status == "optimal" or bound is None else max(0.0, mean - bound)
    return tuple(replace(plan, bound=objective - gap) for plan, objective in costed)


def _costed(
    problem: Problem, status: Status, routes: Mapping[str, Route], entry_steps: Mapping[str, int]
) -> tuple[PeriodPlan, float]:
    timing, weight = Timing(problem), problem.options.tree_weight
    plan = replace(
        no_plan(problem, status), routes={e.name: routes[e.name] for e in problem.airspace.entries}
    )
    tree_length = length_nm(plan.tree, problem.airspace.spacing_nm)
    charged = {entry: charged_nm(timing.rules, route) for entry, route in plan.routes.items()}
    flown = math.fsum(charged[flight.entry] for flight in problem.flights)
    deviation = sum(timing.deviation_cost(f, entry_steps[f.id]) for f in problem.flights)
    objective = weight * tree_length + (1 - weight) * flown + timing.rules.deviation_weight * deviation
    return replace(
        plan,
        flights=tuple(_scheduled(timing, f, routes[f.entry], entry_steps[f.id]) for f in problem.flights),
        objective=objective,
        tree_length=tree_length,
        flown_distance=flown,
        deviation_cost=deviation,
        tree_changes=None if problem.previous_tree is None else len(plan.tree ^ problem.previous_tree),
    ), objective


def _scheduled(timing: Timing, flight: Flight, route: Route, entry_step: int) -> ScheduledFlight:
    offsets, runway = timing.offsets(flight.profile, route), timing.problem.airspace.runway_at(route[-1])
    if offsets is None or runway is None:
        raise SolverError.of(f"flight {flight.id} was given a route that it cannot fly")
    times = tuple((entry_step + offset) * timing.step for offset in offsets)
    planned = timing.planned(flight) * timing.step
    return ScheduledFlight(flight.id, flight.entry, flight.wake, route, times, planned, runway.name)
