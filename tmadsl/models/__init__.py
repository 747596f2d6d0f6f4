"""The paper's models M1 and M2. docs/models.md gives the maths of every family of rows.

`m1` and `m2` list their families in order; those they share are in `tree`, `separation` and `periods`.
"""

from collections.abc import Mapping, Sequence
from typing import Literal

from tmadsl.ir import Budget, Diagnostic, DistanceProfile, Problem, Route, SpecError
from tmadsl.models import m1, m2
from tmadsl.models.built import Built
from tmadsl.models.draft import Stopped

__all__ = ["Built", "Stopped", "build", "check", "obstacle"]


def build(
    problem: Problem,
    model: Literal["m1", "m2"],
    formulation: Literal["tight", "paper"] = "tight",
    routes: Mapping[str, Sequence[Route]] | None = None,
    budget: Budget | None = None,
) -> Built:
    """With `routes`, the model keeps only those: for M1, their edges and lengths.

    Raises SpecError if the model cannot express the problem or is too large, and Stopped if the budget ends.
    """
    check(problem, model)
    arguments = problem, formulation == "tight", routes, budget or Budget()
    if model == "m1":
        compact = m1.M1(*arguments)
        return Built.of(compact, m1.families(compact))
    by_routes = m2.M2(*arguments)
    return Built.of(by_routes, m2.families(by_routes))


def obstacle(problem: Problem, model: Literal["m1", "m2"]) -> Diagnostic | None:
    """Why the model cannot express the problem; None if it can. Builds nothing."""
    by_distance = [f.profile for f in problem.flights if isinstance(f.profile, DistanceProfile)]
    if model != "m1" or not by_distance:
        return None
    return Diagnostic(
        f'M1 cannot express profile "{by_distance[0].name}": its times go by distance, '
        "and M1 knows only a route's number of edges",
        by_distance[0].location,
        hint="use --model m2, or `solve`",
    )


def check(problem: Problem, model: Literal["m1", "m2"]) -> None:
    if reason := obstacle(problem, model):
        raise SpecError([reason])
