"""Shrinks a set of things that together leave no plan until none can be spared."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from tmadsl import search
from tmadsl.ir import Budget, Problem

T = TypeVar("T")


@dataclass
class Judge:
    budget: Budget
    in_doubt: bool = False  # whether a limit has left a question open

    def infeasible(self, problem: Problem) -> bool:
        """True only if it is proved."""
        status = "unknown" if self.budget.spent else search.find_plan(problem, self.budget).status
        self.in_doubt |= status == "unknown"
        return status == "infeasible"

    def minimal(
        self, items: Sequence[T], problem_with: Callable[[tuple[T, ...]], Problem], at_least: int = 0
    ) -> tuple[T, ...]:
        """All the items must be infeasible together. So is the result, even if a limit strikes.

        Bisection trims both ends first, which keeps neighbours together and is quick on long lists.
        """
        kept = tuple(items)

        def fails(subset: tuple[T, ...]) -> bool:
            return self.infeasible(problem_with(subset))

        kept = kept[: bisect_left(range(len(kept)), True, at_least, key=lambda count: fails(kept[:count]))]
        if len(kept) > 1:
            kept = kept[-bisect_left(range(len(kept)), True, 1, key=lambda count: fails(kept[-count:])) :]
        for index in range(len(kept) - 2, 0, -1):
            if fails(without := kept[:index] + kept[index + 1 :]):
                kept = without
        return kept
