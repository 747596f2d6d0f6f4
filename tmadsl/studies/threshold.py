"""Finds the least value of an option that gives a plan, where more never hurts."""

from collections.abc import Callable
from dataclasses import dataclass

from tmadsl.ir import Budget
from tmadsl.studies.stages import Plans


@dataclass
class Bracket:
    """What is known so far. A probe that a limit stopped proves nothing."""

    fails: int = -1  # the largest value proved infeasible
    works: int | None = None  # the least value with a plan
    plans: Plans | None = None  # for `works`
    hopeless: bool = False  # it is proved that no value gives a plan

    @property
    def decided(self) -> bool:
        return self.hopeless or self.works == self.fails + 1


@dataclass(frozen=True)
class Scale:
    """An option as whole numbers from 0 to `largest`."""

    attempt: Callable[[int], Plans]
    needed_by: Callable[[Plans], int]  # the least value that admits a plan, often below the one tried
    largest: int
    stride: int = 1


def narrow(known: Bracket, scale: Scale, guess: int, budget: Budget) -> Bracket:
    """Strides away from the guess, doubling, until the threshold is passed; then bisects."""
    floor, stride, value = known.fails, scale.stride, guess
    while not known.decided and not budget.spent:
        ceiling = scale.largest if known.works is None else known.works - 1
        if floor >= ceiling:
            break
        value = min(max(value, floor + 1), ceiling)
        plans = scale.attempt(value)
        if plans[0].has_plan:
            known.works, known.plans = scale.needed_by(plans), plans
            value = max(known.works - stride, (floor + known.works + 1) // 2)
        else:
            floor = value
            known.fails = value if plans[0].status == "infeasible" else known.fails
            value = floor + stride if known.works is None else min(floor + stride, (floor + known.works) // 2)
        stride *= 2
    return known
