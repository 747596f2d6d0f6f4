"""Finds the first stage without a plan, and puts each question to it in turn."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tmadsl import search
from tmadsl.ir import AUTO, Budget, Plan, Problem, Spec
from tmadsl.studies.explain.conflicts import find_conflict
from tmadsl.studies.explain.explanation import Explanation
from tmadsl.studies.explain.findings import Conflict, Remedy
from tmadsl.studies.explain.minimal import Judge
from tmadsl.studies.explain.prices import best_plan, prices_of, total_objective
from tmadsl.studies.explain.remedies import changes_remedy, detour_remedy, edges_remedy
from tmadsl.studies.explain.time_remedies import departure_remedy, hold_remedy, window_remedies
from tmadsl.studies.explain.variants import without_traffic
from tmadsl.studies.history import History
from tmadsl.studies.periods import plan_periods
from tmadsl.studies.prober import Prober
from tmadsl.studies.stages import Plans, Stage, stages_of, with_options
from tmadsl.studies.time_shares import ending_after, titled


def explain(spec: Spec, previous: Plan | None, budget: Budget, prices: bool = False) -> Explanation:
    plan = (best_plan if prices else _any_plan)(spec, previous, budget)
    if plan.periods[-1].has_plan:
        if not prices:
            return Explanation(spec, "feasible")
        optimum = total_objective(plan) if plan.status == "optimal" else None
        return Explanation(spec, "feasible", prices=prices_of(spec, previous, plan, budget), optimum=optimum)
    earlier = [period for period in plan.periods if period.has_plan]
    if plan.periods[-1].status != "infeasible":
        return Explanation(spec, "unknown", len(earlier))
    history, stage = History(spec, previous), stages_of(spec)[len(earlier)]
    for each in earlier:
        history.add(each)
    if stage[0].options.max_tree_changes == AUTO or history.tree is None:
        stage = with_options(stage, max_tree_changes=None)
    conflict, remedies = _findings(Prober(history, search.find_any, budget), stage)
    return Explanation(spec, "infeasible", len(earlier), conflict, remedies)


def _any_plan(spec: Spec, previous: Plan | None, budget: Budget) -> Plan:
    """As `solve` would, as later periods depend on the choices. For the last one any plan will do."""

    def method(problems: Sequence[Problem], budget: Budget) -> Plans:
        flights = problems[-1].flights
        is_last = len(stages_of(spec)) == 1 or (flights and flights is spec.periods[-1].flights)
        return (search.find_any if is_last else search.solve_all)(problems, budget)

    return plan_periods(spec, method, previous=previous, budget=budget, probe=search.find_any)


def _findings(prober: Prober, stage: Stage) -> tuple[Conflict, tuple[Remedy, ...]]:
    budget, options = prober.budget, stage[0].options
    with _question("whether any tree exists", 1 / 2, budget):
        has_no_tree = Judge(budget).infeasible([without_traffic(prober.problems(stage)[0])])
    with _question("the least window", 1 / 2, budget):
        remedies = window_remedies(prober, stage, has_no_tree)
    with _question("the least hold", 1 / 3, budget):
        remedies.append(hold_remedy(prober, stage, has_no_tree))
    if any(period.departures for period in stage):
        with _question("the least departure_window", 1 / 3, budget):
            remedies.append(departure_remedy(prober, stage, has_no_tree))
    if isinstance(limit := options.max_tree_changes, int):
        with _question("the least max_tree_changes", 1 / 3, budget):
            remedies.append(changes_remedy(prober, stage, limit))
    with _question("the conflict", 3 / 4, budget):
        conflict = find_conflict(prober, stage, has_no_tree)
    edges_are_limited = options.max_edges is not None or not (
        options.max_detour is not None or prober.history.spec.airspace.is_network
    )
    if options.max_detour is not None:
        with _question("the least max_detour", 1 / 2 if edges_are_limited else 1, budget):
            remedies.append(detour_remedy(prober, stage, options.max_detour))
    if edges_are_limited:
        with _question("the least max_edges", 1, budget):
            remedies.append(edges_remedy(prober, stage))
    return conflict, tuple(remedies)


@contextmanager
def _question(title: str, share: float, budget: Budget) -> Iterator[None]:
    """One hard question must not take the time of those after it."""
    with titled(f"finding {title}", budget), ending_after(share * budget.remaining, budget):
        yield
