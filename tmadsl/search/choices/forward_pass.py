"""Kernel: one layer of a dynamic program over the order in which movements use the runways.

A *state* is the columns placed so far. What matters of it is its cost, its set of movements, and the later
columns that are still *open*, which are kept as bits. A *child* is a state and one more column.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from tmadsl.search.choices.records import Occupancy, Orders, Pieces
from tmadsl.search.jit import Bytes, Flags, Floats, Ints, Longs, helper, kernel

WORD = 64  # columns
LEVELS = 64  # of regret
COST_BITS, STEP_BITS = 28, 12  # of a child's key; the rest tell its set of movements
Records = NDArray[Any]

CHILD = np.dtype(
    [
        ("parent", np.int32),  # in its layer
        ("column", np.int32),
        ("key", np.int64),  # sorts by set of movements, then by cost, then by step
        ("bound", np.float64),
        ("base", np.float64),  # the bound without the regrets of the movements left
    ]
)
STATE = np.dtype(
    [
        ("cost", np.float64),
        ("owed", np.float64),  # the cost, and the prices of the movements left
        ("code", np.int64),  # of its set of movements
    ]
)
LINK = np.dtype([("parent", np.int32), ("column", np.int32)])
RIVAL = np.dtype([("cost", np.float64), ("first", np.int32), ("stop", np.int32), ("at", np.int64)])
PROGRESS = np.dtype(
    [
        ("done", np.int64),  # of the children that are to become states
        ("states", np.int64),
        ("children", np.int64),
        ("threshold", np.float64),  # the bound at which children are dropped
        ("rivals", np.int64),
        ("rival_words", np.int64),
        ("rivals_stop", np.int64),  # the word from which no rival has closed anything
        ("known_first", np.int64),  # the words for which `Scratch.unplaced` holds
        ("known_stop", np.int64),
    ]
)


class Spans(NamedTuple):
    """The words from each movement's first column to its last."""

    first: Longs
    stop: Longs
    at: Longs  # added to a word, this gives its place in the next two
    members: Longs
    least_regret: Floats  # of its columns from this word on


class Tolls(NamedTuple):
    """In order of `stop`."""

    amount: Floats
    first: Longs  # the words of the columns that would pay it
    stop: Longs
    payers: Longs  # [toll, word from its first]
    from_word: Longs  # by word: the first toll with a payer there or later
    from_here: Floats  # by toll: the sum of it and the later ones


class Core(NamedTuple):
    """The first eight go by column."""

    movement: Ints
    step: Ints
    runway: Ints
    cost: Floats
    value: Floats  # its reduced cost, and `after`
    after: Floats  # the cheapest sequence after it on its runway
    regret: Floats  # the least by which placing it raises a bound
    reach: Ints  # the word from which neither it nor an earlier column closes any
    price: Floats  # by movement
    code: Longs  # by movement: random, to tell sets apart
    free: Floats  # [runway, step]: the cheapest sequence from then on
    levels: Longs  # [level, word]: the columns whose regret is under one more than that many `level_size`
    level_size: float
    spans: Spans
    tolls: Tolls


class Conflicts(NamedTuple):
    """Worked out when first needed. The two caches are direct-mapped."""

    passage: Ints  # by column
    flown: Ints  # by passage
    pieces: Pieces
    visitors_begin: Ints  # by piece, and one more
    visitor: Ints  # a passage
    visitor_to_go: Ints
    orders: Orders
    barred: Bytes  # [row, later passage, steps between the landings]
    barred_of: Ints  # by row: the earlier passage
    follows: Longs  # [row, word from the column's own]: the later columns that do not conflict
    follows_of: Ints  # by row: the column
    follows_width: int


class Layer(NamedTuple):
    """The states that have placed equally many movements."""

    states: Records
    placed: Longs  # [state, word of movements]
    after: Floats  # [state, runway]: `Core.after` of the last column there
    trail_at: int  # where the trail has its first state


class Scratch(NamedTuple):
    placed: Longs  # the set of movements in hand
    unplaced: Longs  # by word: the columns of the other movements
    open: Longs  # by word, for the state in hand
    useful: Longs  # those that are open, and whose regret it can afford
    least_regret: Floats  # by movement
    credit: Floats  # by column: the tolls of which it is the last useful payer
    rivals: Records  # the states so far with the set in hand
    closed: Longs  # their words, end to end


@kernel
def list_tolled(
    occupancy: Occupancy, passage: Ints, step: Longs, number: Longs, first: Longs, stop: Longs, payers: Longs
) -> None:
    """Fills the last three, as in `Tolls`. `number` has each toll's, by resource and step, or else -1."""
    for column in range(len(step)):
        for use in range(occupancy.begin[passage[column]], occupancy.begin[passage[column] + 1]):
            enters = step[column] - occupancy.to_go[use]
            for toll in number[occupancy.resource[use], enters : enters + occupancy.steps[use]]:
                if toll >= 0:
                    first[toll] = first[toll] if stop[toll] else column >> 6
                    stop[toll] = (column >> 6) + 1
                    payers[toll, (column >> 6) - first[toll]] |= 1 << (column & 63)


@helper
def _find_barred(conflicts: Conflicts, passage: int, row: int) -> None:
    pieces, barred = conflicts.pieces, conflicts.barred[row]
    for other in range(len(barred)):
        for delay in range(barred.shape[1]):
            barred[other, delay] = 0
    for visit in range(pieces.visits_begin[passage], pieces.visits_begin[passage + 1]):
        piece = pieces.piece[visit]
        for conflict in range(pieces.conflicts_begin[piece], pieces.conflicts_begin[piece + 1]):
            other = pieces.other[conflict]
            for visitor in range(conflicts.visitors_begin[other], conflicts.visitors_begin[other + 1]):
                level = conflicts.visitor_to_go[visitor] - pieces.to_go[visit]
                stop = min(level + pieces.most[conflict] + 1, barred.shape[1])
                for delay in range(max(level + pieces.least[conflict], 0), stop):
                    barred[conflicts.visitor[visitor], delay] = 1
    conflicts.barred_of[row] = passage


@helper
def _find_follows(core: Core, conflicts: Conflicts, column: int, row: int) -> None:
    passage, orders, follows = conflicts.passage[column], conflicts.orders, conflicts.follows[row]
    barred_row = passage % len(conflicts.barred_of)
    if conflicts.barred_of[barred_row] != passage:
        _find_barred(conflicts, passage, barred_row)
    barred, first = conflicts.barred[barred_row], column >> 6
    stop = min(core.reach[column] << 6, len(core.step))
    for word in range(first, core.reach[column]):
        bits = 0
        for later in range(max(word << 6, column + 1), min(word + 1 << 6, stop)):
            delay = core.step[later] - core.step[column]
            is_open = delay >= barred.shape[1] or not barred[conflicts.passage[later], delay]
            bits |= is_open << (later & 63)
        follows[word - first] = bits
    for order in range(len(orders.first)):
        leads = orders.first[order] == core.movement[column]
        if leads or orders.second[order] == core.movement[column]:
            for later in range(column + 1, stop):
                if core.movement[later] == (orders.second[order] if leads else orders.first[order]):
                    longer = conflicts.flown[conflicts.passage[later]] - conflicts.flown[passage]
                    delay = core.step[later] - core.step[column] - longer * orders.at_entry[order]
                    if (delay if leads else -delay) < orders.steps[order]:
                        follows[(later >> 6) - first] &= ~(1 << (later & 63))
    conflicts.follows_of[row] = column


@helper
def _next_unplaced(placed: Longs, movement: int) -> int:
    """From this one on. A spare bit past the last movement ends the search."""
    word, bits = movement >> 6, ~placed[movement >> 6] & -1 << (movement & 63)
    while not bits:
        word += 1
        bits = ~placed[word]
    return int((word << 6) + trailing_zeros(bits))


@helper
def _know_unplaced(spans: Spans, scratch: Scratch, now: Any, first: int, stop: int) -> None:
    """Makes `scratch.unplaced` hold for these words."""
    if first < now.known_first or first > now.known_stop:
        now.known_first = now.known_stop = first
    if stop <= now.known_stop:
        return
    first, now.known_stop = now.known_stop, stop
    for word in range(first, stop):
        scratch.unplaced[word] = 0
    movement = _next_unplaced(scratch.placed, 0)
    while movement < len(spans.first) and spans.first[movement] < stop:
        for word in range(max(first, spans.first[movement]), min(stop, spans.stop[movement])):
            scratch.unplaced[word] |= spans.members[spans.at[movement] + word]
        movement = _next_unplaced(scratch.placed, movement + 1)


@helper
def _take_set(scratch: Scratch, now: Any, placed: Longs, movement: int) -> None:
    """Takes in hand a parent's set with one more movement. The rivals stay only if that is no change."""
    changed = False
    for word in range(len(placed)):
        bits = placed[word] | (movement >> 6 == word) << (movement & 63)
        changed |= bits != scratch.placed[word]
        scratch.placed[word] = bits
    if changed:
        now.rivals = now.rival_words = now.rivals_stop = now.known_first = now.known_stop = 0


@helper
def _close(core: Core, conflicts: Conflicts, trail: Records, link: int, column: int, open_: Longs) -> None:
    """Clears what this column conflicts with, and what its ancestors do, from its own word on."""
    first = column >> 6
    while column >= 0 and core.reach[column] > first:
        row = column % len(conflicts.follows_of)
        if conflicts.follows_of[row] != column:
            _find_follows(core, conflicts, column, row)
        words, follows = open_[first : core.reach[column]], conflicts.follows[row, first - (column >> 6) :]
        for word in range(len(words)):
            words[word] &= follows[word]
        column, link = trail[link].column, trail[link].parent


@helper
def _is_dominated(scratch: Scratch, now: Any, cost: float, first: int) -> bool:
    """Whether a rival costs no more, and has closed none of the useful columns, which begin at this word."""
    for place in range(now.rivals - 1, -1, -1):
        rival = scratch.rivals[place]
        if rival.cost <= cost and rival.first <= first:
            word = first
            while word < rival.stop and not scratch.useful[word] & scratch.closed[rival.at + word]:
                word += 1
            if word >= rival.stop:
                return True
    return False


@helper
def _add_rival(scratch: Scratch, now: Any, cost: float, first: int, stop: int) -> None:
    while stop > first and not scratch.unplaced[stop - 1] & ~scratch.open[stop - 1]:
        stop -= 1
    if now.rivals < len(scratch.rivals) and now.rival_words + stop - first <= len(scratch.closed):
        rival = scratch.rivals[now.rivals]
        rival.cost, rival.first, rival.stop, rival.at = cost, first, stop, now.rival_words - first
        for word in range(first, stop):
            scratch.closed[rival.at + word] = ~scratch.open[word]
        now.rivals += 1
        now.rival_words += stop - first
        now.rivals_stop = max(now.rivals_stop, stop)


@helper
def _sequences_from(core: Core, after: Floats, step: int) -> float:
    """The cheapest sequences of all runways, from this step on."""
    total = 0.0
    for runway in range(len(after)):
        total += max(after[runway], core.free[runway, step])
    return total


@helper
def _children_stop(core: Core, scratch: Scratch, after: Floats, column: int, slack: float) -> int:
    """The word from which no child is worth it: the runways would idle too long, or a movement be missed."""
    spans, first = core.spans, max(column, 0) >> 6
    stop, most = core.levels.shape[1], _sequences_from(core, after, core.step[max(column, 0)]) + slack
    movement = _next_unplaced(scratch.placed, 0)
    word = first + 1
    while word < min(stop, spans.stop[movement]):
        if _sequences_from(core, after, core.step[word << 6]) >= most:
            break
        if word > spans.first[movement] and spans.least_regret[spans.at[movement] + word] >= slack:
            break
        word += 1
    return word


@helper
def _credit_tolls(tolls: Tolls, scratch: Scratch, first: int, stop: int) -> float:
    """Credits each toll to its last useful payer within these words. Returns the sum of those that go on."""
    for toll in range(tolls.from_word[first], tolls.from_word[stop]):
        for word in range(tolls.stop[toll] - 1, max(tolls.first[toll], first) - 1, -1):
            bits = tolls.payers[toll, word - tolls.first[toll]] & scratch.useful[word]
            if bits:
                scratch.credit[(word << 6) + 63 - leading_zeros(bits)] += tolls.amount[toll]
                break
    return float(tolls.from_here[tolls.from_word[stop]])


@helper
def _regrets_from(spans: Spans, scratch: Scratch, word: int, most: float) -> float:
    """Sets each unplaced movement's least regret from this word on, and returns their sum."""
    total, movement = 0.0, _next_unplaced(scratch.placed, 0)
    while movement < len(spans.first) and spans.first[movement] < word:
        least = spans.least_regret[spans.at[movement] + word] if word < spans.stop[movement] else most
        scratch.least_regret[movement] = min(least, most)
        total += min(least, most)
        movement = _next_unplaced(scratch.placed, movement + 1)
    return total


@helper
def _branch(
    core: Core,
    scratch: Scratch,
    now: Any,
    layer: Layer,
    children: Records,
    first: int,
    last: int,
    stop: int,
    slack: float,
    cost_unit: float,
) -> None:
    """Adds the newest state's children, from words before `last`. Its useful columns are known up to `stop`.

    It goes from the last column back, so it always knows the bound of what can follow the column in hand.
    """
    state, after = layer.states[now.states], layer.after[now.states]
    owed = state.owed - _credit_tolls(core.tolls, scratch, first, stop)
    regrets = _regrets_from(core.spans, scratch, stop, 2 * slack)
    for word in range(stop - 1, first - 1, -1):
        bits = scratch.useful[word]
        while bits:
            bit = 63 - leading_zeros(bits)
            bits, column = bits ^ 1 << bit, (word << 6) + bit
            movement = core.movement[column]
            owed -= scratch.credit[column]
            scratch.credit[column] = 0.0
            others = regrets - scratch.least_regret[movement]
            if core.regret[column] < scratch.least_regret[movement]:
                scratch.least_regret[movement] = core.regret[column]
                regrets = others + core.regret[column]
            if word < last and others < slack:
                runway, step = core.runway[column], core.step[column]
                elsewhere = _sequences_from(core, after, step) - max(after[runway], core.free[runway, step])
                base = owed + core.value[column] + elsewhere
                if base + others < now.threshold:
                    child = children[now.children]
                    child.parent, child.column, child.bound, child.base = (
                        now.states,
                        column,
                        base + others,
                        base,
                    )
                    cost = min(int((state.cost + core.cost[column]) / cost_unit + 0.5), (1 << COST_BITS) - 1)
                    code = state.code ^ core.code[movement]
                    child.key = (code << COST_BITS | cost) << STEP_BITS | step & (1 << STEP_BITS) - 1
                    now.children += 1


@kernel
def advance(
    core: Core,
    conflicts: Conflicts,
    scratch: Scratch,
    trail: Records,
    parents: Layer,
    arrivals: Records,
    layer: Layer,
    children: Records,
    progress: Records,
    cost_unit: float,
    stop_flag: Flags,
) -> None:
    """Makes states of the `arrivals`, which are the parents' children in order of key, and lists their children.

    It returns early when another state's children might not fit. A column of -1 is the root.
    """
    now = progress[0]
    while now.done < len(arrivals) and now.children + len(core.step) <= len(children) and not stop_flag[0]:
        child = arrivals[now.done]
        now.done += 1
        column, slack = child.column, now.threshold - child.base
        if child.bound >= now.threshold:
            continue
        parent, state, after = parents.states[child.parent], layer.states[now.states], layer.after[now.states]
        state.cost, state.owed, state.code = parent.cost, parent.owed, parent.code
        for runway in range(len(after)):
            after[runway] = parents.after[child.parent, runway]
        movement, first, reach = -1, 0, 0
        if column >= 0:
            movement, first, reach = core.movement[column], column >> 6, core.reach[column]
            state.cost += core.cost[column]
            state.owed += core.cost[column] - core.price[movement]
            state.code ^= core.code[movement]
            after[core.runway[column]] = core.after[column]
        _take_set(scratch, now, parents.placed[child.parent], movement)

        known = max(reach, now.rivals_stop)
        affordable = core.levels[int(min(slack / core.level_size, LEVELS - 1))]
        _know_unplaced(core.spans, scratch, now, first, known)
        open_, unplaced = scratch.open[first:known], scratch.unplaced[first:]
        for word in range(len(open_)):
            open_[word] = unplaced[word]
        _close(core, conflicts, trail, parents.trail_at + child.parent, column, scratch.open)
        useful, cheap = scratch.useful[first:], affordable[first:]
        for word in range(len(open_)):
            useful[word] = open_[word] & cheap[word]
        soonest = first + 0
        while soonest < known and not scratch.useful[soonest]:
            soonest += 1
        if _is_dominated(scratch, now, state.cost * (1 + 1e-12), soonest):
            continue
        _add_rival(scratch, now, state.cost, first, reach)

        last, before = _children_stop(core, scratch, after, column, slack), now.children
        stop = max(known, core.reach[min(last << 6, len(core.step)) - 1])
        _know_unplaced(core.spans, scratch, now, first, stop)
        for word in range(known, stop):
            scratch.useful[word] = scratch.unplaced[word] & affordable[word]
        _branch(core, scratch, now, layer, children, soonest, last, stop, slack, cost_unit)
        if now.children > before:
            for word in range(len(scratch.placed)):
                layer.placed[now.states, word] = scratch.placed[word]
            link = trail[layer.trail_at + now.states]
            link.parent, link.column = parents.trail_at + child.parent, column
            now.states += 1
