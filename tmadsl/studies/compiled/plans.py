"""Helpers for the plans of one call of a method: one period's, or those of all scenarios."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from tmadsl.ir import Problem
from tmadsl.solvers.solve import at_most
from tmadsl.studies.stages import Plans


def noted(plans: Plans, *notes: str) -> Plans:
    return tuple(replace(plan, notes=(*plan.notes, *notes)) for plan in plans)


def mean(problems: Sequence[Problem], plans: Plans, figure: Literal["objective", "bound"]) -> float | None:
    values = [getattr(plan, figure) for plan in plans]
    if None in values:
        return None
    return float(sum(problem.weight * value for problem, value in zip(problems, values, strict=True)))


def same_objective(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and at_most(one, other) and at_most(other, one)
