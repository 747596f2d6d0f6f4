"""Kernel: turns what routes share into rules between landings, for the forward pass.

A *stream* is the flights of one entry and profile, and a *kind* those of one stream and wake.
A *meeting* (u, v, lead) is a node that two streams both pass, v with `lead` more steps to go than u.
"""

from typing import NamedTuple

from tmadsl.search.jit import Bytes, Flags, Floats, Ints, helper, kernel

NEVER = 1 << 30


class Fleet(NamedTuple):
    """What holds for a whole period."""

    kind: Ints  # by flight
    origin: Ints  # by flight: the landing time of column 0 in `open_times`
    kind_stream: Ints
    kind_separation: Ints  # [leader's kind, follower's kind]
    overtaking: bool


class Costs(NamedTuple):
    """By flight. To ask only whether a schedule exists, all are zero."""

    target: Ints
    early: Floats
    late: Floats


class Rules(NamedTuple):
    """Flights stand at *places*, sorted by their first open time."""

    flight: Ints  # by place
    first: Ints  # by flight, and NEVER for one that is left out
    last: Ints
    lead: Ints  # [stream, stream]: the greatest lead at any meeting
    gap: Ints  # [kind, kind]: the least time from one landing to the next
    clear: Ints  # [kind, kind]: from here on every time is allowed; above `gap` only with overtaking
    barred: Bytes  # [kind, kind, time between the landings], with overtaking
    gap_before: Ints  # by place: the least gap behind any flight
    clear_after: Ints  # by place: the greatest `clear` towards any flight within reach
    has_holes: Flags  # by place: landing it later may open a time for another
    precedes: Flags  # [place, later place]
    by_deadline: Ints  # places, sorted by their last open time
    size: Ints  # the number of places, and the band: how many of them one state must cover


@helper
def _find_windows(fleet: Fleet, open_times: Flags, included: Flags, rules: Rules) -> bool:
    for flight in range(len(included)):
        rules.first[flight] = rules.last[flight] = NEVER
        if included[flight]:
            low, high = 0, open_times.shape[1] - 1
            while low <= high and not open_times[flight, low]:
                low += 1
            if low > high:
                return False
            while not open_times[flight, high]:
                high -= 1
            rules.first[flight], rules.last[flight] = fleet.origin[flight] + low, fleet.origin[flight] + high
    return True


@helper
def _sort_places(rules: Rules, costs: Costs) -> None:
    """By insertion, as the last call's order is nearly right."""
    count = 0
    for end in range(len(rules.flight)):
        flight, place = rules.flight[end], end
        key = (rules.first[flight], rules.last[flight], costs.target[flight], flight)
        while place > 0:
            other = rules.flight[place - 1]
            if (rules.first[other], rules.last[other], costs.target[other], other) < key:
                break
            rules.flight[place] = other
            place -= 1
        rules.flight[place] = flight
        count += rules.first[flight] < NEVER
    rules.size[0] = count
    for end in range(count):
        rank = end
        while (
            rank > 0 and rules.last[rules.flight[rules.by_deadline[rank - 1]]] > rules.last[rules.flight[end]]
        ):
            rules.by_deadline[rank] = rules.by_deadline[rank - 1]
            rank -= 1
        rules.by_deadline[rank] = end


@helper
def _gaps_in_trail(fleet: Fleet, last_edge: Ints, meetings: Ints, rules: Rules) -> None:
    """Without overtaking, two flights keep their landing order at every node that they share."""
    for u in range(len(last_edge)):
        for v in range(len(last_edge)):
            rules.lead[u, v] = max(0, last_edge[v, 0] - last_edge[u, 1])
    for row in range(len(meetings)):
        u, v = meetings[row, 0], meetings[row, 1]
        rules.lead[u, v] = max(rules.lead[u, v], meetings[row, 2])
    for a in range(len(fleet.kind_stream)):
        for b in range(len(fleet.kind_stream)):
            lead = rules.lead[fleet.kind_stream[a], fleet.kind_stream[b]]
            rules.gap[a, b] = rules.clear[a, b] = fleet.kind_separation[a, b] + lead


@helper
def _bar(rules: Rules, a: int, b: int, low: int, high: int) -> None:
    for between in range(max(low, 0), high):
        rules.barred[a, b, between] = 1
    rules.clear[a, b] = max(rules.clear[a, b], high)


@helper
def _gaps_with_overtaking(fleet: Fleet, last_edge: Ints, meetings: Ints, rules: Rules) -> None:
    """Each meeting bars one stretch of times between the two landings."""
    kinds, separation = len(fleet.kind_stream), fleet.kind_separation
    for a in range(kinds):
        for b in range(kinds):
            for between in range(rules.clear[a, b]):
                rules.barred[a, b, between] = 0
            rules.clear[a, b] = 0
            _bar(rules, a, b, 0, separation[a, b])
            u, v = fleet.kind_stream[a], fleet.kind_stream[b]
            least, most = last_edge[v, 0] - last_edge[u, 1], last_edge[v, 1] - last_edge[u, 0]
            _bar(rules, a, b, most - separation[b, a] + 1, least + separation[a, b])
    for row in range(len(meetings)):
        lead = meetings[row, 2]
        for a in range(kinds):
            if fleet.kind_stream[a] == meetings[row, 0]:
                for b in range(kinds):
                    if fleet.kind_stream[b] == meetings[row, 1]:
                        _bar(rules, a, b, lead - separation[b, a] + 1, lead + separation[a, b])
                        _bar(rules, b, a, -lead - separation[a, b] + 1, separation[b, a] - lead)
    for a in range(kinds):
        for b in range(kinds):
            gap = 0
            while gap < rules.clear[a, b] and rules.barred[a, b, gap]:
                gap += 1
            rules.gap[a, b] = gap


@helper
def _end_of_reach(rules: Rules, place: int, time: int) -> int:
    """The next place whose flight cannot land by this time."""
    while place < rules.size[0] and rules.first[rules.flight[place]] <= time:
        place += 1
    return place


@helper
def _survey_neighbours(fleet: Fleet, rules: Rules) -> None:
    """Fills in what each flight can do to those near it, and the band that holds them all."""
    reach, band = 0, 1
    for a in range(len(fleet.kind_stream)):
        for b in range(len(fleet.kind_stream)):
            reach = max(reach, rules.clear[a, b])
    for place in range(rules.size[0]):
        rules.gap_before[place], rules.clear_after[place], rules.has_holes[place] = reach, 1, False
    for place in range(rules.size[0]):
        latest = rules.last[rules.flight[place]]
        end = _end_of_reach(rules, place, latest + reach)
        for later in range(place + 1, end):
            for leader in range(place, later + 1, later - place):
                follower = place + later - leader
                i, j = rules.flight[leader], rules.flight[follower]
                gap, clear = (
                    rules.gap[fleet.kind[i], fleet.kind[j]],
                    rules.clear[fleet.kind[i], fleet.kind[j]],
                )
                rules.gap_before[follower] = min(rules.gap_before[follower], gap)
                if rules.first[j] < rules.last[i] + clear:
                    rules.clear_after[leader] = max(rules.clear_after[leader], clear)
                    rules.has_holes[leader] |= gap < clear
            latest = max(latest, rules.last[rules.flight[later]])
        if rules.has_holes[place]:  # it may head the band until all within its reach have landed
            end = _end_of_reach(rules, end, latest + reach)
        band = max(band, end - place)
    rules.size[1] = band


@helper
def _alike_to_others(fleet: Fleet, rules: Rules, place: int, later: int) -> bool:
    """Whether the two flights stand under the same rules towards all that can land near both."""
    i, j = rules.flight[place], rules.flight[later]
    a, b = fleet.kind[i], fleet.kind[j]
    if a == b:
        return True
    if rules.clear[a, b] > rules.gap[b, a]:
        return False
    for other in range(rules.size[0]):
        k = rules.flight[other]
        c = fleet.kind[k]
        ahead = rules.last[k] + max(rules.clear[c, a], rules.clear[c, b]) <= rules.first[j]
        behind = rules.last[i] + max(rules.clear[a, c], rules.clear[b, c]) <= rules.first[k]
        if k == i or k == j or ahead or behind:
            continue
        if rules.gap[a, c] != rules.clear[b, c] or rules.gap[b, c] != rules.clear[a, c]:
            return False
        if rules.gap[c, a] != rules.clear[c, b] or rules.gap[c, b] != rules.clear[c, a]:
            return False
    return True


@helper
def _may_swap(fleet: Fleet, open_times: Flags, costs: Costs, rules: Rules, place: int, later: int) -> bool:
    """Whether a schedule that lands `later` first is no worse with the two times exchanged."""
    i, j = rules.flight[place], rules.flight[later]
    if rules.last[i] > rules.last[j] or costs.target[i] > costs.target[j]:
        return False
    if costs.early[i] != costs.early[j] or costs.late[i] != costs.late[j]:
        return False
    if not _alike_to_others(fleet, rules, place, later):
        return False
    for time in range(rules.first[j], rules.last[i] + 1):
        if open_times[i, time - fleet.origin[i]] != open_times[j, time - fleet.origin[j]]:
            return False
    return True


@kernel
def derive_rules(
    fleet: Fleet,
    open_times: Flags,
    included: Flags,
    last_edge: Ints,
    meetings: Ints,
    costs: Costs,
    rules: Rules,
) -> bool:
    """False if a flight has no open time. `last_edge` has each stream's least and most steps on that edge."""
    if not _find_windows(fleet, open_times, included, rules):
        return False
    _sort_places(rules, costs)
    if fleet.overtaking:
        _gaps_with_overtaking(fleet, last_edge, meetings, rules)
    else:
        _gaps_in_trail(fleet, last_edge, meetings, rules)
    _survey_neighbours(fleet, rules)
    for place in range(rules.size[0]):
        for later in range(place + 1, min(place + rules.size[1], rules.size[0])):
            apart = rules.last[rules.flight[place]] <= rules.first[rules.flight[later]]
            rules.precedes[place, later] = apart or _may_swap(fleet, open_times, costs, rules, place, later)
    return True
