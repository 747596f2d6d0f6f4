"""Recomputes the figures that a plan states. Whether it is optimal, a verifier cannot tell."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from tmadsl.ir import PeriodPlan, Problem, Route
from tmadsl.verifier.flights import roster_violations
from tmadsl.verifier.moves import in_area
from tmadsl.verifier.rounding import nearest
from tmadsl.verifier.violation import Violation

TOLERANCE = 1e-6
PRICING_RULES = ("costs", "deviation_weight")  # no plan can break these: they change its figures


def figure_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    if figures := figures_of(problem, plan):
        yield from misstated(plan, figures)
        yield from above_objective(plan, ("bound", "own_best"), figures["objective"])


def misstated(record: object, figures: Mapping[str, float]) -> Iterator[Violation]:
    for name, actual in figures.items():
        stated = getattr(record, name)
        if stated is not None and not agree(stated, actual):
            yield Violation("figures", f"{name} is stated as {stated:.10g}, but is {actual:.10g}")


def above_objective(record: object, names: Iterable[str], objective: float) -> Iterator[Violation]:
    for name in names:
        stated = getattr(record, name)
        if stated is not None and stated > objective and not agree(stated, objective):
            yield Violation("figures", f"the {name} {stated:.10g} is above the objective {objective:.10g}")


def agree(stated: float, actual: float | None) -> bool:
    return actual is not None and math.isclose(stated, actual, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def figures_of(problem: Problem, plan: PeriodPlan) -> dict[str, float] | None:
    """None where they would only echo the flights that are wrong."""
    if any(roster_violations(problem, plan)) or not all(f.route and f.times for f in plan.flights):
        return None
    options, deviation = problem.options, _deviation_cost(problem, plan)
    tree_length = problem.airspace.spacing_nm * sum(math.dist(*edge) for edge in plan.tree)
    flights_on = Counter(flight.route for flight in plan.flights)
    flown = sum(flights * _priced_length(problem, route) for route, flights in flights_on.items())
    distance = options.tree_weight * tree_length + (1 - options.tree_weight) * flown
    figures = {
        "objective": distance + options.deviation_weight * deviation,
        "tree_length": tree_length,
        "flown_distance": flown,
        "deviation_cost": deviation,
    }
    if problem.previous_tree is not None:
        figures["tree_changes"] = len(plan.tree ^ problem.previous_tree)
    return figures


def _priced_length(problem: Problem, route: Route) -> float:
    costs = [rule.values for rule in problem.options.rules if rule.name == "costs"]
    areas = [(problem.airspace.area(name), factor) for name, factor in costs]
    return problem.airspace.spacing_nm * math.fsum(
        math.dist(*edge) * max((factor for area, factor in areas if in_area(area, edge)), default=1)
        for edge in pairwise(route)
    )


def _deviation_cost(problem: Problem, plan: PeriodPlan) -> float:
    entered, total = {flight.id: flight.times[0] for flight in plan.flights}, 0.0
    for flight in problem.flights:
        minutes = (entered[flight.id] - nearest(flight.time, problem.options.time_step)) / 60
        total += abs(minutes) * (flight.late_cost if minutes > 0 else flight.early_cost)
    return total
