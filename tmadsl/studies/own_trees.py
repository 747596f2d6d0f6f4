"""What it costs scenarios to share one tree."""

from collections.abc import Sequence
from dataclasses import replace

from tmadsl.ir import Budget, Problem
from tmadsl.studies.stages import Method, Plans
from tmadsl.studies.time_shares import showing_only


def with_own_bests(plans: Plans, problems: Sequence[Problem], method: Method, budget: Budget) -> Plans:
    """Solves each scenario alone, with what is left of the user's limits."""
    if not plans[1:] or problems[0].options.per_flight:  # they share nothing
        return tuple(replace(plan, own_best=plan.objective) for plan in plans)
    bests: list[float | None] = []
    for number, problem in enumerate(problems, 1):
        with showing_only(f"finding the own best tree of scenario {number} of {len(plans)}", budget):
            bests.append(None if budget.spent else _optimum(problem, method, budget))
    note = _note(plans, problems, bests)
    return tuple(
        replace(plan, own_best=best, notes=(*plan.notes, note))
        for plan, best in zip(plans, bests, strict=True)
    )


def _optimum(problem: Problem, method: Method, budget: Budget) -> float | None:
    (alone,) = method([replace(problem, weight=1.0)], budget)
    return alone.objective if alone.status == "optimal" else None


def _note(plans: Plans, problems: Sequence[Problem], bests: Sequence[float | None]) -> str:
    if None in bests:
        return (
            f"a limit struck before the own best tree of {bests.count(None):,} of the {len(bests):,} "
            "scenarios was proved, so the cost of sharing one tree is not known"
        )
    own = sum(problem.weight * (best or 0.0) for problem, best in zip(problems, bests, strict=True))
    common = sum(
        problem.weight * (plan.objective or 0.0) for problem, plan in zip(problems, plans, strict=True)
    )
    if (extra := common - own) < 1e-6:
        return "the common tree is also each scenario's own best"
    share = f" ({extra / own:.1%})" if own else ""
    cost = f"{extra:,.2f} {problems[0].options.unit}{share}"
    return f"the common tree costs {cost} more, in the mean, than each scenario's own best"
