"""The order in which a search takes its steps."""

import math
from collections.abc import Iterator

import numpy as np

from tmadsl.search.choices.parts import prove_in_parts
from tmadsl.search.choices.records import Task
from tmadsl.search.choices.search import Search

PASSES_BEFORE_PARTS = 2


def advances(search: Search, any_plan: bool, quick: bool) -> Iterator[None]:
    """Yields whenever the search may know more. It ends with the proof, or the first plan, or if quick, a pass."""
    for _ in _steps(search, quick):
        yield
        if search.is_done or (any_plan and search.best):
            return


def _steps(search: Search, quick: bool) -> Iterator[None]:
    yield
    costless, is_whole = None, True
    while True:
        search.tighten()
        yield
        search.widen()
        yield
        if quick:
            return
        if search.seeks_any:
            # Without costs far more states are dominated, so this is the sooner to show that there is no plan.
            costless = costless or Search(_without_costs(search.task), math.inf, search.control)
            costless.advance()
            if costless.best:
                search.offer(costless.best.way, costless.best.step)
            elif costless.is_done:
                search.bound = math.inf
            yield
        elif is_whole and search.best and search.passes >= PASSES_BEFORE_PARTS:
            is_whole = False
            yield from prove_in_parts(search)


def _without_costs(task: Task) -> Task:
    step_costs = np.where(task.ways.step_costs < np.inf, 0.0, np.inf)
    return task._replace(
        least_cost=0.0, ways=task.ways._replace(cost=0 * task.ways.cost, step_costs=step_costs)
    )
