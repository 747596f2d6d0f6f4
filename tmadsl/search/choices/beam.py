"""Runs the forward pass layer by layer. If a layer has too many children, the worst are dropped."""

import math

import numpy as np

from tmadsl.search.choices.core import core_of
from tmadsl.search.choices.dominance import no_rivals
from tmadsl.search.choices.follows import conflicts_of
from tmadsl.search.choices.forward_pass import (
    CHILD,
    COST_BITS,
    LINK,
    PROGRESS,
    STATE,
    Layer,
    Scratch,
    advance,
)
from tmadsl.search.choices.prices import Priced
from tmadsl.search.choices.records import Columns, Task
from tmadsl.search.choices.tolls import tolls_of
from tmadsl.search.choices.unplaced import unplaced_of
from tmadsl.search.control import Control, reserve
from tmadsl.search.jit import Records

BYTES_PER_COLUMN, BYTES_PER_CHILD = 300, 56  # at the peak of the work on them


class Beam:
    """Seeks the cheapest schedule of these columns that costs less than the cap. Every movement has one."""

    def __init__(self, task: Task, priced: Priced, columns: Columns, cap: float, control: Control) -> None:
        reserve(BYTES_PER_COLUMN * len(columns.way))
        self._columns = columns.some(np.argsort(columns.step, kind="stable"))
        self._cap, self._control = cap, control
        self._core, number = core_of(task, priced, self._columns, cap)
        orders = task.orders._replace(first=number[task.orders.first], second=number[task.orders.second])
        self._conflicts = conflicts_of(task, self._columns, self._core.movement, orders)
        self._unplaced = unplaced_of(self._core.movement, self._core.regret, task.movements)
        width = self._conflicts.closes.shape[1]
        self._tolls = tolls_of(task, priced.multipliers.toll, self._columns, self._core.regret, width)
        self._rivals = no_rivals()
        closed, useful = np.zeros((2, len(self._unplaced.columns)), np.int64)
        self._scratch = Scratch(np.zeros(task.movements, np.int32), closed, useful)
        self._trail = np.array([(0, -1)], LINK)
        self.depth = 0  # the most movements that a child has placed
        self.bound = math.inf  # the least of the children that were dropped for want of room

    def run(self, width: int) -> Columns:
        """The best schedule's columns, or none. A layer keeps this many children."""
        core, tolls, parents = self._core, self._tolls, self._layer(1, 0)
        parents.states[0], parents.placed[0], parents.after[0] = (0.0, core.price.sum(), 0), 0, -np.inf
        bound = core.price.sum() + core.free[:, core.step[0]].sum() - tolls.from_here[tolls.from_word[0]]
        candidates, trail_at = np.array([(0, -1, 0, bound, bound)], CHILD), 1
        room = np.empty(width + width // 2 + len(core.step), CHILD)
        for _ in core.price:
            layer = self._layer(len(candidates), trail_at)
            states, children = self._advance(parents, candidates, layer, room, width)
            if not len(children):
                return self._columns.some([])
            reserve(BYTES_PER_CHILD * len(children))
            parents, trail_at, self.depth = layer, trail_at + states, self.depth + 1
            candidates = children.take(np.argsort(children["key"], kind="stable"))
        costs = parents.states["cost"][candidates["parent"]] + core.cost[candidates["column"]]
        best = candidates[np.argmin(costs)]
        columns, link = [int(best["column"])], self._trail[parents.trail_at + best["parent"]]
        while link["column"] >= 0:
            columns.append(int(link["column"]))
            link = self._trail[link["parent"]]
        return self._columns.some(columns)

    def _layer(self, most: int, trail_at: int) -> Layer:
        if len(self._trail) < trail_at + most:
            reserve(LINK.itemsize * trail_at)
            known, self._trail = self._trail[:trail_at], np.empty(2 * (trail_at + most), LINK)
            self._trail[:trail_at] = known
        placed = np.empty((most, len(self._unplaced.placed)), np.int64)
        return Layer(np.empty(most, STATE), placed, np.empty((most, len(self._core.free))), trail_at)

    def _advance(
        self, parents: Layer, candidates: Records, layer: Layer, room: Records, width: int
    ) -> tuple[int, Records]:
        """How many states the layer has got, and their children."""
        progress = np.array([(0, 0, 0, self._cap, self._cap / (1 << COST_BITS))], PROGRESS)
        now = progress[0]
        while now["done"] < len(candidates):
            advance(
                self._core,
                self._conflicts,
                self._unplaced,
                self._tolls,
                self._rivals,
                self._scratch,
                self._trail,
                parents,
                candidates,
                layer,
                room,
                progress,
                self._control.stop,
            )
            self._control.check()
            if now["children"] > width:
                dropped = _keep_best(room[: now["children"]], width)
                self.bound = min(self.bound, dropped)
                now["children"], now["threshold"] = width, np.nextafter(dropped, np.inf)  # ties may yet win
        return int(now["states"]), room[: now["children"]]


def _keep_best(children: Records, count: int) -> float:
    """Moves so many to the front, and returns the least bound of the rest. Of equals, the earlier stay."""
    reserve(BYTES_PER_CHILD * len(children))
    bounds = np.ascontiguousarray(children["bound"])
    threshold = np.partition(bounds, count)[count]
    kept, tied = bounds < threshold, np.flatnonzero(bounds == threshold)
    kept[tied[np.argsort(children["column"][tied], kind="stable")[: count - kept.sum()]]] = True
    children[:count] = children.compress(kept)
    return float(threshold)
