"""Turns a method's choice of routes and entry times into a period's plan."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from tmadsl.geometry.grid import length_nm
from tmadsl.geometry.routes import max_edges_of
from tmadsl.geometry.timing import Timing
from tmadsl.ir import Flight, PeriodPlan, Problem, Route, ScheduledFlight, SolverError, Status


def no_plan(problem: Problem, status: Status, bound: float | None = None) -> PeriodPlan:
    options = replace(problem.options, max_edges=max_edges_of(problem.airspace, problem.options))
    return PeriodPlan(status, bound=bound, options=options)


def period_plan(
    problem: Problem,
    status: Status,
    routes: Mapping[str, Route],
    entry_steps: Mapping[str, int],
    bound: float | None = None,
) -> PeriodPlan:
    """`entry_steps` goes by flight id. The bound of an optimal plan is its objective."""
    timing, spacing, weight = Timing(problem), problem.airspace.spacing_nm, problem.options.tree_weight
    plan = replace(
        no_plan(problem, status), routes={e.name: routes[e.name] for e in problem.airspace.entries}
    )
    tree_length = length_nm(plan.tree, spacing)
    flown = length_nm((edge for f in problem.flights for edge in pairwise(routes[f.entry])), spacing)
    objective = weight * tree_length + (1 - weight) * flown
    return replace(
        plan,
        flights=tuple(_scheduled(timing, f, routes[f.entry], entry_steps[f.id]) for f in problem.flights),
        objective=objective,
        bound=objective if status == "optimal" else None if bound is None else min(bound, objective),
        tree_length=tree_length,
        flown_distance=flown,
        deviation_cost=sum(timing.deviation_cost(f, entry_steps[f.id]) for f in problem.flights),
        tree_changes=None if problem.previous_tree is None else len(plan.tree ^ problem.previous_tree),
    )


def _scheduled(timing: Timing, flight: Flight, route: Route, entry_step: int) -> ScheduledFlight:
    offsets = timing.offsets(flight.profile, route)
    if offsets is None:
        raise SolverError.of(f"flight {flight.id} was given a route that its profile cannot fly")
    times = tuple((entry_step + offset) * timing.step for offset in offsets)
    planned = timing.planned(flight) * timing.step
    return ScheduledFlight(flight.id, flight.entry, flight.wake, route, times, planned)
