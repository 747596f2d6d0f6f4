"""Kernel: turns what routes share into the gaps between landings, and lines the flights up."""

import math
from typing import NamedTuple

from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.search.jit import Flags, Ints, helper, int64, kernel
from tmadsl.search.landing.question import FIRST_FINAL, FROM_ENTRY, Approaches, Question
from tmadsl.search.landing.task import DEPARTING, NEVER, Fleet, Gaps, Lineup, Task

COST_NOISE = 1e-12


class Presence(NamedTuple):
    """Who is asked about."""

    place_of: Ints  # by flight, or -1
    has_kind: Flags
    kinds: Ints


@helper
def _line_up(fleet: Fleet, task: Task, flights: Ints) -> bool:
    """Sorts by insertion, as the flights come nearly in order. False if one has no open time."""
    places, by_deadline = task.lineup.places, task.lineup.by_deadline
    task.lineup.sizes.places = len(flights)
    for count in range(len(flights)):
        flight, low, high = flights[count], 0, task.open_times.shape[1] - 1
        while low <= high and not task.open_times[flight, low]:
            low += 1
        if low > high:
            return False
        while not task.open_times[flight, high]:
            high -= 1
        first, last, place = fleet.origin[flight] + low, fleet.origin[flight] + high, count
        while place > 0 and (places[place - 1].first, places[place - 1].last) > (first, last):
            places[place] = places[place - 1]
            place -= 1
        own = places[place]
        own.flight, own.kind, own.first, own.last = flight, fleet.kind[flight], first, last
    for place in range(len(flights)):
        rank = place
        while rank > 0 and places[by_deadline[rank - 1]].last > places[place].last:
            by_deadline[rank] = by_deadline[rank - 1]
            rank -= 1
        by_deadline[rank] = place
    return True


@helper
def _note_who_is_present(lineup: Lineup, present: Presence) -> None:
    lineup.sizes.kinds = 0
    for flight in range(len(present.place_of)):
        present.place_of[flight] = -1
    for kind in range(len(present.has_kind)):
        present.has_kind[kind] = False
    for place in range(lineup.sizes.places):
        own = lineup.places[place]
        present.place_of[own.flight] = place
        if not present.has_kind[own.kind]:
            present.has_kind[own.kind], present.kinds[lineup.sizes.kinds] = True, own.kind
            lineup.sizes.kinds += 1


@helper
def _forbid(gaps: Gaps, a: int, b: int, low: int, high: int) -> None:
    """Kind b may not land from `low` to `high` steps after kind a."""
    least, clear = int64(gaps.least[a, b]), int64(gaps.clear[a, b])
    if high < max(low, least):
        return
    if low <= least:
        least = int64(high + 1)
        while least < clear and gaps.forbidden[a, b, least]:
            least += 1
        gaps.least[a, b] = least
    else:
        for between in range(min(clear, low), high + 1):
            gaps.forbidden[a, b, between] = between >= low
    gaps.clear[a, b] = max(clear, high + 1)


@helper
def _meet(fleet: Fleet, gaps: Gaps, a: int, b: int, least_lead: int, most_lead: int, margin: int) -> None:
    """Forbids what is too close at a meeting, whichever of these leads it has.

    Without overtaking, two flights keep their landing order at every node that they share.
    """
    may_pass = fleet.streams[fleet.kind_stream[a]].overtaking
    low = most_lead - fleet.separation[b, a] - margin + 1 if may_pass else 0
    _forbid(gaps, a, b, low, least_lead + fleet.separation[a, b] + margin - 1)


@helper
def _gaps_on_any_tree(fleet: Fleet, approaches: Approaches, gaps: Gaps, a: int, b: int) -> None:
    u, v = fleet.kind_stream[a], fleet.kind_stream[b]
    leader, follower, runway = fleet.streams[u], fleet.streams[v], approaches.runway
    least, most, arrivals = approaches.least, approaches.most, 2
    arrivals -= int(leader.entry == DEPARTING) + int(follower.entry == DEPARTING)
    gaps.least[a, b] = gaps.clear[a, b] = 0
    if runway[u] != runway[v]:
        if arrivals == 2 and max(runway[u], runway[v]) < fleet.runway_gap.shape[1]:
            _forbid(gaps, a, b, 0, fleet.runway_gap[u, runway[u], runway[v]] - 1)
        return
    flown = least[u, FROM_ENTRY] + least[v, FROM_ENTRY]
    margin = math.ceil(leader.margin * arrivals / 2 + leader.margin_share * flown - ROUNDING_SLACK)
    _forbid(
        gaps, a, b, 0, max(approaches.near[v] if arrivals == 2 else 0, fleet.separation[a, b] + margin - 1)
    )
    may_differ = u != v or not leader.has_one_profile
    first_node = FROM_ENTRY if leader.entry == follower.entry else FIRST_FINAL
    for node in range(first_node, least.shape[1] if arrivals == 2 else 0):
        least_lead = may_differ * (least[v, node] - most[u, node])
        most_lead = may_differ * (most[v, node] - least[u, node])
        so_far = max(flown - most[u, node] - most[v, node], 0)
        margin = math.ceil(leader.margin + leader.margin_share * so_far - ROUNDING_SLACK)
        _meet(fleet, gaps, a, b, least_lead, most_lead, margin)
        if node == FROM_ENTRY:
            low = most_lead - leader.entry_gap + 1 if leader.overtaking else 0
            _forbid(gaps, a, b, low, least_lead + leader.entry_gap - 1)


@helper
def _add_rows(fleet: Fleet, gaps: Gaps, has_kind: Flags, rows: Ints, are_bars: bool) -> None:
    for row in range(len(rows)):
        u, v, first, second = (
            fleet.streams[rows[row, 0]],
            fleet.streams[rows[row, 1]],
            rows[row, 2],
            rows[row, 3],
        )
        for a in range(u.first_kind, u.end_kind):
            for b in range(v.first_kind, v.end_kind if has_kind[a] else 0):
                if has_kind[b] and are_bars:
                    _forbid(gaps, a, b, first, second)
                    _forbid(gaps, b, a, -second, -first)
                elif has_kind[b]:
                    _meet(fleet, gaps, a, b, first, first, second)
                    if u.overtaking:
                        _meet(fleet, gaps, b, a, -first, -first, second)


@helper
def _add_orders(fleet: Fleet, approaches: Approaches, task: Task, place_of: Ints) -> bool:
    """False if one cannot be kept."""
    for row in range(len(fleet.orders)):
        order = fleet.orders[row]
        if place_of[order.first] < 0 or place_of[order.second] < 0:
            continue
        first, second = task.lineup.places[place_of[order.first]], task.lineup.places[place_of[order.second]]
        u, v, steps = fleet.kind_stream[first.kind], fleet.kind_stream[second.kind], int64(order.steps)
        if order.at_entry and (u != v or not fleet.streams[u].has_one_profile):
            steps += approaches.least[v, FROM_ENTRY] - approaches.most[u, FROM_ENTRY]
            steps = steps if fleet.streams[u].overtaking else max(steps, 1)
        if second.last - first.first < steps or (order.first == order.second and steps > 0):
            return False
        _forbid(task.gaps, first.kind, second.kind, 0, steps - 1)
        _forbid(task.gaps, second.kind, first.kind, 1 - steps, first.last - second.first)
    return True


@helper
def _end_of_reach(lineup: Lineup, place: int, time: int) -> int:
    """The next place whose flight cannot land by this time."""
    while place < lineup.sizes.places and lineup.places[place].first <= time:
        place += 1
    return place


@helper
def _survey_neighbours(gaps: Gaps, lineup: Lineup, kinds: Ints) -> None:
    """Fills in what each flight can do to those near it, and the run of places that holds them all."""
    places, sizes, reach = lineup.places, lineup.sizes, 0
    sizes.tracked, sizes.any_forbids = 0, False
    for a in range(sizes.kinds):
        for b in range(sizes.kinds):
            reach = max(reach, gaps.clear[kinds[a], kinds[b]])
    for place in range(sizes.places):
        places[place].gap_before, places[place].clear_after, places[place].forbids = reach, 1, False
    for place in range(sizes.places):
        latest = places[place].last
        end = _end_of_reach(lineup, place, latest + reach)
        for later in range(place + 1, end):
            latest, leader, follower = max(latest, places[later].last), places[place], places[later]
            for _ in range(2):
                least, clear = gaps.least[leader.kind, follower.kind], gaps.clear[leader.kind, follower.kind]
                follower.gap_before = min(follower.gap_before, least)
                if follower.first < leader.last + clear:
                    leader.clear_after = max(leader.clear_after, clear)
                    leader.forbids |= least < clear
                leader, follower = follower, leader
        if places[place].forbids:  # a state may track it until all within its reach have landed
            end, sizes.any_forbids = _end_of_reach(lineup, end, latest + reach), True
        sizes.tracked = max(sizes.tracked, end - place)


@helper
def _alike_to_others(gaps: Gaps, lineup: Lineup, urgent: int, other: int, start: int) -> bool:
    """Whether the two stand under the same rules towards all that can land near both, from `start` on."""
    a, b, least, clear = lineup.places[urgent].kind, lineup.places[other].kind, gaps.least, gaps.clear
    if a == b:
        return True
    if clear[a, b] > least[b, a]:
        return False
    for place in range(lineup.sizes.places):
        third = lineup.places[place]
        c = third.kind
        same_ahead = least[a, c] == clear[b, c] and least[b, c] == clear[a, c]
        same_behind = least[c, a] == clear[c, b] and least[c, b] == clear[c, a]
        if not (same_ahead and same_behind) and place != urgent and place != other:
            long_before = third.last + max(clear[c, a], clear[c, b]) <= start
            long_after = lineup.places[urgent].last + max(clear[a, c], clear[b, c]) <= third.first
            if not (long_before or long_after):
                return False
    return True


@helper
def _exchange_from(task: Task, urgent: int, other: int) -> int:
    """From when on landing the other before the urgent one is no better than the two exchanged."""
    one, two = task.lineup.places[urgent], task.lineup.places[other]
    if one.last <= two.first:
        return 0
    start, least_later = max(one.first, two.first), math.inf
    if not _alike_to_others(task.gaps, task.lineup, urgent, other, start):
        return NEVER
    for time in range(one.last, start - 1, -1):
        i, j = (one.flight, time - task.origin[one.flight]), (two.flight, time - task.origin[two.flight])
        if task.open_times[i] != task.open_times[j]:
            return time + 1
        if task.open_times[i]:
            dearer = task.costs[i] - task.costs[j]
            if dearer > least_later + COST_NOISE:
                return time + 1
            least_later = min(least_later, dearer)
    return 0


@helper
def _note_cheapest_times(task: Task, place: int) -> None:
    own, least = task.lineup.places[place], math.inf
    cheapest = int64(own.last)
    for time in range(own.last, own.first - 1, -1):
        cell = own.flight, time - task.origin[own.flight]
        if task.open_times[cell] and task.costs[cell] <= least:
            cheapest, least = time, task.costs[cell]
        task.lineup.cheapest[place, time - own.first] = cheapest


@kernel
def derive_gaps(fleet: Fleet, question: Question, flights: Ints, present: Presence, task: Task) -> bool:
    """Fills in the task for these flights alone; False if one has no open time, or cannot keep its order."""
    gaps, lineup = task.gaps, task.lineup
    if not _line_up(fleet, task, flights):
        return False
    _note_who_is_present(lineup, present)
    for a in range(lineup.sizes.kinds):
        for b in range(lineup.sizes.kinds):
            _gaps_on_any_tree(fleet, question.approaches, gaps, present.kinds[a], present.kinds[b])
    for are_bars in range(2):
        _add_rows(
            fleet, gaps, present.has_kind, question.bars if are_bars else question.meetings, are_bars == 1
        )
    if not _add_orders(fleet, question.approaches, task, present.place_of):
        return False
    _survey_neighbours(gaps, lineup, present.kinds)
    for place in range(len(flights)):
        _note_cheapest_times(task, place)
        lineup.precedes_from[place, place] = NEVER
        for later in range(place + 1, min(place + lineup.sizes.tracked, len(flights))):
            in_order = lineup.places[place].last <= lineup.places[later].last
            urgent, other = (place, later) if in_order else (later, place)
            lineup.precedes_from[urgent, other] = _exchange_from(task, urgent, other)
            lineup.precedes_from[other, urgent] = NEVER
    return True
