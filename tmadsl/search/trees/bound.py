"""Kernel: the cheapest forest if its branches could pass through each other. That bounds the true one.

A *strand* is a set of entries, as bits, whose routes run together. Its *rest* is the number of nodes, from
the start of its slot outward, at which it may not merge because it has just done so.

This is Dreyfus and Wagner's programme for Steiner trees. `(strand - 1) & users` is the next smaller subset of
`users`, and `(strand - users) & users` the next larger.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.search.arrays import Lists
from tmadsl.search.jit import Flags, Floats, Ints, Longs, helper, int64, kernel


class Slots(NamedTuple):
    """The slot graph's arrays that kernels read."""

    depth: Ints
    upstream: Lists
    entry: Ints
    node: Ints
    edge: Ints
    may_merge: Flags  # at the start of its edge
    rest: int  # after a merge


class Layout(NamedTuple):
    """A slot's row in a table has, for each rest, a value for each set of its users, in rising order."""

    users: Ints  # by slot: the entries that may use it
    start: Longs  # by slot
    used: Ints  # the slots that have users


class Measure(NamedTuple):
    """What a tree adds up: a strand on a slot adds the sum of `own` times `load` over the terms."""

    own: Floats  # [slot, term]
    load: Floats  # [strand, term]
    least: Floats  # the table of the least for a slot and all upstream


@helper
def _size(users: int) -> int:
    size = 1
    while users:
        size, users = 2 * size, users & (users - 1)
    return size


@kernel
def lay_out(layout: Layout, rests: int) -> tuple[int, int]:
    """Returns the number of used slots, and the size of a table."""
    used, end = 0, 0
    for slot in range(len(layout.users)):
        if layout.users[slot]:
            layout.used[used], layout.start[slot] = slot, end
            used, end = used + 1, end + rests * _size(layout.users[slot])
    return used, end


@helper
def _spread(layout: Layout, least: Floats, slot: int, rest: int, by_strand: Floats) -> None:
    strand = users = int64(layout.users[slot])
    place = layout.start[slot] + (rest + 1) * _size(users)
    while strand:
        place -= 1
        by_strand[strand], strand = least[place], (strand - 1) & users


@helper
def _join(left: Floats, lefts: int, right: Floats, rights: int, both: Floats) -> None:
    first = lefts
    while first:
        if left[first] < np.inf:
            second = others = rights & ~first
            while second:
                both[first | second] = min(both[first | second], left[first] + right[second])
                second = (second - 1) & others
        first = (first - 1) & lefts


@helper
def _take_least(values: Floats, users: int, into: Floats) -> None:
    strand = users
    while strand:
        into[strand], strand = min(into[strand], values[strand]), (strand - 1) & users


@helper
def _clear(values: Floats, users: int) -> None:
    strand = users
    while strand:
        values[strand], strand = np.inf, (strand - 1) & users


@helper
def _least_upstream(
    slots: Slots, layout: Layout, least: Floats, slot: int, rest: int, scratch: Floats
) -> None:
    """Leaves it in the first row of `scratch`, by strand."""
    best, fed, earlier, users = scratch[0], scratch[1], scratch[2], int64(layout.users[slot])
    merges, seen = rest == 0 and slots.may_merge[slot] and users & (users - 1) != 0, 0
    _clear(best, users)
    _clear(earlier, users if merges else 0)
    if slots.entry[slot] >= 0:
        best[1 << slots.entry[slot]] = 0.0
    for link in range(slots.upstream.starts[slot], slots.upstream.starts[slot + 1]):
        feeder = slots.upstream.items[link]
        shared = users & layout.users[feeder]
        if shared:
            _spread(layout, least, feeder, max(rest - 1, 0), fed)
            _take_least(fed, shared, best)
        if shared and merges:
            if slots.rest:
                _spread(layout, least, feeder, slots.rest, fed)
            _join(earlier, seen, fed, shared, best)
            _take_least(fed, shared, earlier)
            seen |= shared


@kernel
def bound_trees(
    slots: Slots, layout: Layout, deepest: Ints, measure: Measure, scratch: Floats, stop: Flags
) -> float:
    """Fills `measure.least`. `deepest` is how far from the runway each strand may still be together."""
    least, own, load, best, everyone = measure.least, measure.own, measure.load, scratch[0], len(deepest) - 1
    for index in range(len(layout.used) - 1, -1, -1):
        slot = layout.used[index]
        users, place = int64(layout.users[slot]), layout.start[slot]
        for rest in range(0 if stop[0] else slots.rest + 1):
            _least_upstream(slots, layout, least, slot, rest, scratch)
            strand = 0
            while True:
                cost = best[strand] if strand and slots.depth[slot] <= deepest[strand] else np.inf
                for term in range(own.shape[1] if cost < np.inf else 0):
                    cost += own[slot, term] * load[strand, term]
                least[place] = cost
                place, strand = place + 1, (strand - users) & users
                if not strand:
                    break
    forests, fed, earlier, seen = scratch[0], scratch[1], scratch[2], 0
    _clear(forests, everyone)
    for slot in layout.used:
        if slots.depth[slot]:
            break
        _spread(layout, least, slot, 0, fed)
        _clear(earlier, seen)
        _take_least(forests, seen, earlier)
        _join(earlier, seen, fed, layout.users[slot], forests)
        _take_least(fed, layout.users[slot], forests)
        seen |= layout.users[slot]
    return float(forests[everyone])
