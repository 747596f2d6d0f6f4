"""What every plan tells of its safety: its closest pair, and its least margin over the separation."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

from tmadsl.ir import Closest, Node
from tmadsl.ir.text import clock
from tmadsl.verifier.case import Case
from tmadsl.verifier.figures import agree
from tmadsl.verifier.movements import Flown, Kind
from tmadsl.verifier.violation import Violation

DECIMALS = 7
SAME_NM = 0.1  # as far as two flights move in the half second that a stated time may be rounded by


def closest_of(case: Case) -> Closest | None:
    if len(case.near(0)) < 2:
        return None
    from tmadsl.verifier.approaches import closest  # numpy takes time to load

    found = closest(case)
    if found is None:
        return None
    return Closest(round(found.nm, DECIMALS), (found.first.id, found.second.id), round(found.time, 3))


def least_margin_of(case: Case) -> float | None:
    """Looks further into the past only while an earlier flight could still have the least margin."""
    reach = 2 * case.gaps.longest + 3600
    flights = case.movements_near(reach)
    least = _least_margin(case, flights)
    if least + case.gaps.longest > reach / 2:
        everyone = case.movements_near(2 * least)
        least = _least_margin(case, everyone) if len(everyone) > len(flights) else least
    return None if least == math.inf else round(least, DECIMALS) + 0.0


def _least_margin(case: Case, flights: list[Flown]) -> float:
    """Of each kind, the one that passed a node last leaves the next one the least margin."""
    least = math.inf
    passing: dict[Node, list[tuple[float, Kind, bool]]] = defaultdict(list)
    for flight in flights:
        times = [flight.times[0] + since for since in flight.exact] if flight.exact else flight.times
        for node, time in zip(flight.route, times, strict=True):
            passing[node].append((time, flight.kind, not flight.origin))
    for events in passing.values():
        last: dict[tuple[Kind, bool], float] = {}
        for time, kind, own in sorted(events):
            for (leader, leader_is_own), earlier in last.items():
                if own or leader_is_own:
                    least = min(least, time - earlier - case.gaps.between(leader, kind))
            last[kind, own] = time
    return least


def margin_violations(case: Case) -> Iterator[Violation]:
    stated = case.plan.least_margin_s
    if stated is not None and not agree(stated, actual := least_margin_of(case)):
        truth = "no two flights share a node" if actual is None else f"is {actual:.10g}"
        yield Violation("figures", f"least_margin_s is stated as {stated:.10g}, but {truth}")
    if pair := case.plan.closest:
        found = closest_of(case)
        if not agree(pair.nm, found.nm if found else None):
            truth = f"is {found.nm:.10g} NM" if found else "no two flights are in the air together"
            yield Violation("figures", f"closest is stated as {pair.nm:.10g} NM, but {truth}")
        elif not _is_true(case, pair):
            who = " and ".join(pair.flights)
            message = f"closest names {who} at {clock(pair.time)}, but they are not {pair.nm:g} NM apart then"
            yield Violation("figures", message, pair.flights)


def _is_true(case: Case, pair: Closest) -> bool:
    """Any of several equally close pairs may be named, and a carried-over flight may share an id."""
    ones, others = (
        [f for f in case.near(0) if f.id == name and f.times[0] <= pair.time <= f.times[-1]]
        for name in pair.flights
    )
    places = [(_place(a, pair.time), _place(b, pair.time)) for a in ones for b in others if a is not b]
    return any(abs(case.airspace.spacing_nm * abs(a - b) - pair.nm) <= SAME_NM for a, b in places)


def _place(flight: Flown, time: float) -> complex:
    k = min(bisect_right(flight.times, time), len(flight.times) - 1)
    a, b = complex(*flight.route[k - 1]), complex(*flight.route[k])
    return a + (b - a) * (time - flight.times[k - 1]) / (flight.times[k] - flight.times[k - 1])
