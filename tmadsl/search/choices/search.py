"""What is known of one task, and the two steps that add to it: better prices, and a wider pass."""

import math
from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.beam import Beam
from tmadsl.search.choices.prices import Priced, Prices, Tuning
from tmadsl.search.choices.records import Task, Ways, column_costs
from tmadsl.search.control import Control
from tmadsl.search.jit import Floats, Ints

TOLERANCE = 1e-9  # of a cost: a schedule that saves less is no better
NOISE = 1e-13  # of the terms of a bound: more than rounding adds to it
TUNINGS = Tuning(200, 0.05, 0.03), Tuning(500, 0.02, 0.02), Tuning(1000, 0.01, 0.01)
RISE, RETUNINGS = 0.03, 4  # a tuning that gains this share of the gap is worth another
FIRST_WIDTH, WIDENING = 500, 6
FIRST_QUOTA, QUOTA_GROWTH = 4, 4  # of one movement's columns at one step


class Best(NamedTuple):
    """A schedule: by movement, its way's number and its step."""

    way: Ints
    step: Ints
    cost: float


class Search:
    """Seeks the cheapest schedule under the cutoff. Its costs leave out the task's `least_cost`."""

    def __init__(self, task: Task, cutoff: float, control: Control) -> None:
        self.task, self.cutoff, self.control = task, cutoff, control
        self.best: Best | None = None
        self.bound = 0.0  # of the schedules under the cap
        self.ways = task.ways  # cut down, as the cap falls, to what such a schedule may have
        self.passes = 0
        self.depth = 0  # the most movements that a pass has placed
        self._prices = Prices(task, control)
        self._priced: Priced | None = None
        self._is_rising = True
        dearest = _dearest(task)
        self._above_all, self._unit = 1.001 * float(dearest.sum()) + 1e-9, _common_unit(task.ways)
        self._typical = float(np.median(dearest[dearest > 0])) if dearest.any() else 1.0

    @property
    def seeks_any(self) -> bool:
        """Whether no cost is too high as yet."""
        return self.best is None and self.cutoff > self._above_all

    @property
    def cap(self) -> float:
        """Only what costs less than this is sought."""
        if self.seeks_any:
            return self._above_all
        known = self.best.cost if self.best else self.cutoff
        slack = TOLERANCE * max(abs(known + self.task.least_cost), 1e-3)
        if self._unit > 1e4 * slack:
            return (math.ceil((known - slack) / self._unit) - 0.999) * self._unit
        return known - slack

    @property
    def is_done(self) -> bool:
        return self.bound >= self.cap

    def offer(self, way: Ints, step: Ints) -> None:
        """Keeps this schedule if it is better."""
        if (cost := math.fsum(column_costs(self.task.ways, way, step))) < self.cap:
            self.best = Best(way, step, cost)

    def advance(self) -> None:
        self.tighten()
        if not self.is_done:
            self.widen()

    def tighten(self) -> None:
        """Comes before each pass. With no schedule it goes on for longer, as the bound may rise past all."""
        for _ in range(1 + RETUNINGS * self.passes * self.seeks_any):
            before = self.bound
            gap = min(self.cap - before, self._typical + before) if self.passes else self._typical
            if self._is_rising or self.passes < len(TUNINGS):
                self._prices.tune(self.ways, TUNINGS[min(self.passes, len(TUNINGS) - 1)], gap, self.cap)
            self._priced = self._prices.priced(self.ways)
            self.bound = max(self.bound, self._priced.bound - NOISE * self._priced.size)
            self._is_rising = self.bound - before > RISE * gap
            if self.is_done or not self._is_rising:
                return

    def useful_ways(self) -> Ways:
        """Cut down to what the best prices leave under the cap. It runs no pass."""
        for tuning in TUNINGS:
            self._prices.tune(self.ways, tuning, min(self.cap, self._typical), self.cap)
        priced = self._prices.priced(self.ways)
        return self._prices.columns(self.ways, priced, self.cap + NOISE * (priced.size + self.cap), 1)[1]

    def widen(self) -> None:
        """Runs the next pass. One that drops nothing under the cap ends the search."""
        assert self._priced
        priced, noise = self._priced, NOISE * (self._priced.size + self.cap)
        cap, quota = self.cap + noise, FIRST_QUOTA * QUOTA_GROWTH**self.passes
        columns, ways, dropped = self._prices.columns(self.ways, priced, cap, quota)
        if len(np.unique(ways.movement)) < self.task.movements:
            dropped = math.inf
        else:
            beam = Beam(self.task._replace(ways=self.ways), priced, columns, cap, self.control)
            way, step, _ = beam.run(FIRST_WIDTH * WIDENING**self.passes)
            if len(way):
                by_movement = np.argsort(self.ways.movement[way])
                self.offer(self.ways.number[way[by_movement]], step[by_movement].astype(np.int32))
            dropped, self.depth = min(dropped, beam.bound), max(self.depth, beam.depth)
        self.bound = max(self.bound, math.inf if dropped >= cap else dropped - noise)
        self.ways, self.passes = ways, self.passes + 1


def _dearest(task: Task) -> Floats:
    """By movement: no column of it costs more."""
    ways, dearest = task.ways, np.zeros(task.movements)
    finite = np.append(np.where(ways.step_costs < np.inf, ways.step_costs, 0), 0)
    spans, of_way = np.unique(ways.costs_at + np.array([ways.first, ways.stop]), axis=1, return_inverse=True)
    np.maximum.at(
        dearest, ways.movement, ways.cost + np.maximum.reduceat(finite, spans.T.ravel())[::2][of_way]
    )
    return dearest


def _common_unit(ways: Ways) -> float:
    """What every column's cost is a multiple of, or 0. Whole seconds at a price per minute have one."""
    scaled = 60_000 * np.concatenate((ways.cost, ways.step_costs[ways.step_costs < np.inf]))
    whole = np.rint(scaled)
    if abs(scaled).max() > 1e12 or (abs(scaled - whole) > 1e-6).any():
        return 0.0
    return float(np.gcd.reduce(whole.astype(np.int64))) / 60_000
