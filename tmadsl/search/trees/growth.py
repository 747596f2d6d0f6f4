"""Kernel: grows a tree from the runway outward, depth first, under the bounds of tree_bound.

At each *level* one strand takes a *move*: one edge further out, or two at a merge. A move's *excess* is what
it adds to the bound. A level that runs out of moves jumps back to the latest level that is to blame.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tmadsl.search.jit import Flags, Floats, Ints, helper, kernel
from tmadsl.search.routes.route_graph import Stages
from tmadsl.search.trees.bound import Measure, Slots

EXHAUSTED, PAUSED, OUT_OF_ROOM = range(3)
COST, CHANGES = range(2)
STRAND, TRIED, END = range(3)  # the columns of `Stack.level`
CLOSED_TIME = -1  # in place of a fact's second entry
NOISE = 1e-9
IMPROVEMENT = 1e-7  # in NM: how much cheaper a tree must be to count as cheaper
WORD = 62


class Lessons(NamedTuple):
    """Sets of facts that no schedule survives."""

    facts: Ints  # [fact]: entry, its stream, entry, its stream, lead; or entry, bit, CLOSED_TIME
    starts: Ints  # by lesson, into `members`
    members: Ints
    overtaking: bool


class Stack(NamedTuple):
    at: Ints  # [level, entry]: its stage
    moved: Ints  # [level, entry]: the level at which it last moved, or -1
    level: Ints
    excess: Floats  # [level, measure]: of all moves before the level
    blame: NDArray[np.int64]  # [level]: bits of the earlier levels that made its moves fail
    moves: Ints  # [move, entry]: the stages that it leads to
    move_excess: Floats
    owner: Ints  # by node or cell: the level that took it, or -1
    since: Ints  # by fact: the level that made it true, or -1
    link: Ints  # by entry, while listing moves


class Result(NamedTuple):
    slack: Floats  # by measure: the excess allowed; the cost's shrinks with each tree found
    tree: Ints  # [entry, depth]: the stages of the best tree, then -1
    found: Flags  # whether there is such a tree, and whether the cost's slack ruled any move out


class Growth(NamedTuple):
    slots: Slots
    stages: Stages
    cost: Measure
    changes: Measure
    lessons: Lessons
    stack: Stack
    result: Result


@helper
def _next_strand(g: Growth, level: int) -> int:
    """Shared strands first, nearest the runway, as they decide the schedule. 0 when the tree is complete."""
    at, best, best_rank = g.stack.at[level], 0, 1 << 30
    for entry in range(len(at)):
        slot = g.stages.slot[at[entry]]
        if g.slots.entry[slot] < 0:
            strand = 0
            for other in range(len(at)):
                strand |= (g.stages.slot[at[other]] == slot) << other
            rank = g.slots.depth[slot] + (1 << 20 if strand == 1 << entry else 0)
            if rank < best_rank:
                best, best_rank = strand, rank
    return best


@helper
def _excess(measure: Measure, slot: int, left: int, left_slot: int, right: int, right_slot: int) -> float:
    strand = left | right
    onward = measure.least[left_slot, left] + (measure.least[right_slot, right] if right else 0.0)
    own = measure.base[slot] + measure.length[slot] * measure.load[strand]
    return float(own + onward - measure.least[slot, strand])


@helper
def _branches(g: Growth, strand: int, last: int) -> tuple[int, int, int, int]:
    """The two strands and their slots that the links chosen up to entry `last` make; left is 0 if three."""
    left, left_slot, right, right_slot = 0, 0, 0, 0
    for entry in range(last + 1):
        if strand >> entry & 1:
            slot = g.stages.slot[g.stages.children[g.stack.link[entry]]]
            if not left or slot == left_slot:
                left, left_slot = left | 1 << entry, slot
            elif not right or slot == right_slot:
                right, right_slot = right | 1 << entry, slot
            else:
                return 0, 0, 0, 0
    return left, left_slot, right, right_slot


@helper
def _member(strand: int, entry: int, step: int) -> int:
    """The strand's next entry from this one, going up or down; -1 past the lowest."""
    entry += step
    while entry >= 0 and not strand >> entry & 1:
        entry += step
    return entry


@helper
def _list_moves(g: Growth, level: int, strand: int, start: int) -> bool:
    """Each entry of the strand picks a link, like the wheels of a counter. False if the moves do not fit."""
    stack, at, end = g.stack, g.stack.at[level], start
    entry = _member(strand, -1, 1)
    slot = g.stages.slot[at[entry]]
    stack.link[entry] = g.stages.links[at[entry], 0] - 1
    while entry >= 0:
        stack.link[entry] += 1
        if stack.link[entry] == g.stages.links[at[entry], 1]:
            entry = _member(strand, entry, -1)
            continue
        left, left_slot, right, right_slot = _branches(g, strand, entry)
        if not left or (right and slot == 0):
            continue
        if left | right != strand:
            entry = _member(strand, entry, 1)
            stack.link[entry] = g.stages.links[at[entry], 0] - 1
            continue
        excess = _excess(g.cost, slot, left, left_slot, right, right_slot)
        if excess < np.inf:
            if end == len(stack.moves):
                return False
            for other in range(len(at)):
                stack.moves[end, other] = (
                    g.stages.children[stack.link[other]] if strand >> other & 1 else at[other]
                )
            stack.move_excess[end, COST] = excess
            stack.move_excess[end, CHANGES] = _excess(g.changes, slot, left, left_slot, right, right_slot)
            end += 1
    stack.level[level, STRAND], stack.level[level, TRIED], stack.level[level, END] = strand, start, end
    for word in range(stack.blame.shape[1]):
        stack.blame[level, word] = 0
    return True


@helper
def _take_cheapest_move(stack: Stack, level: int) -> None:
    """Writes the level after it, and strikes it from the list."""
    first = best = stack.level[level, TRIED]
    for move in range(first + 1, stack.level[level, END]):
        if stack.move_excess[move, COST] < stack.move_excess[best, COST] - NOISE:
            best = move
    for entry in range(stack.at.shape[1]):
        stack.at[level + 1, entry] = stack.moves[best, entry]
        stack.moved[level + 1, entry] = (
            level if stack.level[level, STRAND] >> entry & 1 else stack.moved[level, entry]
        )
        stack.moves[best, entry] = stack.moves[first, entry]
    for measure in range(2):
        stack.excess[level + 1, measure] = stack.excess[level, measure] + stack.move_excess[best, measure]
        stack.move_excess[best, measure] = stack.move_excess[first, measure]
    stack.level[level, TRIED] += 1


@helper
def _blame(stack: Stack, level: int, culprit: int) -> None:
    if 0 <= culprit < level:
        stack.blame[level, culprit // WORD] |= 1 << culprit % WORD


@helper
def _over_slack(g: Growth, level: int, measure: int) -> bool:
    """If so, blames the earliest moves whose excess, with this move's, is too much."""
    excess, slack = g.stack.excess, g.result.slack[measure]
    if excess[level + 1, measure] <= slack:
        return False
    own, earlier = excess[level + 1, measure] - excess[level, measure], 0
    while earlier < level and own + excess[earlier, measure] <= slack:
        if excess[earlier + 1, measure] > excess[earlier, measure] + NOISE:
            _blame(g.stack, level, earlier)
        earlier += 1
    return True


@helper
def _collides(g: Growth, level: int) -> bool:
    culprit = level
    for entry in range(g.stack.at.shape[1]):
        if g.stack.level[level, STRAND] >> entry & 1:
            slot = g.stages.slot[g.stack.at[level + 1, entry]]
            for place in (g.slots.node[slot], g.slots.cell[slot]):
                if place >= 0 and g.stack.owner[place] >= 0:
                    culprit = min(culprit, g.stack.owner[place])
    _blame(g.stack, level, culprit)
    return culprit < level


@helper
def _occupy(g: Growth, level: int, owner: int) -> None:
    for entry in range(g.stack.at.shape[1]):
        if g.stack.level[level, STRAND] >> entry & 1:
            slot = g.stages.slot[g.stack.at[level + 1, entry]]
            g.stack.owner[g.slots.node[slot]] = owner
            if g.slots.cell[slot] >= 0:
                g.stack.owner[g.slots.cell[slot]] = owner


@helper
def _undo(g: Growth, level: int) -> None:
    _occupy(g, level, -1)
    for fact in range(len(g.lessons.facts)):
        if g.stack.since[fact] == level:
            g.stack.since[fact] = -1


@helper
def _holds(g: Growth, fact: Ints, at: Ints) -> bool:
    stage = at[fact[0]]
    if fact[2] == CLOSED_TIME:
        return bool(g.stages.closed[stage, fact[1] >> 3] >> (fact[1] & 7) & 1)
    other = at[fact[2]]
    lead = g.stages.to_go[other, fact[3]] - g.stages.to_go[stage, fact[1]]
    meet = g.stages.slot[stage] == g.stages.slot[other]
    return bool(meet and (lead == fact[4] if g.lessons.overtaking else lead >= fact[4]))


@helper
def _breaks_a_lesson(g: Growth, level: int) -> bool:
    lessons, since, news = g.lessons, g.stack.since, False
    for fact in range(len(lessons.facts)):
        moved = g.stack.level[level, STRAND] >> lessons.facts[fact, 0] & 1
        if moved and since[fact] < 0 and _holds(g, lessons.facts[fact], g.stack.at[level + 1]):
            since[fact], news = level, True
    for lesson in range(len(lessons.starts) - 1 if news else 0):
        member, end = lessons.starts[lesson], lessons.starts[lesson + 1]
        while member < end and since[lessons.members[member]] >= 0:
            member += 1
        if member == end:
            for member in range(lessons.starts[lesson], end):
                _blame(g.stack, level, since[lessons.members[member]])
            return True
    return False


@helper
def _jump_back(g: Growth, level: int) -> int:
    """To the latest level to blame, which takes over the rest of the blame; -1 if there is none."""
    stack = g.stack
    _blame(stack, level, stack.moved[level, _member(stack.level[level, STRAND], -1, 1)])
    target = level - 1
    while target >= 0:
        _undo(g, target)
        if stack.blame[level, target // WORD] >> target % WORD & 1:
            stack.blame[level, target // WORD] ^= 1 << target % WORD
            for word in range(stack.blame.shape[1]):
                stack.blame[target, word] |= stack.blame[level, word]
            break
        target -= 1
    return target


@helper
def _record(g: Growth, levels: int) -> None:
    tree = g.result.tree
    for entry in range(len(tree)):
        for depth in range(tree.shape[1]):
            tree[entry, depth] = -1
        for level in range(levels + 1):
            stage = g.stack.at[level, entry]
            tree[entry, g.slots.depth[g.stages.slot[stage]]] = stage
    g.result.found[0] = True
    g.result.slack[COST] = g.stack.excess[levels, COST] - IMPROVEMENT


@kernel
def grow_trees(g: Growth, most_moves: int, first_only: bool, stop: Flags) -> int:
    """Finds the cheapest tree within the slack that breaks no lesson. Level 0 holds the roots."""
    stack, level, strand = g.stack, -1, _next_strand(g, 0)
    for _ in range(most_moves):
        if strand:
            level += 1
            if not _list_moves(g, level, strand, stack.level[level - 1, END] if level else 0):
                return OUT_OF_ROOM
            strand = 0
        while level >= 0 and stack.level[level, TRIED] == stack.level[level, END]:
            level = _jump_back(g, level)
        if level < 0:
            return EXHAUSTED
        if stop[0]:
            break
        _take_cheapest_move(stack, level)
        if _over_slack(g, level, COST):
            stack.level[level, TRIED], g.result.found[1] = (
                stack.level[level, END],
                True,
            )  # the rest cost no less
        elif not _over_slack(g, level, CHANGES) and not _collides(g, level):
            _occupy(g, level, level)
            if not _breaks_a_lesson(g, level):
                strand = _next_strand(g, level + 1)
                if not strand:
                    _record(g, level + 1)
                    if first_only:
                        break
                    _over_slack(g, level, COST)
            if not strand:
                _undo(g, level)
    return PAUSED
