"""Lays out the columns of one forward pass, in order of their steps."""

import numpy as np

from tmadsl.search.choices.forward_pass import LEVELS, WORD, Conflicts, Core, Spans, Tolls, list_tolled
from tmadsl.search.choices.prices import Priced
from tmadsl.search.choices.records import Columns, Orders, Task, begins_of, column_costs, spread
from tmadsl.search.control import reserve
from tmadsl.search.jit import Floats, Ints, Longs

CACHE_BYTES = 1 << 27  # for each of the two caches of conflicts
BYTES_PER_COLUMN = 300


def lay_out(task: Task, priced: Priced, columns: Columns, cap: float) -> tuple[Core, Conflicts, Columns]:
    """Every movement must have a column. The columns come back in the core's order."""
    reserve(BYTES_PER_COLUMN * len(columns.way))
    order = np.argsort(columns.step, kind="stable")
    way, step, reduced = columns = Columns(*(each[order] for each in columns))
    ways, begins = task.ways, task.runways.kinds_begin
    # Movements are numbered anew by their first columns, so that those still to come are a suffix.
    by_first = np.argsort(np.unique(ways.movement[way], return_index=True)[1])
    renumbered = np.argsort(by_first).astype(np.int32)
    movement, kind = renumbered[ways.movement[way]], ways.kind[way]

    free = np.minimum(np.minimum.reduceat(priced.onward, begins[:-1]), 0)
    after = priced.after[kind, step]
    regret = np.maximum(reduced + after - _ceilings(task, priced, free)[kind, step], 0)
    least = np.full(task.movements, np.inf)
    np.minimum.at(least, movement, regret)
    regret -= least[movement]  # which every schedule pays, so it moves into the price

    orders = task.orders._replace(first=renumbered[task.orders.first], second=renumbered[task.orders.second])
    conflicts, reach = _conflicts(task, columns, movement, orders)
    level_size = max(min(cap - priced.bound, float(regret.max())), 1e-300) / LEVELS
    core = Core(
        movement=movement,
        step=step.astype(np.int32),
        runway=(np.searchsorted(begins, kind, "right") - 1).astype(np.int32),
        cost=column_costs(ways, way, step),
        value=reduced + after - least[movement],
        after=after,
        regret=regret,
        reach=reach,
        price=priced.multipliers.price[by_first] + least,
        code=np.random.default_rng(0).integers(1 << 23, size=task.movements),
        free=free,
        levels=_words(regret < level_size * np.append(np.arange(1, LEVELS), np.inf)[:, None]),
        level_size=level_size,
        spans=_spans(movement, regret, task.movements),
        tolls=_tolls(task, priced, columns, conflicts.follows_width),
    )
    return core, conflicts, columns


def _ceilings(task: Task, priced: Priced, free: Floats) -> Floats:
    """By kind and step: the most that the cheapest sequence can cost while it may still start so."""
    ceilings, begins = np.empty_like(priced.after), task.runways.kinds_begin.tolist()
    for runway, lane in enumerate(map(slice, begins, begins[1:])):
        for kind in range(lane.start, lane.stop):
            latest = np.maximum(np.arange(task.horizon) - task.runways.gap[lane, kind, None], 0)
            after_leader = np.take_along_axis(priced.after[lane], latest, axis=1).max(axis=0)
            ceilings[kind] = np.maximum(free[runway], after_leader)
    return ceilings


def _words(flags: np.ndarray) -> Longs:
    """Packs the last axis."""
    packed = np.zeros((len(flags), -(-flags.shape[1] // WORD) * 8), np.uint8)
    packed[:, : -(-flags.shape[1] // 8)] = np.packbits(flags, axis=1, bitorder="little")
    return packed.view("<i8").astype(np.int64, copy=False)


def _spans(movement: Ints, regret: Floats, movements: int) -> Spans:
    word, bit = np.divmod(np.arange(len(movement)), WORD)
    first, stop = np.full(movements, len(movement)), np.zeros(movements, np.int64)
    np.minimum.at(first, movement, word)
    np.maximum.at(stop, movement, word + 1)
    begins = begins_of(stop - first)
    at = begins[:-1] - first
    members, least = np.zeros(begins[-1], np.int64), np.full(begins[-1], np.inf)
    np.add.at(members, at[movement] + word, 1 << bit)
    np.minimum.at(least, at[movement] + word, regret)
    for own in map(slice, begins, begins[1:]):
        least[own] = np.minimum.accumulate(least[own][::-1])[::-1]
    return Spans(first, stop, at, members, least)


def _conflicts(task: Task, columns: Columns, movement: Ints, orders: Orders) -> tuple[Conflicts, Ints]:
    """With each column's reach."""
    pieces, step = task.pieces, columns.step
    passages, passage = np.unique(task.ways.passage[columns.way], return_inverse=True)
    counts = np.diff(pieces.visits_begin)[passages]
    visitor, place = spread(counts)
    visits = pieces.visits_begin[passages][visitor] + place
    piece, to_go, piece_count = pieces.piece[visits], pieces.to_go[visits], len(pieces.conflicts_begin) - 1

    # The most steps after a column at which another can land and still conflict with it.
    furthest, landing = np.full(piece_count, -task.horizon), np.full(piece_count, -task.horizon)
    np.maximum.at(furthest, piece, to_go)
    np.maximum.at(landing, spread(np.diff(pieces.conflicts_begin))[0], pieces.most + furthest[pieces.other])
    delay = np.clip(np.maximum.reduceat(landing[piece] - to_go, begins_of(counts)[:-1]), 0, task.horizon)
    flown, last = task.flown[passages], step + delay[passage]
    if len(orders.first):
        final, must_see = np.zeros(task.movements, np.int64), np.zeros(task.movements, np.int64)
        np.maximum.at(final, movement, step)
        np.maximum.at(must_see, orders.second, final[orders.first])
        overtaken = step + (flown.max() - flown[passage]) * orders.at_entry.any() + orders.steps.max()
        last = np.maximum.reduce([last, must_see[movement], overtaken])
    reach = -(-np.searchsorted(step, np.maximum.accumulate(last), "right") // WORD)

    by_piece, span = np.argsort(piece, kind="stable"), int(delay.max()) + 1
    width = int((reach - np.arange(len(step)) // WORD).max())
    barred_rows = int(np.clip(CACHE_BYTES // (len(passages) * span), 1, len(passages)))
    follows_rows = int(np.clip(CACHE_BYTES // (8 * width), 1, len(step)))
    reserve(barred_rows * len(passages) * span)
    conflicts = Conflicts(
        passage=passage.astype(np.int32),
        flown=flown,
        pieces=pieces._replace(visits_begin=begins_of(counts), piece=piece, to_go=to_go),
        visitors_begin=begins_of(np.bincount(piece, minlength=piece_count)),
        visitor=visitor[by_piece].astype(np.int32),
        visitor_to_go=to_go[by_piece],
        orders=orders,
        barred=np.empty((barred_rows, len(passages), span), np.uint8),
        barred_of=np.full(barred_rows, -1, np.int32),
        follows=np.empty((follows_rows, width), np.int64),
        follows_of=np.full(follows_rows, -1, np.int32),
        follows_width=width,
    )
    return conflicts, reach.astype(np.int32)


def _tolls(task: Task, priced: Priced, columns: Columns, width: int) -> Tolls:
    toll = priced.multipliers.toll
    number = np.where(toll > 0, np.cumsum(toll > 0).reshape(toll.shape) - 1, -1)
    amount = toll[toll > 0]
    reserve(16 * len(amount) * width)
    first, stop = np.zeros(len(amount), np.int64), np.zeros(len(amount), np.int64)
    payers = np.zeros((len(amount), width), np.int64)
    if len(amount):
        list_tolled(task.occupancy, task.ways.passage[columns.way], columns.step, number, first, stop, payers)
    order = np.argsort(stop, kind="stable")
    from_word = np.searchsorted(stop[order], np.arange(len(columns.way) // WORD + 2), "right")
    from_here = np.append(np.cumsum(amount[order][::-1])[::-1], 0.0)
    return Tolls(amount[order], first[order], stop[order], payers[order], from_word, from_here)
