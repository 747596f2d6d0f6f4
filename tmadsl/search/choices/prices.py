"""Tunes the relaxation, and finds the columns that it cannot rule out."""

import math
from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.records import Columns, Task, Ways
from tmadsl.search.choices.relaxation import Ascent, Multipliers, Tables, ascend, fill_sequences, reduce_ways
from tmadsl.search.control import Control, reserve
from tmadsl.search.jit import Floats

PAR = [0.1, 20, 1.1, 0.8]


class Priced(NamedTuple):
    """The relaxation at its best multipliers. The tables go by kind and step."""

    bound: float
    multipliers: Multipliers
    after: Floats  # the cheapest sequence after such a movement
    onward: Floats  # the cheapest that starts with one, then or later
    around: Floats  # added to a column's reduced cost, this bounds the schedules that have the column


class Prices:
    def __init__(self, task: Task, control: Control) -> None:
        self._task, self._control = task, control
        kinds, resources = len(task.runways.gap), int(task.occupancy.resource.max(initial=-1)) + 1
        reserve(8 * task.horizon * (12 * kinds + 5 * resources))
        self._tables = Tables(
            np.zeros((kinds, task.horizon)),
            np.zeros((kinds, task.horizon), np.int32),
            np.zeros((kinds, task.horizon)),
            np.zeros((kinds, task.horizon)),
            np.zeros((resources, task.horizon)),
            np.zeros(task.horizon),
        )
        best, trial, direction = (
            Multipliers(np.zeros(task.movements), np.zeros((resources, task.horizon))) for _ in range(3)
        )
        self._ascent = Ascent(best, trial, direction, np.zeros(1))

    def tune(self, ways: Ways, rounds: int, share: float, stride: float, goal: float) -> float:
        """Raises the bound among these ways, to the goal at most. New subgradients get this share of the mean."""
        task, stop = self._task, self._control.stop
        self._ascent.stride[0] = stride
        bound = ascend(
            ways, task.occupancy, task.runways, self._tables, self._ascent, rounds, goal, stop, share, *PAR
        )
        self._control.check()
        return bound

    def priced(self, ways: Ways) -> Priced:
        runways, tables = self._task.runways, self._tables
        bound = self.tune(ways, 1, 0.0, 0.0, math.inf)  # one round only fills the tables
        fill_sequences(runways, tables, True)
        # What comes before a movement comes after it when time runs backwards.
        mirror = tables._replace(
            cheapest=np.roll(tables.cheapest[:, ::-1], -1, axis=1),
            after=np.zeros_like(tables.after),
            onward=np.zeros_like(tables.onward),
        )
        fill_sequences(runways._replace(gap=runways.gap.T.copy()), mirror, True)
        before = np.roll(mirror.after, 1, axis=1)[:, ::-1]
        whole = np.minimum(np.minimum.reduceat(tables.onward[:, 0], runways.kinds_begin[:-1]), 0)
        around = bound - np.repeat(whole, np.diff(runways.kinds_begin))[:, None] + before + tables.after
        return Priced(bound, self._ascent.best, tables.after, tables.onward, around)

    def columns(self, ways: Ways, priced: Priced, cap: float, quota: int) -> tuple[Columns, Ways, float]:
        """Those of a bound under the cap, but only a quota of each movement's at one step: the best.

        Also the ways, cut down to the steps under the cap, and the least bound of the columns over the quota.
        """
        found, left_out = [], math.inf
        first, stop = ways.first.copy(), ways.stop.copy()
        begins = np.searchsorted(ways.movement, np.arange(self._task.movements + 1)).tolist()
        for own in map(slice, begins, begins[1:]):
            if own.start == own.stop:
                continue
            earliest, end = int(first[own].min()), int(stop[own].max())
            reserve(40 * (own.stop - own.start) * (end - earliest))
            reduced = np.full((own.stop - own.start, end - earliest), np.inf)
            reduce_ways(
                ways,
                own.start,
                self._task.occupancy,
                priced.multipliers.price,
                self._tables,
                earliest,
                reduced,
            )
            bounds = reduced + priced.around[ways.kind[own], earliest:end]
            kept = bounds < cap
            first[own] = earliest + kept.argmax(axis=1)
            stop[own] = np.where(kept.any(axis=1), end - kept[:, ::-1].argmax(axis=1), first[own])
            if len(bounds) > quota:
                worst = np.partition(bounds, quota, axis=0)[quota]
                left_out, tied = min(left_out, worst.min()), bounds == worst
                kept &= (bounds < worst) | tied & (
                    tied.cumsum(axis=0) + (bounds < worst).sum(axis=0) <= quota
                )
            way, step = np.nonzero(kept)
            found.append((way + own.start, step + earliest, reduced[way, step]))
        way, step, costs = (np.concatenate(each) for each in zip(*found, strict=True))
        return Columns(way, step, costs), ways._replace(first=first, stop=stop), float(left_out)
