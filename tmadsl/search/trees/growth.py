"""Kernel: grows a tree from the runway outward, depth first, under the bounds of `bound`.

At each *level* one strand takes a *move*: one edge further out, or two at a merge. A move's *excess* is what
it adds to the bound. A level that runs out of moves jumps back to the latest level that is to blame.
"""

import math
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.search.arrays import Lists
from tmadsl.search.jit import Flags, Floats, Ints, Longs, helper, kernel
from tmadsl.search.routes.route_graph import Stages
from tmadsl.search.trees.bound import Layout, Measure, Slots

EXHAUSTED, PAUSED, OUT_OF_ROOM = range(3)
COST, CHANGES = range(2)
STRAND, TRIED, END, MERGE = range(4)  # the columns of `Stack.level`; the last is a node, or -1
IN_TRAIL, PASSING, CLOSED_TIME, ON_EDGE = range(4)  # the kinds of facts
NOISE = 1e-9
IMPROVEMENT = 1e-7  # in NM: how much cheaper a tree must be to count as cheaper
WORD = 62


class NoGoods(NamedTuple):
    """Sets of facts that no useful tree has. A fact is a row that starts with its kind and an entry.

    IN_TRAIL, PASSING: its stream, another entry and its stream, their lead and their margin at a meeting.
    CLOSED_TIME: the bit of an entry time. ON_EDGE: its stream, a slot, 0, and its steps to go at both ends.
    """

    facts: Ints
    margin: Floats  # [fact]: at the runway, and how much less for each step that the two have to go
    starts: Ints  # by no-good, into `members`
    members: Ints


class Stack(NamedTuple):
    at: Ints  # [level, entry]: its stage
    moved: Ints  # [level, entry]: the level at which it last moved, or -1
    rest: Ints  # [level, entry]
    level: Ints
    excess: Floats  # [level, measure]: of all moves before the level
    blame: Longs  # [level]: bits of the earlier levels that made its moves fail
    moves: Ints  # [move, entry]: the stages that it leads to
    move_excess: Floats
    owner: Ints  # by node, and then by edge: the level that took it, or -1
    since: Ints  # by fact: the level that made it true, or -1
    link: Ints  # by entry, while listing moves


class Result(NamedTuple):
    slack: Floats  # by measure: the excess allowed; the cost's shrinks with each tree found
    tree: Ints  # [entry, depth]: the stages of the best tree, then -1
    found: Flags  # whether there is such a tree, and whether the cost's slack ruled any move out


class Growth(NamedTuple):
    slots: Slots
    layout: Layout
    merge_reach: float  # the square of the least distance between merges
    places: Floats  # [node, x or y]
    crossed: Lists  # by edge
    stages: Stages
    cost: Measure
    changes: Measure
    no_goods: NoGoods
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
def _place(layout: Layout, slot: int, rest: int, strand: int) -> int:
    """In a table. The strand must be of the slot's users."""
    users, place, size = layout.users[slot] + 0, layout.start[slot] + 0, 1
    while users:
        place += size if strand & users & -users else 0
        users, size = users & (users - 1), 2 * size
    return int(place + rest * size)


@helper
def _excess(measure: Measure, slot: int, strand: int, place: int, left_place: int, right_place: int) -> float:
    own, load = measure.own, measure.load
    cost = own[slot, 0] + own[slot, 1] * load[strand, 0] + own[slot, 2] * load[strand, 1]
    cost += own[slot, 3] * load[strand, 2]
    onward = measure.least[left_place] + (measure.least[right_place] if right_place >= 0 else 0.0)
    return float(cost + onward - measure.least[place])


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
    """Each entry of the strand picks a link, like the wheels of a counter. False if the moves do not fit.

    Of the moves that cost too much only the cheapest is kept, which stands for all when blame is laid.
    """
    stack, at, end, too_dear = g.stack, g.stack.at[level], start, -1
    entry = _member(strand, -1, 1)
    slot, rest = g.stages.slot[at[entry]], stack.rest[level, entry]
    place, may_merge = _place(g.layout, slot, rest, strand), g.slots.may_merge[slot] and rest == 0
    stack.link[entry] = g.stages.links[at[entry], 0] - 1
    while entry >= 0:
        stack.link[entry] += 1
        if stack.link[entry] == g.stages.links[at[entry], 1]:
            entry = _member(strand, entry, -1)
            continue
        if not g.layout.users[g.stages.slot[g.stages.children[stack.link[entry]]]] >> entry & 1:
            continue
        left, left_slot, right, right_slot = _branches(g, strand, entry)
        if not left or (right and not may_merge):
            continue
        if left | right != strand:
            entry = _member(strand, entry, 1)
            stack.link[entry] = g.stages.links[at[entry], 0] - 1
            continue
        left_place = _place(g.layout, left_slot, g.slots.rest if right else max(rest - 1, 0), left)
        right_place = _place(g.layout, right_slot, g.slots.rest, right) if right else -1
        excess, move = _excess(g.cost, slot, strand, place, left_place, right_place), end
        if not excess < np.inf:
            continue
        if stack.excess[level, COST] + excess > g.result.slack[COST]:
            if too_dear >= 0 and excess >= stack.move_excess[too_dear, COST]:
                continue
            move = too_dear = too_dear if too_dear >= 0 else end
        if move == len(stack.moves):
            return False
        for other in range(len(at)):
            stack.moves[move, other] = (
                g.stages.children[stack.link[other]] if strand >> other & 1 else at[other]
            )
        stack.move_excess[move, COST] = excess
        stack.move_excess[move, CHANGES] = _excess(g.changes, slot, strand, place, left_place, right_place)
        end = max(end, move + 1)
    stack.level[level, STRAND], stack.level[level, TRIED], stack.level[level, END] = strand, start, end
    for word in range(stack.blame.shape[1]):
        stack.blame[level, word] = 0
    return True


@helper
def _take_cheapest_move(g: Growth, level: int) -> None:
    """Writes the level after it, and strikes it from the list."""
    stack, strand, merges = g.stack, g.stack.level[level, STRAND], False
    first = best = stack.level[level, TRIED]
    for move in range(first + 1, stack.level[level, END]):
        if stack.move_excess[move, COST] < stack.move_excess[best, COST] - NOISE:
            best = move
    lowest = _member(strand, -1, 1)
    for entry in range(stack.at.shape[1]):
        stack.at[level + 1, entry] = stack.moves[best, entry]
        stack.moves[best, entry] = stack.moves[first, entry]
        if strand >> entry & 1:
            merges |= g.stages.slot[stack.at[level + 1, entry]] != g.stages.slot[stack.at[level + 1, lowest]]
    rest = g.slots.rest if merges else max(stack.rest[level, lowest] - 1, 0)
    for entry in range(stack.at.shape[1]):
        stack.moved[level + 1, entry] = level if strand >> entry & 1 else stack.moved[level, entry]
        stack.rest[level + 1, entry] = rest if strand >> entry & 1 else stack.rest[level, entry]
    for measure in range(2):
        stack.excess[level + 1, measure] = stack.excess[level, measure] + stack.move_excess[best, measure]
        stack.move_excess[best, measure] = stack.move_excess[first, measure]
    stack.level[level, MERGE] = g.slots.node[g.stages.slot[stack.at[level, lowest]]] if merges else -1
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
    """Whether the move takes a node twice, crosses an edge, or merges too near another merge."""
    culprit = level
    for entry in range(g.stack.at.shape[1]):
        if g.stack.level[level, STRAND] >> entry & 1:
            slot = g.stages.slot[g.stack.at[level + 1, entry]]
            if g.stack.owner[g.slots.node[slot]] >= 0:
                culprit = min(culprit, g.stack.owner[g.slots.node[slot]])
            for link in range(g.crossed.starts[g.slots.edge[slot]], g.crossed.starts[g.slots.edge[slot] + 1]):
                if g.stack.owner[len(g.places) + g.crossed.items[link]] >= 0:
                    culprit = min(culprit, g.stack.owner[len(g.places) + g.crossed.items[link]])
    merge = g.stack.level[level, MERGE]
    for earlier in range(culprit if merge >= 0 and g.merge_reach > 0 else 0):
        other = g.stack.level[earlier, MERGE]
        across, along = g.places[merge, 0] - g.places[other, 0], g.places[merge, 1] - g.places[other, 1]
        if other >= 0 and across**2 + along**2 < g.merge_reach:
            culprit = min(culprit, earlier)
    _blame(g.stack, level, culprit)
    return culprit < level


@helper
def _occupy(g: Growth, level: int, owner: int) -> None:
    for entry in range(g.stack.at.shape[1]):
        if g.stack.level[level, STRAND] >> entry & 1:
            slot = g.stages.slot[g.stack.at[level + 1, entry]]
            g.stack.owner[g.slots.node[slot]] = g.stack.owner[len(g.places) + g.slots.edge[slot]] = owner


@helper
def _undo(g: Growth, level: int) -> None:
    _occupy(g, level, -1)
    for fact in range(len(g.no_goods.facts)):
        if g.stack.since[fact] == level:
            g.stack.since[fact] = -1


@helper
def _holds(g: Growth, number: int, level: int) -> bool:
    fact, to_go, at = g.no_goods.facts[number], g.stages.to_go, g.stack.at[level + 1]
    kind, stage = fact[0], at[fact[1]]
    if kind == CLOSED_TIME:
        return bool(g.stages.closed[stage, fact[2] >> 3] >> (fact[2] & 7) & 1)
    if kind == ON_EDGE:
        at_head = to_go[g.stack.at[level, fact[1]], fact[2]]
        return bool(
            g.stages.slot[stage] == fact[3] and to_go[stage, fact[2]] == fact[5] and at_head == fact[6]
        )
    if g.stages.slot[stage] != g.stages.slot[at[fact[3]]]:
        return False
    own, other = to_go[stage, fact[2]], to_go[at[fact[3]], fact[4]]
    margin = math.ceil(
        g.no_goods.margin[number, 0] - g.no_goods.margin[number, 1] * (own + other) - ROUNDING_SLACK
    )
    return bool(
        other - own + margin >= fact[5] if kind == IN_TRAIL else other - own == fact[5] and margin >= fact[6]
    )


@helper
def _completes_a_no_good(g: Growth, level: int) -> bool:
    no_goods, since, news = g.no_goods, g.stack.since, False
    for fact in range(len(no_goods.facts)):
        moved = g.stack.level[level, STRAND] >> no_goods.facts[fact, 1] & 1
        if moved and since[fact] < 0 and _holds(g, fact, level):
            since[fact], news = level, True
    for number in range(len(no_goods.starts) - 1 if news else 0):
        member, end = no_goods.starts[number], no_goods.starts[number + 1]
        while member < end and since[no_goods.members[member]] >= 0:
            member += 1
        if member == end:
            for member in range(no_goods.starts[number], end):
                _blame(g.stack, level, since[no_goods.members[member]])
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
    """Finds the cheapest tree within the slack that has no no-good. Level 0 holds the roots."""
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
        _take_cheapest_move(g, level)
        if _over_slack(g, level, COST):
            stack.level[level, TRIED], g.result.found[1] = (
                stack.level[level, END],
                True,
            )  # the rest cost no less
        elif not _over_slack(g, level, CHANGES) and not _collides(g, level):
            _occupy(g, level, level)
            if not _completes_a_no_good(g, level):
                strand = _next_strand(g, level + 1)
                if not strand:
                    _record(g, level + 1)
                    if first_only:
                        break
                    _over_slack(g, level, COST)
            if not strand:
                _undo(g, level)
    return PAUSED
