"""Recomputes the figures that a plan states. Whether it is optimal, a verifier cannot tell."""

import math
from collections.abc import Iterator
from itertools import pairwise

from tmadsl.ir import PeriodPlan, Problem
from tmadsl.verifier.flights import roster_violations
from tmadsl.verifier.rounding import nearest
from tmadsl.verifier.violation import Violation

TOLERANCE = 1e-6


def figure_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    if any(roster_violations(problem, plan)) or not all(f.route and f.times for f in plan.flights):
        return  # they would only echo the flights that are wrong
    figures = _figures(problem, plan)
    for name, actual in figures.items():
        stated = getattr(plan, name)
        if stated is not None and not _agree(stated, actual):
            yield Violation("figures", f"{name} is stated as {stated:.10g}, but is {actual:.10g}")
    objective = figures["objective"]
    if plan.bound is not None and plan.bound > objective and not _agree(plan.bound, objective):
        yield Violation("figures", f"the bound {plan.bound:.10g} is above the objective {objective:.10g}")


def _agree(stated: float, actual: float) -> bool:
    return math.isclose(stated, actual, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def _figures(problem: Problem, plan: PeriodPlan) -> dict[str, float]:
    spacing, weight = problem.airspace.spacing_nm, problem.options.tree_weight
    tree_length = spacing * sum(math.dist(*edge) for edge in plan.tree)
    flown = spacing * sum(math.dist(*edge) for flight in plan.flights for edge in pairwise(flight.route))
    figures = {
        "objective": weight * tree_length + (1 - weight) * flown,
        "tree_length": tree_length,
        "flown_distance": flown,
        "deviation_cost": _deviation_cost(problem, plan),
    }
    if problem.previous_tree is not None:
        figures["tree_changes"] = len(plan.tree ^ problem.previous_tree)
    return figures


def _deviation_cost(problem: Problem, plan: PeriodPlan) -> float:
    entered, total = {flight.id: flight.times[0] for flight in plan.flights}, 0.0
    for flight in problem.flights:
        minutes = (entered[flight.id] - nearest(flight.time, problem.options.time_step)) / 60
        total += abs(minutes) * (flight.late_cost if minutes > 0 else flight.early_cost)
    return total
