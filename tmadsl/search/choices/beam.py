"""Runs the forward pass layer by layer. If a layer has too many children, the worst are dropped."""

import math

import numpy as np

from tmadsl.search.choices.forward_pass import (
    CHILD,
    COST_BITS,
    LINK,
    PROGRESS,
    RIVAL,
    STATE,
    WORD,
    Conflicts,
    Core,
    Layer,
    Records,
    Scratch,
    advance,
)
from tmadsl.search.control import Control, reserve

MOST_RIVALS, MOST_RIVAL_WORDS = 1 << 16, 1 << 22


class Beam:
    def __init__(self, core: Core, conflicts: Conflicts, control: Control) -> None:
        self._core, self._conflicts, self._control = core, conflicts, control
        words, movements = core.levels.shape[1], len(core.price)
        self._scratch = Scratch(
            np.zeros(movements // WORD + 1, np.int64),
            *np.zeros((3, words), np.int64),
            np.zeros(movements),
            np.zeros(len(core.step)),
            np.empty(MOST_RIVALS, RIVAL),
            np.empty(MOST_RIVAL_WORDS, np.int64),
        )
        self.bound = math.inf  # the least of the children dropped for want of room

    def run(self, cap: float, width: int) -> list[int]:
        """The columns of the cheapest schedule found under the cap, if any."""
        core = self._core
        parents, trail = self._layer(1, 0), np.array([(0, -1)], LINK)
        parents.states[0], parents.placed[0], parents.after[0] = (0.0, core.price.sum(), 0), 0, -np.inf
        base = (
            core.price.sum()
            + core.free[:, core.step[0]].sum()
            - core.tolls.from_here[core.tolls.from_word[0]]
        )
        arrivals, trail_at = np.array([(0, -1, 0, base, base)], CHILD), 1
        children = np.empty(width + width // 2 + len(core.step), CHILD)
        for _ in core.price:
            layer = self._layer(len(arrivals), trail_at)
            if len(trail) < trail_at + len(arrivals):
                trail = _grown(trail[:trail_at], 2 * (trail_at + len(arrivals)))
            progress = np.zeros(1, PROGRESS)
            now = progress[0]
            now["threshold"] = cap
            while now["done"] < len(arrivals):
                advance(
                    *(core, self._conflicts, self._scratch, trail, parents, arrivals, layer, children),
                    *(progress, cap / (1 << COST_BITS), self._control.stop),
                )
                self._control.check()
                if now["children"] > width:
                    now["threshold"] = _keep_best(children[: now["children"]], width)
                    now["children"], self.bound = width, min(self.bound, float(now["threshold"]))
            found = children[: now["children"]]
            if not len(found):
                return []
            reserve(56 * len(found))
            parents, trail_at = layer, trail_at + int(now["states"])
            arrivals = found.take(np.argsort(found["key"], kind="stable"))
        best = arrivals[np.argmin(parents.states["cost"][arrivals["parent"]] + core.cost[arrivals["column"]])]
        columns, link = [int(best["column"])], trail[parents.trail_at + best["parent"]]
        while link["column"] >= 0:
            columns.append(int(link["column"]))
            link = trail[link["parent"]]
        return columns

    def _layer(self, most: int, trail_at: int) -> Layer:
        placed = np.empty((most, len(self._scratch.placed)), np.int64)
        return Layer(np.empty(most, STATE), placed, np.empty((most, len(self._core.free))), trail_at)


def _grown(records: Records, size: int) -> Records:
    reserve(records.nbytes)
    grown = np.empty(size, records.dtype)
    grown[: len(records)] = records
    return grown


def _keep_best(children: Records, count: int) -> float:
    """Moves so many to the front, and returns the least bound of the rest."""
    reserve(56 * len(children))
    bounds = np.ascontiguousarray(children["bound"])
    threshold = np.partition(bounds, count)[count]
    kept = bounds < threshold
    kept[np.flatnonzero(bounds == threshold)[: count - kept.sum()]] = True
    children[:count] = children.compress(kept)
    return float(threshold)
