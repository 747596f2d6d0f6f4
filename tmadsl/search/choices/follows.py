"""Kernel helpers: which later columns a column closes. They are worked out when first needed, as bits."""

from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.bits import ONE, WORD
from tmadsl.search.choices.records import Columns, Orders, Pieces, Task, begins_of, spread
from tmadsl.search.control import reserve
from tmadsl.search.jit import Bytes, Ints, Longs, helper

CACHE_BYTES = 1 << 27  # for each of the two caches


class Conflicts(NamedTuple):
    """The first eight go by column. The two caches are direct-mapped."""

    movement: Ints
    passage: Ints
    step: Ints
    place: Longs  # in a row of `barred`, if the row's passage lands at step 0
    like: Ints  # the same for columns that close the same others
    near_start: Ints  # the first column of its step
    near_stop: Ints  # the column from which none comes near it
    reach: Ints  # the word from which neither it nor an earlier column closes any
    flown: Ints  # by passage
    pieces: Pieces
    visitors_begin: Ints  # by piece, and one more
    visitor: Ints  # a passage
    visitor_to_go: Ints
    orders: Orders
    delays: int  # no columns this many steps apart come near each other
    barred: Bytes  # [row, later passage × `delays` + steps between the landings]
    barred_of: Ints  # by row: the earlier passage
    closes: Longs  # [row, word from that of `near_start`]
    closes_of: Ints  # by row: its columns' `like`
    closes_stop: Ints  # by row: the word from which it closes none


@helper
def _find_barred(conflicts: Conflicts, passage: int, row: int) -> None:
    pieces, barred = conflicts.pieces, conflicts.barred[row]
    for place in range(len(barred)):
        barred[place] = 0
    for visit in range(pieces.visits_begin[passage], pieces.visits_begin[passage + 1]):
        piece = pieces.piece[visit]
        for conflict in range(pieces.conflicts_begin[piece], pieces.conflicts_begin[piece + 1]):
            other = pieces.other[conflict]
            for visitor in range(conflicts.visitors_begin[other], conflicts.visitors_begin[other + 1]):
                level = conflicts.visitor_to_go[visitor] - pieces.to_go[visit]
                stop = min(level + pieces.most[conflict] + 1, conflicts.delays)
                for delay in range(max(level + pieces.least[conflict], 0), stop):
                    barred[conflicts.visitor[visitor] * conflicts.delays + delay] = 1
    conflicts.barred_of[row] = passage


@helper
def _close_out_of_order(conflicts: Conflicts, column: int, order: int, closes: Longs) -> None:
    orders, leads = conflicts.orders, conflicts.orders.first[order] == conflicts.movement[column]
    for later in range(column + 1, min(conflicts.reach[column] * WORD, len(conflicts.step))):
        if conflicts.movement[later] == (orders.second[order] if leads else orders.first[order]):
            longer = conflicts.flown[conflicts.passage[later]] - conflicts.flown[conflicts.passage[column]]
            delay = conflicts.step[later] - conflicts.step[column] - longer * orders.at_entry[order]
            if (delay if leads else -delay) < orders.steps[order]:
                closes[later // WORD - conflicts.near_start[column] // WORD] |= ONE << later % WORD


@helper
def _find_closed(conflicts: Conflicts, column: int, row: int) -> None:
    passage, orders, closes = conflicts.passage[column], conflicts.orders, conflicts.closes[row]
    barred_row = passage % len(conflicts.barred_of)
    if conflicts.barred_of[barred_row] != passage:
        _find_barred(conflicts, passage, barred_row)
    barred, step = conflicts.barred[barred_row], conflicts.step[column]
    first = conflicts.near_start[column] // WORD
    for word in range(first, conflicts.reach[column]):
        start = max(word * WORD, conflicts.near_start[column])
        bits, places = (
            np.int64(0),
            conflicts.place[start : min((word + 1) * WORD, conflicts.near_stop[column])],
        )
        for bit in range(len(places)):
            bits |= np.int64(barred[np.uint64(places[bit] - step)]) << bit  # unsigned, as that is quicker
        closes[word - first] = bits << start % WORD
    for order in range(len(orders.first)):
        if conflicts.movement[column] in (orders.first[order], orders.second[order]):
            _close_out_of_order(conflicts, column, order, closes)
    conflicts.closes_of[row], conflicts.closes_stop[row] = conflicts.like[column], conflicts.reach[column]
    while not closes[conflicts.closes_stop[row] - 1 - first]:  # it closes itself, at least
        conflicts.closes_stop[row] -= 1


@helper
def close_after(conflicts: Conflicts, column: int, closed: Longs, first: int, stop: int) -> int:
    """Adds what the column closes to `closed`, which holds for these words. Returns their new stop."""
    row = conflicts.like[column] % len(conflicts.closes_of)
    if conflicts.closes_of[row] != conflicts.like[column]:
        _find_closed(conflicts, column, row)
    for word in range(stop, conflicts.closes_stop[row]):
        closed[word] = 0
    words = closed[first : conflicts.closes_stop[row]]
    closes = conflicts.closes[row, first - conflicts.near_start[column] // WORD :]
    for word in range(len(words)):
        words[word] |= closes[word]
    return int(max(stop, conflicts.closes_stop[row]))


def conflicts_of(task: Task, columns: Columns, movement: Ints, orders: Orders) -> Conflicts:
    """The columns are in order of step. `movement` and `orders` agree in their numbers."""
    pieces, step = task.pieces, columns.step
    passages, passage = np.unique(task.ways.passage[columns.way], return_inverse=True)
    counts, piece_count = np.diff(pieces.visits_begin)[passages], len(pieces.conflicts_begin) - 1
    visitor, place = spread(counts)
    visits = pieces.visits_begin[passages][visitor] + place
    pieces = pieces._replace(
        visits_begin=begins_of(counts), piece=pieces.piece[visits], to_go=pieces.to_go[visits]
    )
    delay, flown = _longest_delays(pieces, task.horizon), task.flown[passages]
    last = step + delay[passage]
    near_start, near_stop = np.searchsorted(step, step), np.searchsorted(step, last, "right")
    is_ordered = np.isin(movement, (orders.first, orders.second))
    like = np.unique(
        (step * len(passages) + passage) * (task.movements + 1) + is_ordered * (movement + 1),
        return_inverse=True,
    )[1]
    if len(orders.first):
        final, awaited = np.zeros((2, task.movements), np.int64)
        np.maximum.at(final, movement, step)
        np.maximum.at(awaited, orders.second, final[orders.first])
        overtaken = step + (flown.max() - flown[passage]) * orders.at_entry.any() + orders.steps.max()
        last = np.maximum.reduce([last, awaited[movement], overtaken])
    reach = -(-np.searchsorted(step, np.maximum.accumulate(last), "right") // WORD)

    by_piece, delays = np.argsort(pieces.piece, kind="stable"), int(delay.max()) + 1
    width = int((reach - near_start // WORD).max())
    barred_rows = int(np.clip(CACHE_BYTES // (len(passages) * delays), 1, len(passages)))
    closes_rows = int(np.clip(CACHE_BYTES // (8 * width), 1, like.max() + 1))
    reserve(len(passages) * delays)
    return Conflicts(
        movement=movement,
        passage=passage.astype(np.int32),
        step=step.astype(np.int32),
        place=passage * delays + step,
        like=like.astype(np.int32),
        near_start=near_start.astype(np.int32),
        near_stop=near_stop.astype(np.int32),
        reach=reach.astype(np.int32),
        flown=flown,
        pieces=pieces,
        visitors_begin=begins_of(np.bincount(pieces.piece, minlength=piece_count)),
        visitor=visitor[by_piece].astype(np.int32),
        visitor_to_go=pieces.to_go[by_piece],
        orders=orders,
        delays=delays,
        barred=np.empty((barred_rows, len(passages) * delays), np.uint8),
        barred_of=np.full(barred_rows, -1, np.int32),
        closes=np.empty((closes_rows, width), np.int64),
        closes_of=np.full(closes_rows, -1, np.int32),
        closes_stop=np.zeros(closes_rows, np.int32),
    )


def _longest_delays(pieces: Pieces, horizon: int) -> Longs:
    """By passage: the most steps after its landing at which a conflicting one can land."""
    furthest, landing = np.full((2, len(pieces.conflicts_begin) - 1), -(1 << 40))
    np.maximum.at(furthest, pieces.piece, pieces.to_go)
    np.maximum.at(landing, spread(np.diff(pieces.conflicts_begin))[0], pieces.most + furthest[pieces.other])
    longest = np.maximum.reduceat(landing[pieces.piece] - pieces.to_go, pieces.visits_begin[:-1])
    return np.asarray(np.clip(longest, 0, horizon))
