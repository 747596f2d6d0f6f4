"""The paper's models M1 and M2. docs/models.md gives the maths of every family of rows.

`m1` and `m2` list their families in order; the other files hold those that they share.
"""

from collections.abc import Sequence
from typing import Literal

from tmadsl.ir import Budget, PeriodPlan, Problem
from tmadsl.models import m1, m2
from tmadsl.models.built import Built
from tmadsl.models.draft import Stopped

__all__ = ["Built", "Stopped", "build"]


def build(
    problems: Problem | Sequence[Problem],
    model: Literal["m1", "m2"],
    formulation: Literal["tight", "paper"] = "tight",
    kept: Sequence[PeriodPlan] = (),
    budget: Budget | None = None,
) -> Built:
    """Several problems are scenarios, which share one tree.

    With `kept`, a legal plan for each, the model has only their routes, profiles and holding.
    Raises SpecError if it is too large, and Stopped if the budget ends.
    """
    listed = [problems] if isinstance(problems, Problem) else problems
    arguments = listed, formulation == "tight", kept, budget or Budget()
    if model == "m1":
        compact = m1.M1(*arguments)
        return Built.of(compact, m1.families(compact))
    by_routes = m2.M2(*arguments)
    return Built.of(by_routes, m2.families(by_routes))
