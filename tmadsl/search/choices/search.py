"""Alternates better prices with wider passes, until a pass drops nothing that could beat the best schedule."""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.beam import Beam
from tmadsl.search.choices.core import lay_out
from tmadsl.search.choices.prices import Prices
from tmadsl.search.choices.records import Task, Ways, column_costs
from tmadsl.search.control import Control

TOLERANCE = 1e-9  # of a cost: a schedule that saves less is no better
ROUNDS = [(150, 0.1), (500, 0.05), (1500, 0.02), (3000, 0.01)]
WIDTH, GROWTH = 500, 5


class Found(NamedTuple):
    columns: list[tuple[int, int]]  # each a way and a step; none without a schedule
    cost: float
    bound: float


class Search:
    def __init__(self, task: Task, least_cost: float, cutoff: float, control: Control) -> None:
        """The task's costs, and all within this class, are what a schedule costs above `least_cost`."""
        self._task, self._least_cost, self._cutoff, self._control = task, least_cost, cutoff, control
        self._best: list[tuple[int, int]] = []
        self._cost, self._bound = math.inf, 0.0
        ways = task.ways
        dearest = np.zeros(task.movements)
        np.maximum.at(dearest, ways.movement, ways.cost + _dearest_steps(ways))
        self._dearest = float(dearest.sum())
        self._unit = _common_unit(ways)

    @property
    def _cap(self) -> float:
        """Only what costs less than this is sought."""
        known = min(self._cost, self._cutoff - self._least_cost)
        if known > self._dearest * (1 + 1e-3) + 1:
            return self._dearest * (1 + 1e-3) + 1
        slack = TOLERANCE * max(abs(known + self._least_cost), 1e-3)
        if self._unit > 1e3 * slack:
            return (math.ceil((known - slack) / self._unit) - 0.999) * self._unit
        return known - slack

    def _found(self) -> Found:
        cost = self._cost + self._least_cost
        if self._bound < self._cap:
            return Found(self._best, cost, self._bound + self._least_cost)
        is_infeasible = self._cap > self._dearest * (1 + 1e-3)
        return Found(self._best, cost, cost if self._best else math.inf if is_infeasible else self._cutoff)

    def run(self, any_plan: bool, quick: bool) -> Iterator[Found]:
        """What is known after each step. Unless `any_plan` or `quick` ends it early, the last is proved."""
        task, ways, prices = self._task, self._task.ways, Prices(self._task, self._control)
        yield self._found()
        for effort in range(1) if quick else count():
            if self._bound >= self._cap or (any_plan and self._best):
                return
            if effort < len(ROUNDS):
                stride = 0.25 * self._dearest / task.movements
                if self._best:
                    stride = 0.1 * (self._cap - priced.bound)
                prices.tune(ways, *ROUNDS[effort], stride, self._cap)
            priced = prices.priced(ways)
            self._bound = max(self._bound, priced.bound)
            yield self._found()
            if self._bound >= self._cap:
                return
            columns, cut, bound = prices.columns(ways, priced, self._cap, 4 ** (effort + 1))
            if len(np.unique(ways.movement[columns.way])) == task.movements:
                core, conflicts, columns = lay_out(task._replace(ways=ways), priced, columns, self._cap)
                beam = Beam(core, conflicts, self._control)
                if chosen := beam.run(self._cap, WIDTH * GROWTH**effort):
                    way, step = columns.way[chosen], columns.step[chosen]
                    if (cost := math.fsum(column_costs(ways, way, step))) < self._cap:
                        self._best, self._cost = (
                            list(zip(ways.number[way].tolist(), step.tolist(), strict=True)),
                            cost,
                        )
                bound = min(bound, beam.bound)
            self._bound = max(self._bound, bound)
            yield self._found()
            alive = cut.first < cut.stop
            ways = Ways(*(each[alive] for each in cut[:-1]), cut.step_costs)


def _dearest_steps(ways: Ways) -> np.ndarray:
    """By way."""
    begins, of_way = np.unique(ways.costs_at + ways.first, return_inverse=True)
    return np.maximum.reduceat(np.where(ways.step_costs < np.inf, ways.step_costs, 0), begins)[of_way]


def _common_unit(ways: Ways) -> float:
    """What every column's cost is a multiple of, or 0."""
    scaled = 60_000 * np.concatenate((ways.cost, ways.step_costs[ways.step_costs < np.inf]))
    whole = np.rint(scaled)
    if abs(scaled).max() > 1e12 or (abs(scaled - whole) > 1e-6).any():
        return 0.0
    return float(np.gcd.reduce(whole.astype(np.int64))) / 60_000
