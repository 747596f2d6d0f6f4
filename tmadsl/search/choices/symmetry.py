"""Movements that could swap their times need be tried in one order only."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from tmadsl.search.choices.records import Orders, Ways
from tmadsl.search.jit import Floats, Ints


def waits_for(ways: Ways, orders: Orders) -> Ints:
    """By movement: the one before it in a queue of those with one and the same passage, or else -1.

    A swap changes nothing for the others. If the first of two neighbours loses no less than the second by any
    delay, swapping them into order costs nothing, so some best schedule has the whole queue in order.
    """
    counts, ordered = np.bincount(ways.movement), {*orders.first.tolist(), *orders.second.tolist()}
    queues, before = defaultdict(list), np.full(len(counts), -1, np.int32)
    for way in np.lexsort((ways.stop, ways.first)).tolist():
        if counts[ways.movement[way]] == 1 and ways.movement[way] not in ordered:
            queues[ways.passage[way]].append(way)
    for first, second in (pair for queue in queues.values() for pair in pairwise(queue)):
        if _is_more_urgent(ways, first, second):
            before[ways.movement[second]] = ways.movement[first]
    return before


def _is_more_urgent(ways: Ways, first: int, second: int) -> bool:
    """The first's steps start no later."""
    start, stop = ways.first[second], ways.stop[first]
    if stop > ways.stop[second]:
        return False
    if start >= stop:
        return True

    def costs(way: int) -> Floats:
        return ways.step_costs[ways.costs_at[way] + start : ways.costs_at[way] + stop]

    one, other = costs(first), costs(second)
    is_open = one < np.inf
    if (is_open != (other < np.inf)).any():
        return False
    one, other = one[is_open], other[is_open]
    return bool((np.diff(one - other) >= -1e-13 * (one + other)[1:]).all())
