"""The arrays in which the landing kernels work."""

import numpy as np

from tmadsl.search.control import reserve
from tmadsl.search.jit import Ints, Records, ints
from tmadsl.search.landing.departures import Departures
from tmadsl.search.landing.task import DEPARTING, ORDER, PLACE, SIZES, STREAM, Fleet, Gaps, Lineup
from tmadsl.search.traffic import Traffic


def fleet_of(traffic: Traffic, departures: Departures, origins: list[int], reach: int) -> Fleet:
    """`reach` covers the landing times of a question, and the greatest gap."""
    orders, wakes = _orders(traffic), traffic.problem.separation.wakes
    ordered = {*orders["first"].tolist(), *orders["second"].tolist()}
    streams = [*traffic.stream.tolist(), *departures.stream]
    own_wakes = [*(flight.wake for flight in traffic.flights), *departures.wakes]
    keys = [
        (stream, wakes.index(wake), number if number in ordered else -1)
        for number, (stream, wake) in enumerate(zip(streams, own_wakes, strict=True))
    ]
    kinds = {key: number for number, key in enumerate(sorted(set(keys)))}
    kind = np.array([kinds[key] for key in keys], np.int32)
    stream, wake, _ = np.array(list(kinds), np.int32).reshape(-1, 3).T.copy()
    scenario = ints(len(kinds))  # any will do, as those that share a stream share their separations
    scenario[kind] = [*traffic.scenario.tolist(), *departures.scenario]
    reserve(12 * len(kinds) ** 2)
    category = wake + len(wakes) * (stream >= len(traffic.streams))
    runways, timings = [r.node for r in traffic.problem.airspace.runways], [s.timing for s in traffic.streams]
    runway_gaps = [t.up(t.rules.node_gaps.get((a, b), 0)) for t in timings for a in runways for b in runways]
    return Fleet(
        kind=kind,
        origin=_without_lulls(origins, reach),
        orders=orders,
        kind_stream=stream,
        separation=np.array(traffic.separations)[scenario[:, None], category[:, None], category],
        streams=_streams(traffic, departures, stream),
        runway_gap=np.array(runway_gaps, np.int32).reshape(-1, len(runways), len(runways)),
    )


def _streams(traffic: Traffic, departures: Departures, kind_stream: Ints) -> Records:
    entries = traffic.problem.airspace.entries
    timings = [each.timing for each in traffic.streams]
    timings += [traffic.scenarios[number].timing for number, _ in departures.streams]
    streams = np.zeros(len(timings), STREAM)
    firsts = np.searchsorted(kind_stream, np.arange(len(timings) + 1))
    streams["first_kind"], streams["end_kind"], streams["entry"] = firsts[:-1], firsts[1:], DEPARTING
    streams["margin"] = [timing.margin(0) / timing.step for timing in timings]
    streams["margin_share"] = [timing.rules.margin_share for timing in timings]
    arriving = streams[: len(traffic.streams)]
    arriving["entry"], arriving["overtaking"] = traffic.stream_entry, traffic.overtaking
    arriving["has_one_profile"] = [not each.other_profiles for each in traffic.streams]
    arriving["entry_gap"] = [
        each.timing.up(each.timing.rules.node_gaps.get((entries[each.entry].node,) * 2, 0))
        for each in traffic.streams
    ]
    return streams


def _orders(traffic: Traffic) -> Records:
    number = {
        (s, f.id): n for n, (s, f) in enumerate(zip(traffic.scenario.tolist(), traffic.flights, strict=True))
    }
    rows = [
        (number[index, order.first], number[index, order.second], order.at == "entry", order.steps)
        for index, scenario in enumerate(traffic.scenarios)
        for order in scenario.timing.rules.orders
    ]
    return np.array(rows, ORDER)


def _without_lulls(origins: list[int], reach: int) -> Ints:
    """From 0, with no gap longer than `reach`: times stay small, however many days lie between flights."""
    distinct, place = np.unique(np.array(origins, np.int64), return_inverse=True)
    return np.cumsum(np.diff(distinct, prepend=distinct[:1]).clip(max=reach), dtype=np.int32)[place]


def empty_gaps(traffic: Traffic, fleet: Fleet, longest_gap: int) -> Gaps:
    kinds = len(fleet.kind_stream)
    may_forbid = traffic.overtaking.any() or (traffic.radius > 0).any()
    reserve(kinds**2 * longest_gap * int(traffic.overtaking.any()))  # other forbidden intervals are few
    forbidden = np.zeros((kinds, kinds, longest_gap + 1 if may_forbid else 1), np.uint8)
    return Gaps(ints(kinds, kinds), ints(kinds, kinds), forbidden)


def empty_lineup(places: int, width: int) -> Lineup:
    return Lineup(
        np.zeros(places, PLACE),
        np.zeros(1, SIZES)[0],
        ints(places),
        ints(places, places),
        ints(places, width),
    )
