"""How near flights come to each other, as each moves evenly between its node times."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tmadsl.verifier.case import Case
from tmadsl.verifier.movements import Flown
from tmadsl.verifier.moves import EQUAL, nm_to_go

PAIRS_AT_ONCE = 50_000  # of legs


class ClosestApproach(NamedTuple):
    nm: float
    time: float
    first: Flown
    second: Flown


def closer_than(case: Case, nm: float) -> list[ClosestApproach]:
    """The closest point of each pair that comes this near, in order of time."""
    flights = case.near(0)
    nearest: dict[tuple[int, int], tuple[float, float]] = {}
    for rows in _measurements(case, flights):
        for apart, time, one, other in rows[:, rows[0] < nm].T.tolist():
            pair = int(one), int(other)
            nearest[pair] = min(nearest.get(pair, (math.inf, 0.0)), (apart, time))
    found = (ClosestApproach(*where, flights[one], flights[other]) for (one, other), where in nearest.items())
    return sorted(found, key=lambda approach: approach.time)


def closest(case: Case) -> ClosestApproach | None:
    """The earliest, of several that are equally near."""
    flights = case.near(0)
    least = [min(rows[:, rows[0] == rows[0].min()].T.tolist()) for rows in _measurements(case, flights)]
    if not least:
        return None
    nm, time, one, other = min(least)
    return ClosestApproach(nm, time, flights[int(one)], flights[int(other)])


def _measurements(case: Case, flights: Sequence[Flown]) -> Iterator[NDArray[np.float64]]:
    """In batches, a column for each two legs that are flown at once: NM, time and the flights' numbers."""
    if len(flights) < 2:
        return
    flight, start, end, place, velocity, final_to = _legs(case, flights)
    own = np.array([not each.origin for each in flights])[flight]
    for i, j in _overlapping(start, end):
        apart_on_final = (final_to[i] >= 0) & (final_to[j] >= 0) & (final_to[i] != final_to[j])
        counts = (flight[i] != flight[j]) & (own[i] | own[j]) & ~apart_on_final
        i, j = i[counts], j[counts]
        if len(i):
            offset = place[i] + velocity[i] * (start[j] - start[i]) - place[j]
            drift = velocity[i] - velocity[j]
            wait = -(offset * drift.conj()).real / np.maximum(np.abs(drift) ** 2, 1e-24)
            wait = np.clip(wait, 0, np.minimum(end[i], end[j]) - start[j])
            nm = np.round(case.airspace.spacing_nm * np.abs(offset + drift * wait), 9)
            pair = np.minimum(flight[i], flight[j]), np.maximum(flight[i], flight[j])
            yield np.array([nm, start[j] + wait, *pair])


class _Legs(NamedTuple):
    """Of all flights, in order of `start`. Places are complex numbers."""

    flight: NDArray[np.intp]
    start: NDArray[np.float64]
    end: NDArray[np.float64]
    place: NDArray[np.complex128]
    velocity: NDArray[np.complex128]
    final_to: NDArray[np.intp]  # the runway's number, and -1 before the final


def _legs(case: Case, flights: Sequence[Flown]) -> _Legs:
    runways = {runway.node: number for number, runway in enumerate(case.airspace.runways)}
    places, finals = {}, {}
    for route in {flight.route for flight in flights}:
        places[route], runway = [complex(*node) for node in route], runways.get(route[-1], -1)
        final = max(case.options.final_approach - EQUAL, EQUAL)
        finals[route] = [runway if nm < final else -1 for nm in (*nm_to_go(case.airspace, route)[1:], 0)]
    flight = np.repeat(np.arange(len(flights)), [len(each.route) for each in flights])
    time = np.array(list(chain.from_iterable(each.times for each in flights)), dtype=float)
    place = np.array(list(chain.from_iterable(places[each.route] for each in flights)))
    final_to = np.array(list(chain.from_iterable(finals[each.route] for each in flights)))
    k = np.flatnonzero(flight[:-1] == flight[1:])
    k = k[np.argsort(time[k], kind="stable")]
    velocity = (place[k + 1] - place[k]) / (time[k + 1] - time[k])
    return _Legs(flight[k], time[k], time[k + 1], place[k], velocity, final_to[k])


def _overlapping(
    start: NDArray[np.float64], end: NDArray[np.float64]
) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
    """Each leg, with every later one that starts before it ends or just then."""
    legs = np.arange(len(start))
    later = np.searchsorted(start, end, side="right") - legs - 1
    cuts = np.flatnonzero(np.diff(np.cumsum(later) // PAIRS_AT_ONCE)) + 1
    for batch in np.split(legs, cuts):
        counts = later[batch]
        i = np.repeat(batch, counts)
        yield i, i + 1 + np.arange(len(i)) - np.repeat(np.cumsum(counts) - counts, counts)
