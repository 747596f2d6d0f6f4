"""Finds the first period without a plan, and puts each question to it in turn."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from tmadsl import search
from tmadsl.ir import AUTO, Budget, PeriodPlan, Plan, Problem, Spec
from tmadsl.studies.explain.conflicts import find_conflict
from tmadsl.studies.explain.explanation import Explanation
from tmadsl.studies.explain.findings import Conflict, Remedy
from tmadsl.studies.explain.minimal import Judge
from tmadsl.studies.explain.remedies import changes_remedy, edges_remedy, window_remedy
from tmadsl.studies.history import History
from tmadsl.studies.periods import _shaped, plan_periods
from tmadsl.studies.prober import Prober
from tmadsl.studies.time_shares import ending_after, titled


def explain(spec: Spec, previous: Plan | None, budget: Budget) -> Explanation:
    plan = _planned(spec, previous, budget)
    if plan.periods[-1].routes:
        return Explanation(spec, "feasible")
    *earlier, failed = plan.periods
    if failed.status != "infeasible":
        return Explanation(spec, "unknown", len(earlier))
    history, period = History(spec, previous), spec.periods[len(earlier)]
    for each in earlier:
        history.add(each)
    options = period.options
    if options.max_tree_changes == AUTO or history.tree is None:
        options = replace(options, max_tree_changes=None)
    conflict, remedies = _findings(
        Prober(history, _shaped(search.find_plan), budget), (replace(period, options=options),)
    )
    return Explanation(spec, "infeasible", len(earlier), conflict, remedies)


def _planned(spec: Spec, previous: Plan | None, budget: Budget) -> Plan:
    """As `solve` would, as later periods depend on the choices. For the last one any plan will do."""

    def method(problem: Problem, budget: Budget) -> PeriodPlan:
        is_last = problem.flights and problem.flights is spec.periods[-1].flights
        return (search.find_plan if is_last else search.solve)(problem, budget)

    return plan_periods(spec, method, previous=previous, budget=budget, probe=search.find_plan)


def _findings(prober: Prober, stage) -> tuple[Conflict, tuple[Remedy, ...]]:
    budget, options = prober.budget, stage[0].options
    with _question("the least window", 1 / 2, budget):
        remedies = [window_remedy(prober, stage)]
    if isinstance(limit := options.max_tree_changes, int):
        with _question("the least max_tree_changes", 1 / 3, budget):
            remedies.append(changes_remedy(prober, stage, limit))
    with _question("the conflict", 3 / 4, budget):
        conflict = find_conflict(prober.problems(stage)[0], stage[0].flights, Judge(budget))
    with _question("the least max_edges", 1, budget):
        remedies.append(edges_remedy(prober, stage))
    return conflict, tuple(remedies)


@contextmanager
def _question(title: str, share: float, budget: Budget) -> Iterator[None]:
    """One hard question must not take the time of those after it."""
    with titled(f"finding {title}", budget), ending_after(share * budget.remaining, budget):
        yield
