"""Applies every rule to a whole plan, or to one period's."""

from collections.abc import Iterator
from dataclasses import replace

from tmadsl.ir import AUTO, Options, PeriodPlan, Plan, Problem, ScheduledFlight, Spec
from tmadsl.ir.text import counted
from tmadsl.verifier.encounters import PREVIOUS, Encounters
from tmadsl.verifier.figures import figure_violations
from tmadsl.verifier.flights import flight_violations
from tmadsl.verifier.identity import Spelling, airspace_differences
from tmadsl.verifier.previous import Handover, handover, handover_faults
from tmadsl.verifier.routes import route_violations
from tmadsl.verifier.tree import tree_violations
from tmadsl.verifier.violation import Violation

Posed = dict[int, tuple[Problem, PeriodPlan]]  # by the period's number


def violations(spec: Spec, plan: Plan, previous: Plan | None = None) -> list[Violation]:
    """Without `previous`, the plan answers to the flights and the tree that it says it came after."""
    spelling = Spelling(spec)
    if previous:
        handed = handover(spec, previous)
    else:
        handed = Handover(tuple(map(spelling.flight, plan.carried)), spelling.routes(plan.previous_routes))
    found = list(_whole_plan_violations(spec, plan))
    found += (Violation("flights", f"what the plan carries over {f}") for f in handover_faults(spec, handed))
    posed: Posed = {}
    tree = PeriodPlan("feasible", handed.routes).tree or None
    for number, (period, planned) in enumerate(zip(spec.periods, plan.periods, strict=False), 1):
        if planned.routes or planned.flights:
            options = _resolved(period.options, planned.options)
            problem = Problem(spec.airspace, spec.separation, period.flights, options, previous_tree=tree)
            posed[number], tree = (problem, spelling.period(planned)), planned.tree
        else:
            found.append(Violation("unplanned", "this period has no plan", period=number))
    found += _violations_of(posed, handed.flights)
    return sorted(found, key=lambda violation: violation.period or 0)


def period_violations(problem: Problem, plan: PeriodPlan) -> list[Violation]:
    return [replace(found, period=None) for found in _violations_of({1: (problem, plan)}, problem.fixed)]


def _whole_plan_violations(spec: Spec, plan: Plan) -> Iterator[Violation]:
    for difference in airspace_differences(plan.airspace, spec.airspace):
        yield Violation("airspace", f"the plan is for another airspace: {difference}")
    if plan.date and spec.date and plan.date != spec.date:
        yield Violation("date", f"the plan's times count from {plan.date}, and the spec's from {spec.date}")
    if len(plan.periods) != len(spec.periods):
        stopped = 0 < len(plan.periods) < len(spec.periods) and not plan.periods[-1].routes
        message = f"the plan has {counted(len(plan.periods), 'period')}, and the spec has {len(spec.periods)}"
        yield Violation("unplanned" if stopped else "periods", message)


def _resolved(declared: Options, stated: Options | None) -> Options:
    if stated is None:
        return declared
    window, changes = declared.window, declared.max_tree_changes
    return replace(
        declared,
        window=stated.window if window == AUTO else window,
        max_tree_changes=stated.max_tree_changes if changes == AUTO else changes,
    )


def _violations_of(posed: Posed, fixed: tuple[ScheduledFlight, ...]) -> Iterator[Violation]:
    if not posed:
        return
    options = {number: problem.options for number, (problem, _) in posed.items()}
    encounters = Encounters(posed[min(posed)][0].separation, options)
    encounters.add(PREVIOUS, fixed)
    for number, (problem, plan) in posed.items():
        for rules in (route_violations, tree_violations, flight_violations, figure_violations):
            yield from (replace(found, period=number) for found in rules(problem, plan))
        wakes = {flight.id: flight.wake for flight in problem.flights}
        encounters.add(number, (replace(f, wake=wakes.get(f.id, f.wake)) for f in plan.flights))
    yield from encounters.violations()
