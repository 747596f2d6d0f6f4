"""The arrays in which the landing kernels work."""

import numpy as np

from tmadsl.search.control import reserve
from tmadsl.search.jit import Ints, ints
from tmadsl.search.landing.rules import Fleet, Gaps, Rules
from tmadsl.search.traffic import Traffic


def fleet_of(traffic: Traffic, origins: list[int], reach: int) -> Fleet:
    """`reach` covers the landing times of a question, and the greatest gap."""
    orders = _orders(traffic)
    ordered, wakes = set(orders[:, :2].ravel().tolist()), traffic.problem.separation.wakes
    keys = [
        (stream, wakes.index(flight.wake), number if number in ordered else -1)
        for number, (stream, flight) in enumerate(zip(traffic.stream.tolist(), traffic.flights, strict=True))
    ]
    kinds = {key: number for number, key in enumerate(sorted(set(keys)))}
    kind = np.array([kinds[key] for key in keys], np.int32)
    stream, wake, _ = np.array(list(kinds), np.int32).reshape(-1, 3).T.copy()
    scenario = ints(len(kinds))  # any will do, as those that share a stream share their time step
    scenario[kind] = traffic.scenario
    reserve(12 * len(kinds) ** 2)
    airspace, timings = traffic.problem.airspace, [each.timing for each in traffic.streams]
    entries, runways = (
        [airspace.entries[e].node for e in traffic.stream_entry],
        [r.node for r in airspace.runways],
    )
    runway_gaps = [t.up(t.rules.node_gaps.get((a, b), 0)) for t in timings for a in runways for b in runways]
    entry_gaps = [
        t.up(t.rules.node_gaps.get((node, node), 0)) for t, node in zip(timings, entries, strict=True)
    ]
    return Fleet(
        kind=kind,
        origin=_without_lulls(origins, reach),
        orders=orders,
        kind_stream=stream,
        separation=np.array(traffic.separations)[scenario[:, None], wake[:, None], wake],
        first_kind=np.searchsorted(stream, np.arange(len(timings) + 1)).astype(np.int32),
        entry=traffic.stream_entry,
        overtaking=traffic.overtaking,
        margin=traffic.margin,
        entry_gap=np.array(entry_gaps, np.int32),
        runway_gap=np.array(runway_gaps, np.int32).reshape(-1, len(runways), len(runways)),
    )


def _orders(traffic: Traffic) -> Ints:
    number = {
        (s, f.id): n for n, (s, f) in enumerate(zip(traffic.scenario.tolist(), traffic.flights, strict=True))
    }
    rows = [
        (number[index, order.first], number[index, order.second], order.at == "entry", order.steps)
        for index, scenario in enumerate(traffic.scenarios)
        for order in scenario.timing.rules.orders
    ]
    return np.array(rows, np.int32).reshape(-1, 4)


def _without_lulls(origins: list[int], reach: int) -> Ints:
    """From 0, with no gap longer than `reach`: times stay small, however many days lie between flights."""
    distinct, place = np.unique(np.array(origins, np.int64), return_inverse=True)
    return np.cumsum(np.diff(distinct, prepend=distinct[:1]).clip(max=reach), dtype=np.int32)[place]


def empty_gaps(traffic: Traffic, fleet: Fleet, longest_gap: int) -> Gaps:
    kinds = len(fleet.kind_stream)
    may_have_holes = traffic.overtaking.any() or (traffic.radius > 0).any()
    reserve(kinds**2 * longest_gap * int(traffic.overtaking.any()))  # other holes are few
    barred = np.zeros((kinds, kinds, longest_gap + 1 if may_have_holes else 1), np.uint8)
    return Gaps(ints(kinds, kinds), ints(kinds, kinds), barred, np.zeros(kinds, np.bool_), ints(kinds))


def empty_rules(places: int, flights: int) -> Rules:
    return Rules(
        flight=ints(places),
        kind=ints(places),
        first=ints(places),
        last=ints(places),
        gap_before=ints(places),
        clear_after=ints(places),
        has_holes=np.zeros(places, np.bool_),
        precedes=np.zeros((places, places), np.bool_),
        by_deadline=ints(places),
        place_of=ints(flights),
        size=ints(4),
    )
