"""Finds where the attempts at one period contradict each other."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from tmadsl import verifier
from tmadsl.solvers.solve import at_most
from tmadsl.studies.compiled.plans import same_objective
from tmadsl.studies.crosscheck.attempts import Attempt


def contradictions(attempts: Sequence[Attempt]) -> Iterator[str]:
    """A stopped attempt counts too: its plan and its bound must fit those of the others."""
    for attempt in attempts:
        for problem, plan in zip(attempt.problems, attempt.plans, strict=True):
            if plan.has_plan and (broken := verifier.period_violations(problem, plan)):
                yield f"the plan of {attempt.method} does not verify: {broken[0]}"
    for claimant, finder in permutations(attempts, 2):
        if (objective := finder.objective) is not None:
            yield from _against_its_claims(claimant, finder.method, objective)
            yield from _against_its_model(claimant, finder)


def _against_its_claims(claimant: Attempt, finder: str, objective: float) -> Iterator[str]:
    found = f"but {finder} has a plan of {objective:.4f} {_unit(claimant)}"
    if claimant.status == "infeasible":
        yield f"{claimant.method} finds it infeasible, {found}"
    bounds = [bound for bound in (claimant.bound, claimant.lp_bound) if bound is not None]
    if bounds and not at_most(max(bounds), objective):
        yield f"{claimant.method} proves at least {max(bounds):.4f} {_unit(claimant)}, {found}"


def _against_its_model(claimant: Attempt, finder: Attempt) -> Iterator[str]:
    if (milp := claimant.milp) is None:
        return
    values = milp.values_of(finder.plans)
    if not milp.program.accepts(values):
        yield f"{claimant.method} rejects the plan of {finder.method}"
    elif not same_objective(cost := milp.program.objective(values), finder.objective):
        yield f"{claimant.method} prices the plan of {finder.method} at {cost:.4f} {_unit(claimant)}"


def _unit(attempt: Attempt) -> str:
    return attempt.problems[0].options.unit
