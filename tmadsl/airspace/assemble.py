"""Turns a method's choices into plans."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from tmadsl.airspace.altitude import descent_along
from tmadsl.airspace.choices import Choice, Costs, Schedule, charged_nm
from tmadsl.airspace.extra import with_extra
from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.routes import max_edges_of
from tmadsl.airspace.timing import Timing
from tmadsl.ir import (
    Departure,
    Flight,
    PeriodPlan,
    Problem,
    Route,
    ScheduledDeparture,
    ScheduledFlight,
    SolverError,
    Status,
)


def no_plan(problem: Problem, status: Status, bound: float | None = None) -> PeriodPlan:
    options = replace(problem.options, rules=())
    if not problem.airspace.is_network:
        options = replace(options, max_edges=max_edges_of(problem.airspace, problem.options))
    return PeriodPlan(status, bound=bound, options=options)


def no_plans(
    problems: Sequence[Problem], status: Status, bound: float | None = None
) -> tuple[PeriodPlan, ...]:
    return tuple(no_plan(problem, status, bound) for problem in problems)


def period_plan(
    problem: Problem,
    status: Status,
    routes: Mapping[str, Route],
    entry_steps: Mapping[str, int],
    bound: float | None = None,
) -> PeriodPlan:
    """Where entry times are all that is chosen on the tree. `entry_steps` goes by flight id."""
    choices = {f.id: Choice(routes[f.entry], f.profile, entry_steps[f.id]) for f in problem.flights}
    return plans_of([problem], status, routes, [Schedule(choices)], bound)[0]


def plans_of(
    problems: Sequence[Problem],
    status: Status,
    routes: Mapping[str, Route],
    schedules: Sequence[Schedule],
    bound: float | None = None,
) -> tuple[PeriodPlan, ...]:
    """`routes` is the one tree, or empty with routes per flight.

    `bound` is on the weighted mean, and each plan's lies as far below its objective.
    """
    costed = [_costed(problem, status, routes, own) for problem, own in zip(problems, schedules, strict=True)]
    if status != "optimal" and bound is None:
        return tuple(plan for plan, _ in costed)
    mean = sum(problem.weight * objective for problem, (_, objective) in zip(problems, costed, strict=True))
    gap = 0.0 if status == "optimal" or bound is None else max(0.0, mean - bound)
    return tuple(replace(plan, bound=objective - gap) for plan, objective in costed)


def _costed(
    problem: Problem, status: Status, routes: Mapping[str, Route], schedule: Schedule
) -> tuple[PeriodPlan, float]:
    timing, options, airspace = Timing(problem), problem.options, problem.airspace
    costs, charged = Costs(timing), cache(lambda route: charged_nm(timing.rules, route))
    tree = {} if options.per_flight else {entry.name: routes[entry.name] for entry in airspace.entries}
    plan = replace(no_plan(problem, status), routes=tree)
    chosen = [(flight, schedule.flights[flight.id]) for flight in problem.flights]
    leaving = [(departure, schedule.departures[departure.id]) for departure in problem.departures]

    tree_length = length_nm(plan.tree, airspace.spacing_nm)
    flown = [charged(choice.route) + costs.held_nm(choice.held) for _, choice in chosen]
    counted = math.fsum(costs.weight(flight) * nm for flight, nm in zip(problem.flights, flown, strict=True))
    deviation = sum(costs.deviation(*each) for each in chosen)
    deviation += sum(timing.deviation_cost(*each) for each in leaving)
    objective = options.tree_weight * tree_length + (1 - options.tree_weight) * counted
    objective += costs.deviation_weight * deviation
    has_changes = problem.previous_tree is not None and not options.per_flight
    plan = replace(
        plan,
        flights=tuple(_scheduled(timing, *each) for each in chosen),
        departures=tuple(_departed(timing, *each) for each in leaving),
        objective=objective,
        tree_length=tree_length,
        flown_distance=math.fsum(flown),
        deviation_cost=deviation,
        tree_changes=len(plan.tree ^ (problem.previous_tree or frozenset())) if has_changes else None,
    )
    return with_extra(plan, airspace, problem.flights), objective


def _scheduled(timing: Timing, flight: Flight, choice: Choice) -> ScheduledFlight:
    airspace, degrees = timing.problem.airspace, timing.problem.options.descent
    offsets, runway = timing.offsets(choice.profile, choice.route), airspace.runway_at(choice.route[-1])
    if offsets is None or runway is None:
        raise SolverError.of(f"flight {flight.id} was given a route that it cannot fly")
    altitudes, level_nm = descent_along(airspace, choice.route, degrees) if degrees else ((), None)
    return ScheduledFlight(
        flight.id,
        flight.entry,
        flight.wake,
        choice.route,
        tuple((choice.start + offset) * timing.step for offset in offsets),
        timing.planned(flight) * timing.step,
        runway.name,
        choice.profile.name if flight.other_profiles else None,
        choice.held * timing.step,
        altitudes,
        level_nm,
        burn=flight.burn,
    )


def _departed(timing: Timing, departure: Departure, step: int) -> ScheduledDeparture:
    planned = timing.planned(departure) * timing.step
    return ScheduledDeparture(departure.id, departure.runway, departure.wake, planned, step * timing.step)
