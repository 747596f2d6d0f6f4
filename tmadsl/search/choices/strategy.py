"""The order in which a search takes its steps."""

import math
from collections.abc import Iterator

import numpy as np

from tmadsl.search.choices.parts import narrow_early_part, prove_in_parts
from tmadsl.search.choices.search import Search
from tmadsl.search.choices.subtask import alone, without_costs

PASSES_BEFORE_PARTS = 2
NEAR_DEAD_END = 3  # with each pass, this many more movements after it, and twice as many before


def advances(search: Search, any_plan: bool, quick: bool) -> Iterator[None]:
    """Yields whenever the search may know more. It ends with the proof, the first plan, or one quick pass."""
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
            # Without costs far more states are dominated, so this shows sooner that there is no plan.
            costless = costless or Search(without_costs(search.task), math.inf, search.control)
            if _fails_near_dead_end(search) or _fails(costless, 1 + 4 * search.passes // 3):
                search.bound = math.inf
            elif costless.best:
                search.offer(costless.best.way, costless.best.step)
            yield
        elif is_whole and search.best and search.passes >= PASSES_BEFORE_PARTS:
            is_whole = False
            yield from prove_in_parts(search)
        elif search.best and search.passes == PASSES_BEFORE_PARTS + 1:
            narrow_early_part(search)
            yield


def _fails_near_dead_end(search: Search) -> bool:
    """Whether the movements around where the passes got stuck have no schedule even by themselves."""
    task, side = search.task, NEAR_DEAD_END * (search.passes + 1)
    first = np.minimum.reduceat(task.ways.first, np.unique(task.ways.movement, return_index=True)[1])
    near = np.sort(np.argsort(first, kind="stable")[max(search.depth - 2 * side, 0) : search.depth + side])
    if 2 * len(near) > task.movements:  # hardly easier than the whole
        return False
    part = alone(task, task.ways, near)[0]
    return _fails(Search(without_costs(part), math.inf, search.control), search.passes + 1)


def _fails(search: Search, passes: int) -> bool:
    while search.passes < passes and not (search.best or search.is_done):
        search.advance()
    return search.is_done and not search.best
