"""Kernel: turns what routes share into rules between landings, for the forward pass.

A *stream* is the flights of one entry and profile, and a *kind* those of one stream and wake.
A *meeting* (u, v, lead) is a node that two streams both pass, v with `lead` more steps to go than u.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.search.jit import Bytes, Flags, Floats, Ints, helper, kernel

NEVER = 1 << 30
COUNT, BAND = range(2)  # in `Rules.size`


class Fleet(NamedTuple):
    """What holds for a whole period."""

    kind: Ints  # by flight
    origin: Ints  # by flight: the landing time of column 0 in `open_times`
    kind_stream: Ints
    separation: Ints  # [leader's kind, follower's kind]
    overtaking: bool


class Question(NamedTuple):
    """Can all these flights land?"""

    open_times: Flags  # [flight, landing time from its origin]
    last_edge: Ints  # [stream]: the least and the most steps on the edge that all share
    meetings: Ints


class Costs(NamedTuple):
    """By flight. To ask only whether a schedule exists, all are zero."""

    target: Ints
    early: Floats
    late: Floats

    def of(self, landing: Ints) -> Floats:
        return np.maximum((landing - self.target) * self.late, (self.target - landing) * self.early)


class Gaps(NamedTuple):
    """[leader's kind, follower's kind]: the times that may lie between two landings."""

    least: Ints
    clear: Ints  # from here on, all may; above `least` only with overtaking, which leaves *holes* between
    barred: Bytes  # with overtaking, by time
    lead: Ints  # without, by streams: the greatest lead at any meeting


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
    size: Ints  # the number of places, and the *band*: how many of them one state must cover


class Task(NamedTuple):
    """A question with its rules worked out."""

    fleet: Fleet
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
def _gaps_in_trail(fleet: Fleet, question: Question, gaps: Gaps) -> None:
    """Without overtaking, two flights keep their landing order at every node that they share."""
    last_edge, meetings = question.last_edge, question.meetings
    for u in range(len(last_edge)):
        for v in range(len(last_edge)):
            gaps.lead[u, v] = max(0, last_edge[v, 0] - last_edge[u, 1])
    for row in range(len(meetings)):
        u, v = meetings[row, 0], meetings[row, 1]
        gaps.lead[u, v] = max(gaps.lead[u, v], meetings[row, 2])
    for a in range(len(fleet.kind_stream)):
        for b in range(len(fleet.kind_stream)):
            lead = gaps.lead[fleet.kind_stream[a], fleet.kind_stream[b]]
            gaps.least[a, b] = gaps.clear[a, b] = fleet.separation[a, b] + lead


@helper
def _bar(fleet: Fleet, gaps: Gaps, a: int, b: int, least_lead: int, most_lead: int) -> None:
    """Bars the times that are too close at a meeting, whichever of these leads it has."""
    end = least_lead + fleet.separation[a, b]
    for between in range(max(most_lead - fleet.separation[b, a] + 1, 0), end):
        gaps.barred[a, b, between] = 1
        gaps.clear[a, b] = max(gaps.clear[a, b], end)
    while gaps.barred[a, b, gaps.least[a, b]]:
        gaps.least[a, b] += 1


@helper
def _gaps_with_overtaking(fleet: Fleet, question: Question, gaps: Gaps) -> None:
    streams, last_edge, meetings = fleet.kind_stream, question.last_edge, question.meetings
    for a in range(len(streams)):
        for b in range(len(streams)):
            for between in range(gaps.clear[a, b]):
                gaps.barred[a, b, between] = 0
            gaps.least[a, b] = gaps.clear[a, b] = 0
            u, v = streams[a], streams[b]
            _bar(fleet, gaps, a, b, 0, 0)
            _bar(fleet, gaps, a, b, last_edge[v, 0] - last_edge[u, 1], last_edge[v, 1] - last_edge[u, 0])
    for row in range(len(meetings)):
        lead = meetings[row, 2]
        for a in range(len(streams)):
            if streams[a] == meetings[row, 0]:
                for b in range(len(streams)):
                    if streams[b] == meetings[row, 1]:
                        _bar(fleet, gaps, a, b, lead, lead)
                        _bar(fleet, gaps, b, a, -lead, -lead)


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
    reach = rules.size[BAND] = 0
    for clear in gaps.clear.flat:
        reach = max(reach, int(clear))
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
            end = _end_of_reach(rules, end, latest + reach)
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
    if not same_costs or costs.target[i] > costs.target[j]:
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
    """For these flights alone; False if one has no open time."""
    if not _assign_places(fleet, question.open_times, flights, costs, rules):
        return False
    if fleet.overtaking:
        _gaps_with_overtaking(fleet, question, gaps)
    else:
        _gaps_in_trail(fleet, question, gaps)
    _survey_neighbours(gaps, rules)
    for place in range(len(flights)):
        for later in range(place + 1, min(place + rules.size[BAND], len(flights))):
            urgent, other = (place, later) if rules.last[place] <= rules.last[later] else (later, place)
            rules.precedes[urgent, other] = _may_swap(
                fleet, question.open_times, costs, gaps, rules, urgent, other
            )
            rules.precedes[other, urgent] = False
    return True
