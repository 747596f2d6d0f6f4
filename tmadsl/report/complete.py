"""Fills in what a plan file may leave out: it needs only its routes and flights."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from tmadsl.airspace.altitude import descent_along
from tmadsl.airspace.choices import charged_nm
from tmadsl.airspace.extra import held_nm, with_extra
from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.timing import Timing
from tmadsl.ir import (
    Departure,
    Flight,
    Options,
    Period,
    PeriodPlan,
    Plan,
    Problem,
    ScheduledDeparture,
    ScheduledFlight,
    Spec,
    Window,
)
from tmadsl.report.periods import declared_period
from tmadsl.report.scenarios import weighted_mean
from tmadsl.report.schedule import deviation
from tmadsl.report.tree import Routes, preceding_routes
from tmadsl.rules import lowered

T = TypeVar("T")


def completed(spec: Spec, plan: Plan) -> Plan:
    """What the plan states is kept; the rest comes from the spec, and so does the spelling of names."""
    plan = replace(
        plan, periods=tuple(_named(p, declared_period(spec, i)) for i, p in enumerate(plan.periods))
    )
    periods = []
    for index, (period, before) in enumerate(zip(plan.periods, preceding_routes(plan), strict=True)):
        periods.append(_completed_period(spec, period, declared_period(spec, index), before))
    plan = replace(plan, periods=tuple(periods), airspace=spec.airspace, date=plan.date or spec.date)
    return replace(plan, objective=_stated(plan.objective, weighted_mean(plan, lambda p: p.objective)))


def _named(period: PeriodPlan, declared: Period) -> PeriodPlan:
    if declared.scenario is None:
        return period
    return replace(period, scenario=declared.scenario, weight=_stated(period.weight, declared.weight))


def _completed_period(spec: Spec, period: PeriodPlan, declared: Period, before: Routes) -> PeriodPlan:
    options = period.options or declared.options
    start, end = _stated(period.start, declared.start), _stated(period.end, declared.end)
    period = replace(period, start=start, end=end, options=options)
    if not period.has_plan:
        return period
    timing, flights = timing_of(spec, options), {flight.id.casefold(): flight for flight in declared.flights}
    departures = {departure.id.casefold(): departure for departure in declared.departures}
    names = {entry.name.casefold(): entry.name for entry in spec.airspace.entries}
    period = replace(
        period,
        routes={names.get(name.casefold(), name): route for name, route in period.routes.items()},
        flights=tuple(_completed_flight(f, flights.get(f.id.casefold()), timing) for f in period.flights),
        departures=tuple(
            _completed_departure(d, departures.get(d.id.casefold()), timing) for d in period.departures
        ),
    )
    if options.deviation_weight and period.deviation_cost is None:
        period = replace(period, deviation_cost=_deviation_cost(period, declared, timing))
    period = _with_lengths(period, spec, declared, options)
    if period.extra_nm is None:
        period = with_extra(period, spec.airspace, declared.flights)
    if before and period.routes and period.tree_changes is None:
        old_tree = {edge for route in before.values() for edge in pairwise(route)}
        period = replace(period, tree_changes=len(period.tree ^ old_tree))
    return period


def _completed_flight(flight: ScheduledFlight, declared: Flight | None, timing: Timing) -> ScheduledFlight:
    airspace, descent = timing.problem.airspace, timing.problem.options.descent
    if runway := airspace.runway_at(flight.route[-1]):
        flight = replace(flight, runway=runway.name)
    if descent is not None and not flight.altitudes_ft:
        flight = replace(flight, **descent_along(airspace, flight.route, descent)._asdict())
    if declared is None:
        return flight
    planned = _stated(flight.planned, timing.planned(declared) * timing.step)
    flight = replace(flight, burn=declared.burn)
    return replace(flight, id=declared.id, entry=declared.entry, wake=declared.wake, planned=planned)


def _completed_departure(
    departure: ScheduledDeparture, declared: Departure | None, timing: Timing
) -> ScheduledDeparture:
    if declared is None:
        return departure
    planned = _stated(departure.planned, timing.planned(declared) * timing.step)
    return replace(departure, id=declared.id, runway=declared.runway, wake=declared.wake, planned=planned)


def _deviation_cost(period: PeriodPlan, declared: Period, timing: Timing) -> float:
    flights, departures = {f.id: f for f in declared.flights}, {d.id: d for d in declared.departures}
    late: list[tuple[Flight | Departure | None, float]] = []
    late += ((departures.get(departure.id), deviation(departure) or 0) for departure in period.departures)
    for scheduled in period.flights:
        if flight := flights.get(scheduled.id):
            late.append((flight, deviation(scheduled) or 0))
            if scheduled.profile and (own := timing.offsets(flight.profile, scheduled.route)):
                late.append((flight, scheduled.times[-1] - scheduled.times[0] - own[-1] * timing.step))
    return math.fsum(s * (each.late_cost if s > 0 else -each.early_cost) for each, s in late if each) / 60


def _with_lengths(period: PeriodPlan, spec: Spec, declared: Period, options: Options) -> PeriodPlan:
    tree = _stated(period.tree_length, length_nm(period.tree, spec.airspace.spacing_nm))
    flown, objective = period.flown_distance, period.objective
    if flown is None or objective is None:
        rules = lowered(spec.airspace, declared.options)
        charged = {flight.id: charged_nm(rules, flight.route) + held_nm(flight) for flight in period.flights}
        cost = flown = _stated(flown, math.fsum(charged.values()))
        if options.minimize == "fuel":
            cost = math.fsum((f.burn or 0) * charged.get(f.id, 0) for f in declared.flights)
        cost = options.tree_weight * tree + (1 - options.tree_weight) * cost
        objective = _stated(objective, cost + options.deviation_weight * (period.deviation_cost or 0))
    return replace(period, tree_length=tree, flown_distance=flown, objective=objective)


def timing_of(spec: Spec, options: Options) -> Timing:
    """The rounding rules of a period, also where its window was left at `auto`."""
    definite = options if isinstance(options.window, Window) else replace(options, window=Window())
    return Timing(Problem(spec.airspace, spec.separation, (), definite))


def _stated(value: T | None, otherwise: T) -> T:
    return otherwise if value is None else value
