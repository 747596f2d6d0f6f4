"""Kernel: turns what routes share into rules between landings, for the forward pass.

A *kind* is the flights of one stream and wake; a flight that must keep an order is a kind of its own.
A *meeting* (u, v, lead, margin) is a node that two streams both pass, v with `lead` more steps to go than u,
and where errors add `margin` to their separation. A *bar* (u, v, least, most) is a stretch of steps that may
not lie between a landing of u and one of v.
"""

import math
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.search.jit import Bytes, Flags, Floats, Ints, helper, kernel

NEVER = 1 << 30
COUNT, BAND, HOLES, KINDS = range(4)  # in `Rules.size`
RUNWAY, NEAR, FLOWN, MOST_FLOWN, TO_GO, MOST_TO_GO = range(6)  # in `Question.streams`; the last two recur


class Fleet(NamedTuple):
    """What holds on any routes."""

    kind: Ints  # by flight
    origin: Ints  # by flight: the landing time of column 0 in `open_times`
    orders: Ints  # rows: first flight, second flight, whether at the entry, steps between
    kind_stream: Ints
    separation: Ints  # [leader's kind, follower's kind]
    first_kind: Ints  # by stream, as are the rest; a stream's kinds are numbered in a row
    entry: Ints
    overtaking: Flags
    margin: Floats
    entry_gap: Ints
    runway_gap: Ints  # [stream, runway, runway]


class Question(NamedTuple):
    """Can all these flights land?"""

    open_times: Flags  # [flight, landing time from its origin]
    # Its runway, or a number of its entry's own while that is open; for how many steps before landing it is
    # too near to a flight on the runway; the least and the most steps in all; and likewise to go from each
    # node of the final, which all routes to the runway share.
    streams: Ints
    meetings: Ints
    bars: Ints


class Costs(NamedTuple):
    """By flight. To ask only whether a schedule exists, all are zero."""

    target: Ints  # landing costs nothing from here
    late_after: Ints  # to here, which is later only while the flight time is open
    early: Floats
    late: Floats

    def of(self, landing: Ints) -> Floats:
        late, early = (landing - self.late_after) * self.late, (self.target - landing) * self.early
        return np.asarray(np.maximum(late, early).clip(min=0))


class Gaps(NamedTuple):
    """[leader's kind, follower's kind]: the times that may lie between two landings."""

    least: Ints
    clear: Ints  # from here on, all may; above `least` only if there are *holes* between
    barred: Bytes  # by time, from `least` to `clear`
    is_present: Flags  # by kind: among the flights asked about
    present: Ints  # those kinds


class Rules(NamedTuple):
    """By *place*: the flights are sorted by their first open time."""

    flight: Ints
    kind: Ints
    first: Ints
    last: Ints
    gap_before: Ints  # the least gap behind any flight
    clear_after: Ints  # the greatest `clear` towards any flight within reach
    has_holes: Flags  # landing it later may open a time for another
    precedes: Flags  # [place, place]: the first lands first, whenever it can land as soon
    by_deadline: Ints  # the places, sorted by `last`
    place_of: Ints  # by flight, or -1
    size: Ints  # the places, the *band* of them that one state covers, whether any has holes, and the kinds


class Task(NamedTuple):
    """A question with its rules worked out."""

    origin: Ints
    gaps: Gaps
    rules: Rules
    costs: Costs
    open_times: Flags


@helper
def _add_place(rules: Rules, costs: Costs, flight: int, first: int, last: int) -> None:
    place = rules.size[COUNT]
    rules.size[COUNT] += 1
    while place > 0 and rules.first[place - 1] >= first:
        if rules.first[place - 1] == first:
            sooner = rules.last[place - 1] - last
            if sooner < 0 or (sooner == 0 and costs.target[rules.flight[place - 1]] <= costs.target[flight]):
                break
        rules.flight[place], rules.first[place] = rules.flight[place - 1], rules.first[place - 1]
        rules.last[place] = rules.last[place - 1]
        place -= 1
    rules.flight[place], rules.first[place], rules.last[place] = flight, first, last


@helper
def _assign_places(fleet: Fleet, open_times: Flags, flights: Ints, costs: Costs, rules: Rules) -> bool:
    """Sorts by insertion, as the flights come nearly in order."""
    rules.size[COUNT] = 0
    for flight in flights:
        low, high = 0, open_times.shape[1] - 1
        while low <= high and not open_times[flight, low]:
            low += 1
        if low > high:
            return False
        while not open_times[flight, high]:
            high -= 1
        _add_place(rules, costs, flight, fleet.origin[flight] + low, fleet.origin[flight] + high)
    for place in range(len(flights)):
        rules.kind[place], rank = fleet.kind[rules.flight[place]], place
        while rank > 0 and rules.last[rules.by_deadline[rank - 1]] > rules.last[place]:
            rules.by_deadline[rank] = rules.by_deadline[rank - 1]
            rank -= 1
        rules.by_deadline[rank] = place
    return True


@helper
def _note_who_is_present(gaps: Gaps, rules: Rules) -> None:
    rules.size[KINDS] = 0
    for flight in range(len(rules.place_of)):
        rules.place_of[flight] = -1
    for kind in range(len(gaps.is_present)):
        gaps.is_present[kind] = False
    for place in range(rules.size[COUNT]):
        rules.place_of[rules.flight[place]], kind = place, rules.kind[place]
        if not gaps.is_present[kind]:
            gaps.is_present[kind], gaps.present[rules.size[KINDS]] = True, kind
            rules.size[KINDS] += 1


@helper
def _bar(gaps: Gaps, a: int, b: int, low: int, high: int) -> None:
    """Kind b may not land from `low` to `high` steps after kind a."""
    least, clear = gaps.least[a, b] + 0, gaps.clear[a, b] + 0
    if high < max(low, least):
        return
    if low <= least:
        least = high + 1
        while least < clear and gaps.barred[a, b, least]:
            least += 1
        gaps.least[a, b] = least
    else:
        for between in range(min(clear, low), high + 1):
            gaps.barred[a, b, between] = between >= low
    gaps.clear[a, b] = max(clear, high + 1)


@helper
def _meet(fleet: Fleet, gaps: Gaps, a: int, b: int, least_lead: int, most_lead: int, margin: int) -> None:
    """Bars what is too close at a meeting, whichever of these leads it has.

    Without overtaking, two flights keep their landing order at every node that they share.
    """
    low = most_lead - fleet.separation[b, a] - margin + 1 if fleet.overtaking[fleet.kind_stream[a]] else 0
    _bar(gaps, a, b, low, least_lead + fleet.separation[a, b] + margin - 1)


@helper
def _margin(fleet: Fleet, stream: int, flown: int) -> int:
    return math.ceil(
        float(fleet.margin[stream, 0] + fleet.margin[stream, 1] * max(flown, 0)) - ROUNDING_SLACK
    )


@helper
def _gaps_on_any_tree(fleet: Fleet, streams: Ints, gaps: Gaps, a: int, b: int) -> None:
    u, v = fleet.kind_stream[a], fleet.kind_stream[b]
    gaps.least[a, b] = gaps.clear[a, b] = 0
    if streams[u, RUNWAY] != streams[v, RUNWAY]:
        if max(streams[u, RUNWAY], streams[v, RUNWAY]) < fleet.runway_gap.shape[1]:
            _bar(gaps, a, b, 0, fleet.runway_gap[u, streams[u, RUNWAY], streams[v, RUNWAY]] - 1)
        return
    flown, differ, together = streams[u, FLOWN] + streams[v, FLOWN], u != v, fleet.entry[u] == fleet.entry[v]
    _bar(gaps, a, b, 0, max(streams[v, NEAR], fleet.separation[a, b] + _margin(fleet, u, flown) - 1))
    for column in range(FLOWN if together else TO_GO, streams.shape[1], 2):
        least = differ * (streams[v, column] - streams[u, column + 1])
        most = differ * (streams[v, column + 1] - streams[u, column])
        _meet(
            fleet,
            gaps,
            a,
            b,
            least,
            most,
            _margin(fleet, u, flown - streams[u, column + 1] - streams[v, column + 1]),
        )
        if column == FLOWN:
            low = most - fleet.entry_gap[u] + 1 if fleet.overtaking[u] else 0
            _bar(gaps, a, b, low, least + fleet.entry_gap[u] - 1)


@helper
def _add_rows(fleet: Fleet, gaps: Gaps, rows: Ints, are_bars: bool) -> None:
    for row in range(len(rows)):
        u, v, first, second = rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3]
        for a in range(fleet.first_kind[u], fleet.first_kind[u + 1]):
            for b in range(fleet.first_kind[v], fleet.first_kind[v + 1] if gaps.is_present[a] else 0):
                if gaps.is_present[b] and are_bars:
                    _bar(gaps, a, b, first, second)
                    _bar(gaps, b, a, -second, -first)
                elif gaps.is_present[b]:
                    _meet(fleet, gaps, a, b, first, first, second)
                    if fleet.overtaking[u]:
                        _meet(fleet, gaps, b, a, -first, -first, second)


@helper
def _add_orders(fleet: Fleet, streams: Ints, gaps: Gaps, rules: Rules) -> bool:
    """False if one cannot be kept."""
    for row in range(len(fleet.orders)):
        i, j = rules.place_of[fleet.orders[row, 0]], rules.place_of[fleet.orders[row, 1]]
        if i < 0 or j < 0:
            continue
        a, b, steps = rules.kind[i], rules.kind[j], fleet.orders[row, 3] + 0
        u, v = fleet.kind_stream[a], fleet.kind_stream[b]
        if fleet.orders[row, 2] and u != v:
            steps += streams[v, FLOWN] - streams[u, MOST_FLOWN]
            steps = steps if fleet.overtaking[u] else max(steps, 1)
        if rules.last[j] - rules.first[i] < steps or (i == j and steps > 0):
            return False
        _bar(gaps, a, b, 0, steps - 1)
        _bar(gaps, b, a, 1 - steps, rules.last[i] - rules.first[j])
    return True


@helper
def _end_of_reach(rules: Rules, place: int, time: int) -> int:
    """The next place whose flight cannot land by this time."""
    while place < rules.size[COUNT] and rules.first[place] <= time:
        place += 1
    return place


@helper
def _note_pair(gaps: Gaps, rules: Rules, leader: int, follower: int) -> None:
    a, b = rules.kind[leader], rules.kind[follower]
    rules.gap_before[follower] = min(rules.gap_before[follower], gaps.least[a, b])
    if rules.first[follower] < rules.last[leader] + gaps.clear[a, b]:
        rules.clear_after[leader] = max(rules.clear_after[leader], gaps.clear[a, b])
        rules.has_holes[leader] |= gaps.least[a, b] < gaps.clear[a, b]


@helper
def _survey_neighbours(gaps: Gaps, rules: Rules) -> None:
    """Fills in what each flight can do to those near it, and the band that holds them all."""
    reach = rules.size[BAND] = rules.size[HOLES] = 0
    for a in gaps.present[: rules.size[KINDS]]:
        for b in gaps.present[: rules.size[KINDS]]:
            reach = max(reach, int(gaps.clear[a, b]))
    for place in range(rules.size[COUNT]):
        rules.gap_before[place], rules.clear_after[place], rules.has_holes[place] = reach, 1, False
    for place in range(rules.size[COUNT]):
        latest = rules.last[place]
        end = _end_of_reach(rules, place, latest + reach)
        for later in range(place + 1, end):
            _note_pair(gaps, rules, place, later)
            _note_pair(gaps, rules, later, place)
            latest = max(latest, rules.last[later])
        if rules.has_holes[place]:  # it may head the band until all within its reach have landed
            end, rules.size[HOLES] = _end_of_reach(rules, end, latest + reach), 1
        rules.size[BAND] = max(rules.size[BAND], end - place)


@helper
def _alike_to_others(gaps: Gaps, rules: Rules, urgent: int, other: int, start: int) -> bool:
    """Whether the two stand under the same rules towards all that can land near both, from `start` on."""
    a, b, least, clear = rules.kind[urgent], rules.kind[other], gaps.least, gaps.clear
    if a == b:
        return True
    if clear[a, b] > least[b, a]:
        return False
    for third in range(rules.size[COUNT]):
        c = rules.kind[third]
        same_ahead = least[a, c] == clear[b, c] and least[b, c] == clear[a, c]
        same_behind = least[c, a] == clear[c, b] and least[c, b] == clear[c, a]
        if not (same_ahead and same_behind) and third != urgent and third != other:
            long_before = rules.last[third] + max(clear[c, a], clear[c, b]) <= start
            long_after = rules.last[urgent] + max(clear[a, c], clear[b, c]) <= rules.first[third]
            if not (long_before or long_after):
                return False
    return True


@helper
def _may_swap(
    fleet: Fleet, open_times: Flags, costs: Costs, gaps: Gaps, rules: Rules, urgent: int, other: int
) -> bool:
    """Whether a schedule that lands the other before the urgent one is no worse with the two exchanged."""
    i, j, start = rules.flight[urgent], rules.flight[other], max(rules.first[urgent], rules.first[other])
    if rules.last[urgent] <= rules.first[other]:
        return True
    same_costs = costs.early[i] == costs.early[j] and costs.late[i] == costs.late[j]
    if not same_costs or costs.target[i] > costs.target[j] or costs.late_after[i] > costs.late_after[j]:
        return False
    if not _alike_to_others(gaps, rules, urgent, other, start):
        return False
    for time in range(start, rules.last[urgent] + 1):
        if open_times[i, time - fleet.origin[i]] != open_times[j, time - fleet.origin[j]]:
            return False
    return True


@kernel
def derive_rules(
    fleet: Fleet, question: Question, flights: Ints, costs: Costs, gaps: Gaps, rules: Rules
) -> bool:
    """For these flights alone; False if one has no open time, or cannot keep its order."""
    if not _assign_places(fleet, question.open_times, flights, costs, rules):
        return False
    _note_who_is_present(gaps, rules)
    for a in gaps.present[: rules.size[KINDS]]:
        for b in gaps.present[: rules.size[KINDS]]:
            _gaps_on_any_tree(fleet, question.streams, gaps, a, b)
    for are_bars in range(2):
        _add_rows(fleet, gaps, question.bars if are_bars else question.meetings, are_bars == 1)
    if not _add_orders(fleet, question.streams, gaps, rules):
        return False
    _survey_neighbours(gaps, rules)
    for place in range(len(flights)):
        for later in range(place + 1, min(place + rules.size[BAND], len(flights))):
            urgent, other = (place, later) if rules.last[place] <= rules.last[later] else (later, place)
            rules.precedes[urgent, other] = _may_swap(
                fleet, question.open_times, costs, gaps, rules, urgent, other
            )
            rules.precedes[other, urgent] = False
    return True
