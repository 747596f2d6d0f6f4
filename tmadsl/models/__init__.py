"""The paper's models M1 and M2. docs/models.md gives the maths of every family of rows.

`m1` and `m2` list their families in order; the other files hold those that they share.
"""

from collections.abc import Sequence
from typing import Literal

from tmadsl.ir import Budget, Diagnostic, DistanceProfile, Problem, SpecError
from tmadsl.models import m1, m2
from tmadsl.models.built import Built
from tmadsl.models.draft import Routes, Stopped

__all__ = ["Built", "Stopped", "build", "build_tree", "check", "obstacle"]

Problems = Problem | Sequence[Problem]  # several are scenarios, which share one tree


def build(
    problems: Problems,
    model: Literal["m1", "m2"],
    formulation: Literal["tight", "paper"] = "tight",
    routes: Routes | None = None,
    budget: Budget | None = None,
) -> Built:
    """With `routes`, which must be legal, the model keeps only those: for M1, their edges and lengths.

    Raises SpecError if the model cannot express the problem or is too large, and Stopped if the budget ends.
    """
    check(problems, model)
    arguments = _listed(problems), formulation == "tight", routes, budget or Budget()
    if model == "m1":
        compact = m1.M1(*arguments)
        return Built.of(compact, m1.families(compact))
    by_routes = m2.M2(*arguments)
    return Built.of(by_routes, m2.families(by_routes))


def build_tree(problems: Problems, routes: Routes | None = None, budget: Budget | None = None) -> Built:
    """The tight M2 without its flights' times: `x` and `rho`, with the labels that they have there."""
    untimed = m2.M2(_listed(problems), True, routes, budget or Budget(), timed=False)
    return Built.of(untimed, m2.tree_families(untimed))


def obstacle(problems: Problems, model: Literal["m1", "m2"]) -> Diagnostic | None:
    """Why the model cannot express the problem; None if it can. Builds nothing."""
    profiles = (flight.profile for problem in _listed(problems) for flight in problem.flights)
    by_distance = [profile for profile in profiles if isinstance(profile, DistanceProfile)]
    if model != "m1" or not by_distance:
        return None
    return Diagnostic(
        f'M1 cannot express profile "{by_distance[0].name}": its times go by distance, '
        "and M1 knows only a route's number of edges",
        by_distance[0].location,
        hint="use --model m2, or `solve`",
    )


def check(problems: Problems, model: Literal["m1", "m2"]) -> None:
    if reason := obstacle(problems, model):
        raise SpecError([reason])


def _listed(problems: Problems) -> Sequence[Problem]:
    return [problems] if isinstance(problems, Problem) else problems
