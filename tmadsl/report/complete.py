"""Fills in what a plan file may leave out: it needs only its routes and flights."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from tmadsl.geometry.timing import Timing
from tmadsl.ir import Flight, Options, Period, PeriodPlan, Plan, Problem, ScheduledFlight, Spec, Window
from tmadsl.report.tree import Routes, distances_to_go, preceding_routes

T = TypeVar("T")


def completed(spec: Spec, plan: Plan) -> Plan:
    """What the plan states is kept; the rest comes from the spec, and so does the spelling of names."""
    flights = {flight.id.casefold(): flight for flight in spec.flights}
    periods = []
    for index, (period, before) in enumerate(zip(plan.periods, preceding_routes(plan), strict=True)):
        declared = spec.periods[index] if index < len(spec.periods) else Period(None, None, spec.options, ())
        periods.append(_completed_period(spec, period, declared, flights, before))
    return replace(plan, periods=tuple(periods), airspace=spec.airspace, date=plan.date or spec.date)


def _completed_period(
    spec: Spec, period: PeriodPlan, declared: Period, flights: Mapping[str, Flight], before: Routes
) -> PeriodPlan:
    options = period.options or declared.options
    start, end = _stated(period.start, declared.start), _stated(period.end, declared.end)
    period = replace(period, start=start, end=end, options=options)
    if not period.routes:
        return period
    timing = timing_of(spec, options)
    names = {entry.name.casefold(): entry.name for entry in spec.airspace.entries}
    routes = {names.get(name.casefold(), name): route for name, route in period.routes.items()}
    scheduled = tuple(_completed_flight(f, flights.get(f.id.casefold()), timing) for f in period.flights)
    period = _with_lengths(replace(period, routes=routes, flights=scheduled), spec, options.tree_weight)
    if before and period.tree_changes is None:
        old_tree = {edge for route in before.values() for edge in pairwise(route)}
        period = replace(period, tree_changes=len(period.tree ^ old_tree))
    return period


def _completed_flight(flight: ScheduledFlight, declared: Flight | None, timing: Timing) -> ScheduledFlight:
    if declared is None:
        return flight
    planned = _stated(flight.planned, timing.planned(declared) * timing.step)
    return replace(flight, id=declared.id, entry=declared.entry, wake=declared.wake, planned=planned)


def _with_lengths(period: PeriodPlan, spec: Spec, weight: float) -> PeriodPlan:
    spacing = spec.airspace.spacing_nm
    tree = _stated(period.tree_length, spacing * math.fsum(math.dist(*edge) for edge in period.tree))
    flown = _stated(period.flown_distance, sum(distances_to_go(f.route, spacing)[0] for f in period.flights))
    objective = _stated(period.objective, weight * tree + (1 - weight) * flown)
    return replace(period, tree_length=tree, flown_distance=flown, objective=objective)


def timing_of(spec: Spec, options: Options) -> Timing:
    """The rounding rules of a period, also where its window was left at `auto`."""
    definite = options if isinstance(options.window, Window) else replace(options, window=Window())
    return Timing(Problem(spec.airspace, spec.separation, (), definite))


def _stated(value: T | None, otherwise: T) -> T:
    return otherwise if value is None else value
