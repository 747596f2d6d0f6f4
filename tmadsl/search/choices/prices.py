"""Tunes the relaxation, and finds the columns that it cannot rule out."""

import math
from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.records import Columns, Task, Ways, some_ways
from tmadsl.search.choices.relaxation import Ascent, Multipliers, Tables, ascend, fill_sequences, reduce_ways
from tmadsl.search.control import Control, reserve
from tmadsl.search.jit import Flags, Floats

RESTART = 0.02  # of the gap: the prices from which a tuning that got nowhere starts again
MOST_TUNED = 1_000_000  # columns; of more, the tuning sees only the best
TUNED_QUOTA, TUNED_LOOKS = 4, 4  # of each movement's at each step, taken anew this many times


class Tuning(NamedTuple):
    rounds: int
    share: float  # of each new subgradient in the direction
    stride: float  # the first, as a share of the gap that is left


class Priced(NamedTuple):
    """The relaxation at its best multipliers. The tables go by kind and step."""

    bound: float
    multipliers: Multipliers
    after: Floats  # the cheapest sequence after such a movement
    onward: Floats  # the cheapest that starts with one, then or later
    around: Floats  # added to a column's reduced cost, this bounds the schedules that have the column

    @property
    def size(self) -> float:
        """Of the terms that cancel in a bound."""
        return float(abs(self.multipliers.price).sum() + self.multipliers.toll.sum())


class Prices:
    def __init__(self, task: Task, control: Control) -> None:
        self._task, self._control = task, control
        kinds, resources = len(task.runways.gap), int(task.occupancy.resource.max(initial=-1)) + 1
        reserve(8 * task.horizon * (12 * kinds + 6 * resources))
        self._tables = Tables(
            cheapest=np.zeros((kinds, task.horizon)),
            way=np.zeros((kinds, task.horizon), np.int32),
            after=np.zeros((kinds, task.horizon)),
            onward=np.zeros((kinds, task.horizon)),
            tolls_before=np.zeros((resources, task.horizon)),
            reduced=np.zeros(task.horizon),
        )
        best, trial, direction = (
            Multipliers(np.zeros(task.movements), np.zeros((resources, task.horizon))) for _ in range(3)
        )
        self._ascent = Ascent(best, trial, direction, np.zeros(1))

    def tune(self, ways: Ways, tuning: Tuning, gap: float, goal: float) -> None:
        """Raises the bound among these ways, but not past the goal. `gap` guesses by how much it can."""
        best, nothing = self._ascent.best, 1e-9 * gap
        if self._climb(ways, tuning, gap, goal) <= nothing:
            # At no prices, ties make the bound so sharp a peak that the way up from it is easily missed.
            best.price[:] = RESTART * gap
            if self._climb(ways, tuning, gap, goal) <= nothing:
                best.price[:], best.toll[:] = 0.0, 0.0

    def _climb(self, ways: Ways, tuning: Tuning, gap: float, goal: float) -> float:
        self._ascent.stride[0] = tuning.stride * gap
        if (ways.stop - ways.first).sum() <= MOST_TUNED:
            return self._ascend(ways, tuning.rounds, tuning.share, goal)
        first, stop = ways.stop.copy(), ways.first.copy()
        for _ in range(TUNED_LOOKS):
            way, step, _ = self.columns(ways, self.priced(ways), math.inf, TUNED_QUOTA)[0]
            np.minimum.at(first, way, step)
            np.maximum.at(stop, way, step + 1)
            seen = some_ways(ways._replace(first=first, stop=stop), first < stop)
            bound = self._ascend(seen, tuning.rounds // TUNED_LOOKS, tuning.share, goal)
        return bound

    def _ascend(self, ways: Ways, rounds: int, share: float, goal: float) -> float:
        task, stop = self._task, self._control.stop
        bound = ascend(
            ways, task.occupancy, task.runways, self._tables, self._ascent, rounds, goal, stop, share
        )
        self._control.check()
        return bound

    def priced(self, ways: Ways) -> Priced:
        """It holds until the next tuning."""
        runways, tables = self._task.runways, self._tables
        bound = self._ascend(ways, 1, 0.0, math.inf)  # the first round only fills the tables
        fill_sequences(runways, tables)
        # What comes before a movement comes after it when time runs backwards.
        mirror = tables._replace(
            cheapest=np.roll(tables.cheapest[:, ::-1], -1, axis=1),
            after=np.zeros_like(tables.after),
            onward=np.zeros_like(tables.onward),
        )
        fill_sequences(runways._replace(gap=runways.gap.T.copy()), mirror)
        before = np.roll(mirror.after, 1, axis=1)[:, ::-1]
        whole = np.minimum(np.minimum.reduceat(tables.onward[:, 0], runways.kinds_begin[:-1]), 0)
        around = bound - np.repeat(whole, np.diff(runways.kinds_begin))[:, None] + before + tables.after
        return Priced(bound, self._ascent.best, tables.after, tables.onward, around)

    def columns(self, ways: Ways, priced: Priced, cap: float, quota: int) -> tuple[Columns, Ways, float]:
        """Those whose bound is under the cap, but of each movement's at one step only a quota: the best.

        Also the ways, cut down to the steps under the cap; and the least bound of a column over the quota.
        """
        found, dropped, price = [], math.inf, priced.multipliers.price
        first, stop = ways.first.copy(), ways.stop.copy()
        begins = [*np.unique(ways.movement, return_index=True)[1].tolist(), len(first)]
        for own in map(slice, begins, begins[1:]):
            earliest, end = int(first[own].min()), int(stop[own].max())
            reserve(40 * (own.stop - own.start) * (end - earliest))
            reduced = np.full((own.stop - own.start, end - earliest), np.inf)
            reduce_ways(ways, own.start, self._task.occupancy, price, self._tables, earliest, reduced)
            bounds = reduced + priced.around[ways.kind[own], earliest:end]
            kept = bounds < cap
            first[own] = earliest + kept.argmax(axis=1)
            stop[own] = np.where(kept.any(axis=1), end - kept[:, ::-1].argmax(axis=1), first[own])
            if len(bounds) > quota:
                within, least_over = _within_quota(bounds, quota)
                kept, dropped = kept & within, min(dropped, least_over)
            way, step = np.nonzero(kept)
            found.append((way + own.start, step + earliest, reduced[way, step]))
        columns = Columns(*(np.concatenate(each) for each in zip(*found, strict=True)))
        return columns, some_ways(ways._replace(first=first, stop=stop), first < stop), dropped


def _within_quota(bounds: Floats, quota: int) -> tuple[Flags, float]:
    """The least so many of each step's bounds, of which ties go by order; and the least of all the others."""
    limit = np.partition(bounds, quota, axis=0)[quota]
    under, tied = bounds < limit, bounds == limit
    return under | tied & (tied.cumsum(axis=0) + under.sum(axis=0) <= quota), float(limit.min())
