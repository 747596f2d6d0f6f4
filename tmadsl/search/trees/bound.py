"""Kernel: the cheapest tree if its branches could pass through each other. That bounds the true one.

A *strand* is a set of entries, as bits, whose routes run together.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.search.jit import Floats, Ints, helper, kernel


class Slots(NamedTuple):
    """The network's arrays that kernels read."""

    depth: Ints
    upstream: Ints
    entry: Ints
    node: Ints
    cell: Ints


class Measure(NamedTuple):
    """What a tree adds up: a slot counts `base + length * load` for the strand that is on it."""

    base: Floats  # by slot
    length: Floats  # by slot
    load: Floats  # by strand
    least: Floats  # [slot, strand]: the least for the slot and all upstream; set only within `users`


@helper
def _try_merges(least: Floats, users: Ints, slot: int, left: int, right: int) -> None:
    lefts = first = users[slot] & users[left]
    while first:
        if least[left, first] < np.inf:
            rights = second = users[slot] & users[right] & ~first
            while second:
                both = least[left, first] + least[right, second]
                least[slot, first | second] = min(least[slot, first | second], both)
                second = (second - 1) & rights
        first = (first - 1) & lefts


@helper
def _least_upstream(slots: Slots, users: Ints, least: Floats, slot: int) -> None:
    strand = users[slot]
    while strand:
        least[slot, strand] = np.inf
        strand = (strand - 1) & users[slot]
    if slots.entry[slot] >= 0:
        least[slot, 1 << slots.entry[slot]] = 0.0
    for column in range(slots.upstream.shape[1]):
        feeder = slots.upstream[slot, column]
        if feeder < 0:
            break
        strand = shared = users[slot] & users[feeder]
        while strand:
            least[slot, strand] = min(least[slot, strand], least[feeder, strand])
            strand = (strand - 1) & shared
        if slot > 0 and users[slot] & (users[slot] - 1):  # the runway has one edge in
            for other in range(column):
                _try_merges(least, users, slot, feeder, slots.upstream[slot, other])


@kernel
def bound_trees(slots: Slots, users: Ints, deepest: Ints, measure: Measure) -> float:
    """Fills `measure.least`. `users` has the entries that may use a slot, `deepest` a strand's limit."""
    least = measure.least
    for slot in range(len(users) - 1, -1, -1):
        strand = users[slot]
        if strand:
            _least_upstream(slots, users, least, slot)
        while strand:
            if slots.depth[slot] > deepest[strand]:
                least[slot, strand] = np.inf
            least[slot, strand] += measure.base[slot] + measure.length[slot] * measure.load[strand]
            strand = (strand - 1) & users[slot]
    return float(least[0, users[0]])
