"""Lays out the columns of one forward pass, with what the relaxation says of each."""

import numpy as np

from tmadsl.search.choices.bits import WORD
from tmadsl.search.choices.forward_pass import SET_BITS, Core
from tmadsl.search.choices.prices import Priced
from tmadsl.search.choices.records import Columns, Task, column_costs
from tmadsl.search.jit import Flags, Floats, Ints, Longs

LEVELS = 64  # of regret


def core_of(task: Task, priced: Priced, columns: Columns, cap: float) -> tuple[Core, Ints]:
    """The columns are in order of step, and every movement has one.

    The core numbers the movements by their first columns. Each one's number there is returned too.
    """
    (way, step, reduced), ways, begins = columns, task.ways, task.runways.kinds_begin
    by_first = np.argsort(np.unique(ways.movement[way], return_index=True)[1])
    number = np.argsort(by_first).astype(np.int32)
    movement, kind = number[ways.movement[way]], ways.kind[way]

    free = np.minimum(np.minimum.reduceat(priced.onward, begins[:-1]), 0)
    after = priced.after[kind, step]
    regret = np.maximum(reduced + after - _ceilings(task, priced, free)[kind, step], 0)
    least = np.full(task.movements, np.inf)
    np.minimum.at(least, movement, regret)
    regret -= least[movement]  # which every schedule has, so it moves into the price

    level_size = max(min(cap - priced.bound, float(regret.max())), 1e-100) / LEVELS
    core = Core(
        movement=movement,
        step=step.astype(np.int32),
        runway=(np.searchsorted(begins, kind, "right") - 1).astype(np.int32),
        cost=column_costs(ways, way, step),
        after=after,
        value=reduced + after - least[movement],
        regret=regret,
        price=priced.multipliers.price[by_first] + least,
        code=np.random.default_rng(0).integers(1 << SET_BITS, size=task.movements),
        waits_for=np.where(task.waits_for < 0, -1, number[task.waits_for])[by_first],
        free=free,
        affordable=_words(regret < level_size * np.append(np.arange(1, LEVELS), np.inf)[:, None]),
        level_size=level_size,
    )
    return core, number


def _ceilings(task: Task, priced: Priced, free: Floats) -> Floats:
    """By kind and step: the most that the cheapest sequence can cost while it may still start so."""
    ceilings, begins = np.empty_like(priced.after), task.runways.kinds_begin.tolist()
    for runway, lane in enumerate(map(slice, begins, begins[1:])):
        for kind in range(lane.start, lane.stop):
            latest = np.maximum(np.arange(task.horizon) - task.runways.gap[lane, kind, None], 0)
            after_leader = np.take_along_axis(priced.after[lane], latest, axis=1).max(axis=0)
            ceilings[kind] = np.maximum(free[runway], after_leader)
    return ceilings


def _words(flags: Flags) -> Longs:
    """Packs the last axis."""
    packed = np.zeros((len(flags), -(-flags.shape[1] // WORD) * 8), np.uint8)
    packed[:, : -(-flags.shape[1] // 8)] = np.packbits(flags, axis=1, bitorder="little")
    return packed.view("<i8").astype(np.int64, copy=False)
