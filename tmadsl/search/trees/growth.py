"""Kernel: grows a tree from the runway outward, depth first, under the bounds of `bound`.

At each *level* one strand takes a *move*: one edge further out, or two at a merge. A move's *excess* is what
it adds to the bound. The search backjumps: a level that runs out of moves returns to the latest level in its
*conflict set*, which holds those that made its moves fail.
"""

import math

from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.search.jit import Flags, Floats, Ints, Longs, Records, helper, int64, kernel
from tmadsl.search.routes.route_graph import Stages
from tmadsl.search.trees.bound import Layout, Measure, Slots
from tmadsl.search.trees.records import (
    CHANGES,
    CLOSED_TIME,
    COST,
    IN_TRAIL,
    ON_EDGE,
    ON_SLOT,
    NoGoods,
    Plane,
    Result,
    Stack,
    Tables,
)

EXHAUSTED, PAUSED, OUT_OF_ROOM = range(3)
NOISE = 1e-9
IMPROVEMENT = 1e-7  # in the objective: how much cheaper a tree must be to count as cheaper
LEVELS_IN_A_WORD = 62
ALONE = 1 << 20  # puts a strand of one entry after all that are shared


@helper
def _next_strand(slots: Slots, at: Records) -> int:
    """Shared strands first, nearest the runway, as they decide the schedule. 0 when the tree is complete."""
    best, best_rank = 0, 2 * ALONE
    for entry in range(len(at)):
        if slots.entry[at[entry].slot] < 0:
            strand = 0
            for other in range(len(at)):
                strand |= (at[other].slot == at[entry].slot) << other
            rank = slots.depth[at[entry].slot] + (ALONE if strand == 1 << entry else 0)
            if rank < best_rank:
                best, best_rank = strand, rank
    return best


@helper
def _place(layout: Layout, slot: int, rest: int, strand: int) -> int:
    """In a table. The strand must be of the slot's users."""
    users, place, size = int64(layout.users[slot]), layout.start[slot], 1
    while users:
        lowest_user = users & -users
        place += size if strand & lowest_user else 0
        users, size = users ^ lowest_user, 2 * size
    return int(place + rest * size)


@helper
def _excess(measure: Measure, slot: int, strand: int, place: int, left_place: int, right_place: int) -> float:
    cost = measure.least[left_place] + (measure.least[right_place] if right_place >= 0 else 0.0)
    for term in range(measure.own.shape[1]):
        cost += measure.own[slot, term] * measure.load[strand, term]
    return float(cost - measure.least[place])


@helper
def _branches(stages: Stages, link: Ints, strand: int, last: int) -> tuple[int, int, int, int]:
    """The two strands and their slots that the links chosen up to entry `last` make; left is 0 if three."""
    left, left_slot, right, right_slot = 0, 0, 0, 0
    for entry in range(last + 1):
        if strand >> entry & 1:
            slot = stages.slot[stages.children.items[link[entry]]]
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
def _list_moves(tables: Tables, stack: Stack, level: int, strand: int, slack: float) -> bool:
    """Each entry of the strand picks a link, like the wheels of a counter. False if the moves do not fit.

    Of the moves that cost too much only the cheapest is kept, which stands for all in a conflict set.
    """
    at, link, layout, rest_after_merge = stack.at[level], stack.link, tables.layout, tables.slots.rest
    starts, children = tables.stages.children
    first = end = stack.levels[level - 1].end_move if level else 0
    entry, too_dear = _member(strand, -1, 1), -1
    slot, rest = at[entry].slot, at[entry].rest
    place, may_merge = _place(layout, slot, rest, strand), tables.slots.may_merge[slot] and rest == 0
    link[entry] = starts[at[entry].stage] - 1
    while entry >= 0:
        link[entry] += 1
        if link[entry] == starts[at[entry].stage + 1]:
            entry = _member(strand, entry, -1)
            continue
        if not layout.users[tables.stages.slot[children[link[entry]]]] >> entry & 1:
            continue
        left, left_slot, right, right_slot = _branches(tables.stages, link, strand, entry)
        if not left or (right and not may_merge):
            continue
        if left | right != strand:
            entry = _member(strand, entry, 1)
            link[entry] = starts[at[entry].stage] - 1
            continue
        left_place = _place(layout, left_slot, rest_after_merge if right else max(rest - 1, 0), left)
        right_place = _place(layout, right_slot, rest_after_merge, right) if right else -1
        excess, move = _excess(tables.cost, slot, strand, place, left_place, right_place), end
        for other in range(len(at)):
            if strand >> other & 1 and tables.detour_rates[other]:
                excess += tables.detour_rates[other] * tables.stages.detours[link[other]]
        if not excess < math.inf:
            continue
        if stack.excess[level, COST] + excess > slack:
            if too_dear >= 0 and excess >= stack.move_excess[too_dear, COST]:
                continue
            move = too_dear = too_dear if too_dear >= 0 else end
        if move == len(stack.moves):
            return False
        for other in range(len(at)):
            stack.moves[move, other] = children[link[other]] if strand >> other & 1 else at[other].stage
        stack.move_excess[move, COST] = excess
        stack.move_excess[move, CHANGES] = _excess(
            tables.changes, slot, strand, place, left_place, right_place
        )
        end = max(end, move + 1)
    own = stack.levels[level]
    own.strand, own.next_move, own.end_move = strand, first, end
    for word in range(stack.conflicts.shape[1]):
        stack.conflicts[level, word] = 0
    return True


@helper
def _take_cheapest_move(slots: Slots, stage_slot: Ints, stack: Stack, level: int) -> None:
    """Writes the level after it, and strikes it from the list."""
    own, before, after, merges = stack.levels[level], stack.at[level], stack.at[level + 1], False
    first = best = own.next_move
    for move in range(first + 1, own.end_move):
        if stack.move_excess[move, COST] < stack.move_excess[best, COST] - NOISE:
            best = move
    lowest = _member(own.strand, -1, 1)
    for entry in range(len(after)):
        after[entry].stage, after[entry].slot = stack.moves[best, entry], stage_slot[stack.moves[best, entry]]
        stack.moves[best, entry] = stack.moves[first, entry]
        if own.strand >> entry & 1:
            merges |= after[entry].slot != after[lowest].slot
    rest = slots.rest if merges else max(before[lowest].rest - 1, 0)
    for entry in range(len(after)):
        after[entry].moved = level if own.strand >> entry & 1 else before[entry].moved
        after[entry].rest = rest if own.strand >> entry & 1 else before[entry].rest
    for measure in range(stack.excess.shape[1]):
        stack.excess[level + 1, measure] = stack.excess[level, measure] + stack.move_excess[best, measure]
        stack.move_excess[best, measure] = stack.move_excess[first, measure]
    own.merge, own.next_move = slots.node[before[lowest].slot] if merges else -1, first + 1


@helper
def _add_conflict(conflicts: Longs, level: int, earlier: int) -> None:
    if 0 <= earlier < level:
        conflicts[level, earlier // LEVELS_IN_A_WORD] |= 1 << earlier % LEVELS_IN_A_WORD


@helper
def _over_slack(excess: Floats, conflicts: Longs, level: int, measure: int, slack: float) -> bool:
    """If so, the conflict is with the earliest moves whose excess, with this move's, is too much."""
    if excess[level + 1, measure] <= slack:
        return False
    own, earlier = excess[level + 1, measure] - excess[level, measure], 0
    while earlier < level and own + excess[earlier, measure] <= slack:
        if excess[earlier + 1, measure] > excess[earlier, measure] + NOISE:
            _add_conflict(conflicts, level, earlier)
        earlier += 1
    return True


@helper
def _collides(slots: Slots, plane: Plane, stack: Stack, level: int) -> bool:
    """Whether the move takes a node twice, crosses an edge, or merges too near another merge."""
    own, earliest, places, owner = stack.levels[level], level, plane.places, stack.owner
    for entry in range(stack.at.shape[1]):
        if own.strand >> entry & 1:
            slot = stack.at[level + 1, entry].slot
            if owner[slots.node[slot]] >= 0:
                earliest = min(earliest, owner[slots.node[slot]])
            for link in range(
                plane.crossed.starts[slots.edge[slot]], plane.crossed.starts[slots.edge[slot] + 1]
            ):
                if owner[len(places) + plane.crossed.items[link]] >= 0:
                    earliest = min(earliest, owner[len(places) + plane.crossed.items[link]])
    for earlier in range(earliest if own.merge >= 0 and plane.merge_spacing > 0 else 0):
        other = stack.levels[earlier].merge
        east, north = places[own.merge, 0] - places[other, 0], places[own.merge, 1] - places[other, 1]
        if other >= 0 and east * east + north * north < plane.merge_spacing * plane.merge_spacing:
            earliest = min(earliest, earlier)
    _add_conflict(stack.conflicts, level, earliest)
    return earliest < level


@helper
def _occupy(slots: Slots, nodes: int, stack: Stack, level: int, is_taken: bool) -> None:
    """Takes the nodes and edges of the level's move; or gives them back, with the conditions that it met."""
    for entry in range(stack.at.shape[1]):
        if stack.levels[level].strand >> entry & 1:
            slot = stack.at[level + 1, entry].slot
            stack.owner[slots.node[slot]] = stack.owner[nodes + slots.edge[slot]] = level if is_taken else -1
    for condition in range(0 if is_taken else len(stack.since)):
        if stack.since[condition] == level:
            stack.since[condition] = -1


@helper
def _holds(conditions: Records, number: int, stages: Stages, at: Records, level: int) -> bool:
    own, to_go = conditions[number], stages.to_go
    position, other = at[level + 1, own.entry], at[level + 1, own.other_entry]
    if own.kind == CLOSED_TIME:
        return bool(stages.closed[position.stage, own.bit // 8] >> own.bit % 8 & 1)
    if own.kind == ON_SLOT:
        return bool(position.slot == own.slot)
    steps = to_go[position.stage, own.stream]
    if own.kind == ON_EDGE:
        at_head = to_go[at[level, own.entry].stage, own.stream]
        return bool(position.slot == own.slot and steps == own.to_go_at_tail and at_head == own.to_go_at_head)
    if position.slot != other.slot:
        return False
    lead = to_go[other.stage, own.other_stream] - steps
    margin = math.ceil(own.margin - own.margin_share * (2 * steps + lead) - ROUNDING_SLACK)
    if own.kind == IN_TRAIL:
        return bool(lead + margin >= own.lead)
    return bool(lead == own.lead and margin >= own.least_margin)


@helper
def _completes_a_no_good(no_goods: NoGoods, stages: Stages, stack: Stack, level: int) -> bool:
    conditions, since, has_news = no_goods.conditions, stack.since, False
    starts, members = no_goods.members
    for number in range(len(conditions)):
        has_moved = stack.levels[level].strand >> conditions[number].entry & 1
        if has_moved and since[number] < 0 and _holds(conditions, number, stages, stack.at, level):
            since[number], has_news = level, True
    for number in range(len(starts) - 1 if has_news else 0):
        member = int64(starts[number])
        while member < starts[number + 1] and since[members[member]] >= 0:
            member += 1
        if member == starts[number + 1]:
            for each in range(starts[number], member):
                _add_conflict(stack.conflicts, level, since[members[each]])
            return True
    return False


@helper
def _backjump(slots: Slots, nodes: int, stack: Stack, level: int) -> int:
    """To the latest level in the conflict set, which takes over the rest of that; -1 if it is empty."""
    conflicts, target = stack.conflicts, level - 1
    _add_conflict(conflicts, level, stack.at[level, _member(stack.levels[level].strand, -1, 1)].moved)
    while target >= 0:
        _occupy(slots, nodes, stack, target, False)
        word, bit = target // LEVELS_IN_A_WORD, 1 << target % LEVELS_IN_A_WORD
        if conflicts[level, word] & bit:
            conflicts[level, word] ^= bit
            for each in range(conflicts.shape[1]):
                conflicts[target, each] |= conflicts[level, each]
            break
        target -= 1
    return target


@helper
def _record(slot_depth: Ints, at: Records, levels: int, tree: Ints) -> None:
    for entry in range(len(tree)):
        for depth in range(tree.shape[1]):
            tree[entry, depth] = -1
        for level in range(levels + 1):
            tree[entry, slot_depth[at[level, entry].slot]] = at[level, entry].stage


@kernel
def grow_trees(
    tables: Tables,
    plane: Plane,
    no_goods: NoGoods,
    stack: Stack,
    result: Result,
    most_moves: int,
    first_only: bool,
    stop: Flags,
) -> int:
    """Finds the cheapest tree within the slack that has no no-good. Level 0 holds the roots."""
    slots, slack, nodes, level = tables.slots, result.slack, len(plane.places), -1
    strand = _next_strand(slots, stack.at[0])
    for _ in range(most_moves):
        if strand:
            level += 1
            if not _list_moves(tables, stack, level, strand, slack[COST]):
                return OUT_OF_ROOM
            strand = 0
        while level >= 0 and stack.levels[level].next_move == stack.levels[level].end_move:
            level = _backjump(slots, nodes, stack, level)
        if level < 0:
            return EXHAUSTED
        if stop[0]:
            break
        _take_cheapest_move(slots, tables.stages.slot, stack, level)
        if _over_slack(stack.excess, stack.conflicts, level, COST, slack[COST]):  # the rest cost no less
            stack.levels[level].next_move, result.found[1] = stack.levels[level].end_move, True
            continue
        if _over_slack(stack.excess, stack.conflicts, level, CHANGES, slack[CHANGES]):
            continue
        if _collides(slots, plane, stack, level):
            continue
        _occupy(slots, nodes, stack, level, True)
        if not _completes_a_no_good(no_goods, tables.stages, stack, level):
            strand = _next_strand(slots, stack.at[level + 1])
            if not strand:
                _record(slots.depth, stack.at, level + 1, result.tree)
                result.found[0], slack[COST] = True, stack.excess[level + 1, COST] - IMPROVEMENT
                if first_only:
                    break
                _over_slack(stack.excess, stack.conflicts, level, COST, slack[COST])
        if not strand:
            _occupy(slots, nodes, stack, level, False)
    return PAUSED
