"""Applies every rule to a whole plan, or to one period's."""

from collections.abc import Iterator
from dataclasses import replace

from tmadsl.ir import PeriodPlan, Plan, Problem, Spec
from tmadsl.ir.text import counted
from tmadsl.verifier.departures import departure_violations
from tmadsl.verifier.encounters import PREVIOUS, Encounters
from tmadsl.verifier.figures import figure_violations
from tmadsl.verifier.flights import flight_violations
from tmadsl.verifier.identity import airspace_differences
from tmadsl.verifier.margins import closest_of, least_margin_of, margin_violations
from tmadsl.verifier.movements import arrivals, take_offs
from tmadsl.verifier.posing import Posed, as_stated, cases, chains, own_handover, pose
from tmadsl.verifier.previous import Handover, handover, handover_faults
from tmadsl.verifier.routes import route_violations
from tmadsl.verifier.rules.checking import rule_violations
from tmadsl.verifier.scenarios import scenario_violations
from tmadsl.verifier.tree import tree_violations
from tmadsl.verifier.violation import Violation


def violations(spec: Spec, plan: Plan, previous: Plan | None = None) -> list[Violation]:
    """Without `previous`, the plan answers to the flights and the tree that it says it came after."""
    own = own_handover(spec, plan)
    handed = handover(spec, previous) if previous else own
    found = list(_whole_plan_violations(spec, plan))
    found += (Violation("flights", f"what the plan carries over {f}") for f in handover_faults(spec, handed))
    posed = pose(spec, plan, handed)
    for chain in chains(spec, posed):
        found += _violations_of(chain, handed)
    found += scenario_violations(spec, plan, posed)
    if all(each.rule in ("figures", "unplanned") for each in found):  # else they would echo what is wrong
        for chain in chains(spec, as_stated(posed)):
            found += _margin_violations(chain, own)
    unplanned = (n for n in range(1, 1 + min(len(spec.periods), len(plan.periods))) if n not in posed)
    found += (Violation("unplanned", "this period has no plan", period=number) for number in unplanned)
    return sorted(_once_each(found) if spec.has_scenarios else found, key=lambda each: each.period or 0)


def period_violations(problem: Problem, plan: PeriodPlan) -> list[Violation]:
    """But for `closest` and `least_margin_s`, which depend on more of the past than a problem holds."""
    handed = Handover(problem.fixed, departures=problem.fixed_departures)
    return [replace(found, period=None) for found in _violations_of({1: (problem, plan)}, handed)]


def measured(spec: Spec, plan: Plan) -> Plan:
    """The plan with each period's `closest` and `least_margin_s`, against the flights that it carries too."""
    own, periods = own_handover(spec, plan), list(plan.periods)
    for chain in chains(spec, as_stated(pose(spec, plan, own))):
        for number, case in cases(chain, own):
            closest, margin = closest_of(case), least_margin_of(case)
            periods[number - 1] = replace(periods[number - 1], closest=closest, least_margin_s=margin)
    return replace(plan, periods=tuple(periods), spec_format=3 if _needs_format_3(spec) else 1)


def _needs_format_3(spec: Spec) -> bool:
    """A plan that stops early may show none of these."""
    options = (spec.options, *(period.options for period in spec.periods))
    return bool(
        spec.airspace.is_network or spec.departures or any(o.hold or o.minimize == "fuel" for o in options)
    )


def _whole_plan_violations(spec: Spec, plan: Plan) -> Iterator[Violation]:
    for difference in airspace_differences(plan.airspace, spec.airspace):
        yield Violation("airspace", f"the plan is for another airspace: {difference}")
    if plan.date and spec.date and plan.date != spec.date:
        yield Violation("date", f"the plan's times count from {plan.date}, and the spec's from {spec.date}")
    if len(plan.periods) != len(spec.periods):
        stopped = 0 < len(plan.periods) < len(spec.periods) and not plan.periods[-1].has_plan
        noun = "scenario" if spec.has_scenarios else "period"
        message = f"the plan has {counted(len(plan.periods), noun)}, and the spec has {len(spec.periods)}"
        yield Violation("unplanned" if stopped else "periods", message)


def _violations_of(chain: Posed, handed: Handover) -> Iterator[Violation]:
    first = chain[min(chain)][0]
    encounters = Encounters(first, {number: problem.options for number, (problem, _) in chain.items()})
    encounters.add(PREVIOUS, (*arrivals(first, handed.flights), *take_offs(first, handed.departures)))
    for number, case in cases(chain, handed):
        problem, plan = case.problem, case.plan
        yield from (replace(found, period=number) for found in route_violations(case))
        for rules in (tree_violations, flight_violations, departure_violations, figure_violations):
            yield from (replace(found, period=number) for found in rules(problem, plan))
        yield from (replace(found, period=number) for found in rule_violations(case))
        wakes = {flight.id: flight.wake for flight in problem.flights}
        flights = (replace(f, wake=wakes.get(f.id, f.wake)) for f in plan.flights)
        encounters.add(number, (*arrivals(problem, flights), *take_offs(problem, plan.departures)))
    yield from encounters.violations()


def _margin_violations(chain: Posed, handed: Handover) -> Iterator[Violation]:
    if any(plan.closest or plan.least_margin_s is not None for _, plan in chain.values()):
        for number, case in cases(chain, handed):
            yield from (replace(found, period=number) for found in margin_violations(case))


def _once_each(found: list[Violation]) -> list[Violation]:
    """A fault of the tree that the scenarios share is told for the first of them."""
    told: dict[object, Violation] = {}
    for each in found:
        of_the_tree = not each.flights and each.rule not in ("figures", "unplanned")
        told.setdefault((each.rule, each.message) if of_the_tree else each, each)
    return list(told.values())
