"""Shrinks a set of things that together leave no plan until none can be spared."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from tmadsl import search
from tmadsl.ir import Budget, Problem, SpecError
from tmadsl.studies.explain.findings import Verdict
from tmadsl.studies.time_shares import showing_only

T = TypeVar("T")
Problems = Sequence[Problem]  # that share a tree


@dataclass
class Judge:
    budget: Budget
    in_doubt: bool = False  # whether a limit has left a question open

    def verdict(self, pose: Callable[[T], Problems], on: T) -> Verdict:
        """A variant of the spec may be too large for the search, or even to pose."""
        if self.budget.spent:
            return "unknown"
        try:
            with showing_only("trying a part of the spec", self.budget):
                plan = search.find_any(pose(on), self.budget)[0]
        except SpecError:
            return "unknown"
        return "feasible" if plan.routes else "infeasible" if plan.status == "infeasible" else "unknown"

    def fails(self, pose: Callable[[T], Problems], on: T) -> bool:
        """True only if it is proved."""
        verdict = self.verdict(pose, on)
        self.in_doubt |= verdict == "unknown"
        return verdict == "infeasible"

    def infeasible(self, problems: Problems) -> bool:
        return self.fails(tuple, problems)

    def minimal(
        self, items: Sequence[T], pose: Callable[[tuple[T, ...]], Problems], at_least: int = 0
    ) -> tuple[T, ...]:
        """All the items must be infeasible together. So is the result, even if a limit strikes.

        Bisection trims both ends first, which keeps neighbours together and is quick on long lists.
        """
        kept = tuple(items)
        kept = kept[: bisect_left(range(len(kept)), True, at_least, key=lambda n: self.fails(pose, kept[:n]))]
        if len(kept) > 1:
            kept = kept[-bisect_left(range(len(kept)), True, 1, key=lambda n: self.fails(pose, kept[-n:])) :]
        for index in range(len(kept) - 2, 0, -1):
            if self.fails(pose, without := kept[:index] + kept[index + 1 :]):
                kept = without
        return kept
