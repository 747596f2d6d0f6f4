"""A *stage* is what one call of a method plans: one period, or all the scenarios, which share a tree."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from tmadsl.ir import Budget, Period, PeriodPlan, Problem, Spec, Window

Stage = tuple[Period, ...]
Plans = tuple[PeriodPlan, ...]  # of a stage: they have one status and the same routes
Method = Callable[[Sequence[Problem], Budget], Plans]


def stages_of(spec: Spec) -> list[Stage]:
    return [spec.periods] if spec.has_scenarios else [(period,) for period in spec.periods]


def window_is_open(period: Period) -> bool:
    """Whether `auto` stands for all of it, or for its late side."""
    return not isinstance(period.options.window, Window)


def with_options(stage: Stage, **changes: Any) -> Stage:
    return tuple(replace(period, options=replace(period.options, **changes)) for period in stage)


def weighted_mean(stage: Stage, values: Sequence[float | None]) -> float | None:
    """None if any of the values is."""
    known = [period.weight * value for period, value in zip(stage, values, strict=True) if value is not None]
    return sum(known) if len(known) == len(stage) else None
