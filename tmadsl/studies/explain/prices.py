"""What each rule costs: the optimum with all of them, less the optimum without that one."""

from collections import defaultdict
from dataclasses import replace

from tmadsl import rules, search
from tmadsl.ir import Budget, Location, Plan, Rule, Spec, SpecError
from tmadsl.studies.explain.findings import Price
from tmadsl.studies.explain.variants import written_rules
from tmadsl.studies.periods import plan_periods
from tmadsl.studies.time_shares import ending_after, titled

_STOPPED = "a limit stopped the proof of the optimum {}"


def best_plan(spec: Spec, previous: Plan | None, budget: Budget) -> Plan:
    return plan_periods(spec, search.solve_all, previous=previous, budget=budget, probe=search.find_any)


def total_objective(plan: Plan) -> float:
    """The mean over scenarios, or the sum over periods."""
    return sum(p.objective or 0.0 for p in plan.periods) if plan.objective is None else plan.objective


def prices_of(spec: Spec, previous: Plan | None, plan: Plan, budget: Budget) -> tuple[Price, ...]:
    """`plan` is the spec's own. A rule that is written twice is priced once, without both lines."""
    lines: dict[tuple[str, Location | None], list[Rule]] = defaultdict(list)  # a daily closure makes several
    for rule in dict.fromkeys(written_rules(spec, spec.periods)):
        lines[rule.text, rule.location].append(rule)
    priced = list(lines.values())
    if plan.status != "optimal":
        return tuple(
            Price(rule, "unknown", why_unknown=_STOPPED.format("with all rules")) for rule, *_ in priced
        )
    prices = []
    for left, same in zip(range(len(priced), 0, -1), priced, strict=True):
        with titled(f"without {same[0]}", budget), ending_after(budget.remaining / left, budget):
            prices.append(_price(same[0], _without(spec, same), previous, total_objective(plan), budget))
    return tuple(prices)


def _price(rule: Rule, eased: Spec, previous: Plan | None, objective: float, budget: Budget) -> Price:
    try:
        plan = best_plan(eased, previous, budget)
    except SpecError as error:  # such as too large for the search
        return Price(rule, "unknown", why_unknown=error.diagnostics[0].message)
    if plan.status == "optimal":
        return Price(rule, "optimal", round(objective - total_objective(plan), 6) + 0.0)
    if plan.status == "infeasible":
        return Price(rule, "infeasible")
    return Price(rule, "unknown", why_unknown=_STOPPED.format("without it"))


def _without(spec: Spec, dropped: list[Rule]) -> Spec:
    """A period that gives the same option another value keeps that."""
    periods = []
    for period in spec.periods:
        own = [rule for rule in rules.rules_of(spec.airspace, period.options) if rule in dropped]
        periods.append(replace(period, options=rules.without(spec.airspace, period.options, own)[1]))
    airspace = rules.without(spec.airspace, spec.options, dropped)[0]
    return replace(spec, airspace=airspace, periods=tuple(periods))
