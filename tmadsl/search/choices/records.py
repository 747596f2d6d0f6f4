"""A scheduling problem as arrays. Its steps count from a little before anything may enter.

A *movement* is a flight or a departure. A *way* is one of its choices but for the time: a route and a
profile. A *column* is a way with the step at which it uses the runway. Ways that look alike to other
movements, in wake, route and times, share a *passage*.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.search.jit import Flags, Floats, Ints, Longs


class Ways(NamedTuple):
    """Sorted by movement."""

    movement: Ints
    number: Ints  # among all the task's ways, of which these may be some
    passage: Ints
    kind: Ints
    first: Ints  # its columns' steps
    stop: Ints
    cost: Floats  # a column costs this, plus `step_costs[costs_at + step]`
    costs_at: Longs
    step_costs: Floats  # shared among the ways; infinite where a step is closed


class Runways(NamedTuple):
    """A *kind* is a runway with a wake category, landing or departing. They are numbered runway by runway."""

    kinds_begin: Ints  # by runway, and one more
    gap: Ints  # [leader's kind, follower's]: the fewest steps between them, on one runway


class Occupancy(NamedTuple):
    """A *resource*, such as a node, holds one flight at a time. All but `begin` go by a use of one."""

    begin: Ints  # by passage, and one more
    resource: Ints
    to_go: Ints  # steps from the start of the use to the landing
    steps: Ints


class Pieces(NamedTuple):
    """A *piece* is a node or an edge, with all that decides what conflicts with a flight there."""

    visits_begin: Ints  # by passage, and one more
    piece: Ints  # by visit
    to_go: Ints  # by visit: steps from reaching the piece to the landing
    conflicts_begin: Ints  # by piece, and one more
    other: Ints  # by conflict: the other piece, which may not be reached
    least: Ints  # from this many steps later
    most: Ints  # to this many


class Orders(NamedTuple):
    """The second movement lands, or enters, at least so many steps after the first."""

    first: Ints
    second: Ints
    at_entry: Ints  # 1 or 0
    steps: Ints


class Task(NamedTuple):
    movements: int
    least_cost: float  # that every schedule has. The ways' costs leave it out
    horizon: int  # no column, and no use of a resource, reaches its last step
    ways: Ways
    runways: Runways
    occupancy: Occupancy
    pieces: Pieces
    orders: Orders
    flown: Ints  # by passage: steps from the entry to the runway
    waits_for: Ints  # by movement: one that lands before it in some best schedule, or -1


class Columns(NamedTuple):
    way: Longs
    step: Longs
    reduced: Floats  # its cost and tolls, less its movement's price

    def some(self, which: Longs | list[int]) -> "Columns":
        return Columns(self.way[which], self.step[which], self.reduced[which])


def some_ways(ways: Ways, which: Flags | Ints) -> Ways:
    return Ways._make([*(each[which] for each in ways[:-1]), ways.step_costs])


def column_costs(ways: Ways, way: Ints | Longs, step: Ints | Longs) -> Floats:
    return np.asarray(ways.cost[way] + ways.step_costs[ways.costs_at[way] + step])


def begins_of(counts: Ints | Longs | list[int]) -> Ints:
    """Where each of these many items begins in one array, and where the last ends."""
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int32)


def spread(counts: Ints | Longs) -> tuple[Longs, Longs]:
    """For groups of these sizes, laid end to end: each item's group, and its place in it."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - np.subtract(np.cumsum(counts), counts)[group]
