"""Fills in what a plan file may leave out: it needs only its routes and flights."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from tmadsl.airspace.choices import charged_nm
from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Flight, Options, Period, PeriodPlan, Plan, Problem, ScheduledFlight, Spec, Window
from tmadsl.report.scenarios import weighted_mean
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


def declared_period(spec: Spec, index: int) -> Period:
    """Its flights are those to go by: an id may recur from one scenario to the next."""
    return spec.periods[index] if index < len(spec.periods) else Period(None, None, spec.options, ())


def _named(period: PeriodPlan, declared: Period) -> PeriodPlan:
    if declared.scenario is None:
        return period
    return replace(period, scenario=declared.scenario, weight=_stated(period.weight, declared.weight))


def _completed_period(spec: Spec, period: PeriodPlan, declared: Period, before: Routes) -> PeriodPlan:
    options = period.options or declared.options
    start, end = _stated(period.start, declared.start), _stated(period.end, declared.end)
    period = replace(period, start=start, end=end, options=options)
    if not period.routes:
        return period
    timing, flights = timing_of(spec, options), {flight.id.casefold(): flight for flight in declared.flights}
    names = {entry.name.casefold(): entry.name for entry in spec.airspace.entries}
    routes = {names.get(name.casefold(), name): route for name, route in period.routes.items()}
    scheduled = tuple(_completed_flight(f, flights.get(f.id.casefold()), timing) for f in period.flights)
    period = replace(period, routes=routes, flights=scheduled)
    if options.deviation_weight and period.deviation_cost is None:
        entered = ((flights.get(f.id.casefold()), f.times[0] // timing.step) for f in scheduled)
        period = replace(period, deviation_cost=sum(timing.deviation_cost(f, t) for f, t in entered if f))
    period = _with_lengths(period, spec, declared, options)
    if before and period.tree_changes is None:
        old_tree = {edge for route in before.values() for edge in pairwise(route)}
        period = replace(period, tree_changes=len(period.tree ^ old_tree))
    return period


def _completed_flight(flight: ScheduledFlight, declared: Flight | None, timing: Timing) -> ScheduledFlight:
    if runway := timing.problem.airspace.runway_at(flight.route[-1]):
        flight = replace(flight, runway=runway.name)
    if declared is None:
        return flight
    planned = _stated(flight.planned, timing.planned(declared) * timing.step)
    return replace(flight, id=declared.id, entry=declared.entry, wake=declared.wake, planned=planned)


def _with_lengths(period: PeriodPlan, spec: Spec, declared: Period, options: Options) -> PeriodPlan:
    tree = _stated(period.tree_length, length_nm(period.tree, spec.airspace.spacing_nm))
    if (flown := period.flown_distance) is None:
        rules = lowered(spec.airspace, declared.options)
        flown = math.fsum(charged_nm(rules, flight.route) for flight in period.flights)
    distance = options.tree_weight * tree + (1 - options.tree_weight) * flown
    objective = _stated(period.objective, distance + options.deviation_weight * (period.deviation_cost or 0))
    return replace(period, tree_length=tree, flown_distance=flown, objective=objective)


def timing_of(spec: Spec, options: Options) -> Timing:
    """The rounding rules of a period, also where its window was left at `auto`."""
    definite = options if isinstance(options.window, Window) else replace(options, window=Window())
    return Timing(Problem(spec.airspace, spec.separation, (), definite))


def _stated(value: T | None, otherwise: T) -> T:
    return otherwise if value is None else value
