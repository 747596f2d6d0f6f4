"""Kernel: one layer of a dynamic program over the order in which movements use the runways.

A *state* is the columns placed so far. What matters of it is its cost, its set of movements, and the later
columns that it has *closed*. A column is *useful* to it if it is not closed, its movement is not placed, and
the state can afford its regret. A *child* is a state and one more column.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.bits import ONE, WORD, highest_bit
from tmadsl.search.choices.dominance import Rivals, forget, is_dominated, remember
from tmadsl.search.choices.follows import Conflicts, close_after
from tmadsl.search.choices.tolls import Tolls, credit_tolls
from tmadsl.search.choices.unplaced import Unplaced, find_columns, next_unplaced, sum_regrets, take_set
from tmadsl.search.jit import Flags, Floats, Ints, Longs, Records, helper, kernel, record

SET_BITS, COST_BITS, STEP_BITS = 23, 28, 12  # of a child's key

CHILD = record(
    parent=np.int32,  # in its layer
    column=np.int32,  # -1 for the root
    key=np.int64,  # sorts by set of movements, then by cost, then by step: so rivals come first
    bound=np.float64,
    floor=np.float64,  # the bound without the regrets of the movements left
)
STATE = record(
    cost=np.float64,
    owed=np.float64,  # the cost, and the prices of the movements left
    code=np.int64,  # of its set of movements
)
LINK = record(parent=np.int32, column=np.int32)  # the *trail* has one for each state of every layer
PROGRESS = record(
    done=np.int64,  # of the children that are to become states
    states=np.int64,
    children=np.int64,
    threshold=np.float64,  # the bound from which children are dropped
    cost_unit=np.float64,  # in keys
)


class Core(NamedTuple):
    """The columns of one pass, in order of step. The first seven go by column."""

    movement: Ints
    step: Ints
    runway: Ints
    cost: Floats
    after: Floats  # the cheapest sequence after it on its runway
    value: Floats  # that, and its reduced cost
    regret: Floats  # the least by which placing it raises a bound
    price: Floats  # by movement
    code: Longs  # by movement: random, to tell sets apart
    waits_for: Ints  # by movement: one that must be placed before it, or -1
    free: Floats  # [runway, step]: the cheapest sequence from then on
    affordable: Longs  # [level, word]: the columns whose regret is under (level + 1) × `level_size`
    level_size: float


class Layer(NamedTuple):
    """The states that have placed equally many movements."""

    states: Records
    placed: Longs  # [state, word of movements]
    after: Floats  # [state, runway]: `Core.after` of the last column there
    trail_at: int  # where the trail has its first state


class Scratch(NamedTuple):
    """For the state in hand."""

    recent: Ints  # the columns placed that may still close some, the latest first
    closed: Longs
    useful: Longs


@helper
def _find_useful(
    unplaced: Unplaced, scratch: Scratch, affordable: Longs, first: int, closed_stop: int, stop: int
) -> int:
    """Fills these words of `useful`, and returns the first that has any, or else the stop."""
    find_columns(unplaced, first, stop)
    useful, columns, cheap = scratch.useful[first:stop], unplaced.columns[first:], affordable[first:]
    for word in range(len(useful)):
        useful[word] = columns[word] & cheap[word]
    closed = scratch.closed[first:closed_stop]
    for word in range(len(closed)):
        useful[word] &= ~closed[word]
    empty = 0
    while empty < len(useful) and not useful[empty]:
        empty += 1
    return first + empty


@helper
def _sequences_from(core: Core, after: Floats, step: int) -> float:
    """The cheapest sequences of all runways, from this step on."""
    total = 0.0
    for runway in range(len(after)):
        total += max(after[runway], core.free[runway, step])
    return total


@helper
def _children_stop(
    core: Core, unplaced: Unplaced, useful: Longs, after: Floats, column: int, slack: float
) -> int:
    """The word from which no child is worth it, as the runways idle and the movements wait too long."""
    most = _sequences_from(core, after, core.step[column]) + slack
    low, high = column // WORD + 1, unplaced.spans.stop[next_unplaced(unplaced, 0)]
    while low < high:
        word = (low + high) // 2
        regrets = sum_regrets(unplaced, core.regret, useful, word, word, 2 * slack)
        if _sequences_from(core, after, core.step[word * WORD]) + regrets >= most:
            high = word
        else:
            low = word + 1
    return int(low)


@helper
def _branch(
    core: Core,
    unplaced: Unplaced,
    credit: Floats,
    useful: Longs,
    words: tuple[int, int],
    owed: float,
    regrets: float,
    layer: Layer,
    children: Records,
    progress: Records,
) -> None:
    """Lists the newest state's children in these words. `owed` and `regrets` hold for the columns after them.

    It goes from the last column back, so it always knows the bound of what can follow the column in hand.
    """
    now = progress[0]
    state, after, step, sequences = layer.states[now.states], layer.after[now.states], -1, 0.0
    for word in range(words[1] - 1, words[0] - 1, -1):
        bits = useful[word]
        while bits:
            bit = highest_bit(bits)
            bits, column = bits ^ ONE << bit, np.uint64(word * WORD + bit)
            movement, regret = core.movement[column], core.regret[column]
            owed, credit[column] = owed - credit[column], 0.0
            others = max(regrets - unplaced.regret[movement], 0.0)  # rounding must leave no slack below 0
            if regret < unplaced.regret[movement]:
                unplaced.regret[movement], regrets = regret, others + regret
            if core.step[column] != step:
                step = core.step[column]
                sequences = _sequences_from(core, after, step)
            if owed + sequences + regret + others >= now.threshold:
                continue
            runway, first = core.runway[column], core.waits_for[movement]
            floor = owed + sequences - max(after[runway], core.free[runway, step]) + core.value[column]
            if floor + others < now.threshold and (first < 0 or next_unplaced(unplaced, first) > first):
                child = children[now.children]
                child.parent, child.column, child.bound, child.floor = (
                    now.states,
                    column,
                    floor + others,
                    floor,
                )
                cost = min(int((state.cost + core.cost[column]) / now.cost_unit + 0.5), (1 << COST_BITS) - 1)
                code = state.code ^ core.code[movement]
                child.key = (code << COST_BITS | cost) << STEP_BITS | step % (1 << STEP_BITS)
                now.children += 1


@kernel
def advance(
    core: Core,
    conflicts: Conflicts,
    unplaced: Unplaced,
    tolls: Tolls,
    rivals: Rivals,
    scratch: Scratch,
    trail: Records,
    parents: Layer,
    candidates: Records,
    layer: Layer,
    children: Records,
    progress: Records,
    stop_flag: Flags,
) -> None:
    """Makes states of the candidates, which are the parents' children in order of key, and lists their own.

    It returns early when another state's children might not fit.
    """
    now, useful = progress[0], scratch.useful
    while now.done < len(candidates) and now.children + len(core.step) <= len(children) and not stop_flag[0]:
        child = candidates[now.done]
        now.done += 1
        if child.bound >= now.threshold:
            continue
        parent, state, after = parents.states[child.parent], layer.states[now.states], layer.after[now.states]
        state.cost, state.owed, state.code = parent.cost, parent.owed, parent.code
        for runway in range(len(after)):
            after[runway] = parents.after[child.parent, runway]
        column, movement, slack = max(child.column, 0), -1, now.threshold - child.floor
        if child.column >= 0:
            movement = core.movement[column]
            state.cost += core.cost[column]
            state.owed += core.cost[column] - core.price[movement]
            state.code ^= core.code[movement]
            after[core.runway[column]] = core.after[column]
        if take_set(unplaced, parents.placed[child.parent], movement):
            forget(rivals)

        own = trail[layer.trail_at + now.states]
        own.parent, own.column = parents.trail_at + child.parent, child.column
        first = closed_stop = column // WORD
        link, recent = own, 0
        while link.column >= 0 and conflicts.reach[link.column] > first:
            closed_stop = close_after(conflicts, link.column, scratch.closed, first, closed_stop)
            scratch.recent[recent], link, recent = link.column, trail[link.parent], recent + 1
        if child.column >= 0:
            scratch.closed[first] |= ~(-2 * ONE << column % WORD)  # the columns up to its own

        known = max(closed_stop, rivals.tally[0].stop)
        affordable = core.affordable[int(min(slack / core.level_size, len(core.affordable) - 1))]
        soonest = _find_useful(unplaced, scratch, affordable, first, closed_stop, known)
        if is_dominated(rivals, state.cost, useful, soonest):
            continue
        remember(rivals, state.cost, scratch.closed, first, closed_stop)

        last, before = _children_stop(core, unplaced, useful, after, column, slack), now.children
        stop = max(known, last)
        _find_useful(unplaced, scratch, affordable, known, known, stop)
        owed = state.owed - credit_tolls(tolls, scratch.recent[:recent], useful, soonest, last, stop, slack)
        regrets = sum_regrets(unplaced, core.regret, useful, last, stop, 2 * slack)
        _branch(
            core, unplaced, tolls.credit, useful, (soonest, last), owed, regrets, layer, children, progress
        )
        if now.children > before:
            for word in range(len(unplaced.placed)):
                layer.placed[now.states, word] = unplaced.placed[word]
            now.states += 1
