"""Shrinks a set of things that together leave no plan until none can be spared."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from tmadsl import search
from tmadsl.ir import Budget, Problem, Rule, SpecError
from tmadsl.rules import OPTION_RULES
from tmadsl.studies.explain.findings import Verdict
from tmadsl.studies.time_shares import ending_after, showing_only

T = TypeVar("T")
Problems = Sequence[Problem]  # that share a tree

# Without its rules an airspace can have so many more trees that a proof takes hours.
PATIENCE_S = 60.0  # for one such trial, if there is no time limit
TRIAL_SHARE = 1 / 5  # of the time that is left, if there is one


@dataclass
class Judge:
    budget: Budget
    in_doubt: bool = False  # whether a limit has left a question open
    impatient: bool = False  # whether one hard question is given up for the sake of the others

    def verdict(self, pose: Callable[[T], Problems], on: T) -> Verdict:
        """A variant of the spec may be too large for the search, or even to pose."""
        if self.budget.spent:
            return "unknown"
        allowed = patience(self.budget) if self.impatient else math.inf
        try:
            with showing_only("trying a part of the spec", self.budget), ending_after(allowed, self.budget):
                plan = search.find_any(pose(on), self.budget)[0]
        except SpecError:
            return "unknown"
        return "feasible" if plan.has_plan else "infeasible" if plan.status == "infeasible" else "unknown"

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

    def minimal_rules(
        self, rules: Sequence[Rule], pose: Callable[[Sequence[Rule]], Problems]
    ) -> tuple[Rule, ...]:
        """Options are dropped last and one at a time, as without them the routes may be too many to try."""
        options = [rule for rule in rules if rule.name in OPTION_RULES]
        others = [rule for rule in rules if rule not in options]
        kept = [*self.minimal(others, lambda some: pose([*some, *options])), *options]
        for rule in sorted(options, key=lambda rule: rule.name != "max_detour")[::-1]:
            if self.fails(pose, without := [each for each in kept if each != rule]):
                kept = without
        return tuple(rule for rule in rules if rule in kept)


def patience(budget: Budget) -> float:
    return PATIENCE_S if budget.deadline == math.inf else TRIAL_SHARE * budget.remaining
