"""The scheduler's own tables of conflicts say what the plain definitions say, pair by pair."""

from itertools import product

import numpy as np
import pytest

from tests.support.random_features import mix
from tmadsl.airspace.conflicts import Passage, barred_delays
from tmadsl.airspace.routes import route_space
from tmadsl.airspace.timing import Timing
from tmadsl.search.choices.capacity import occupancy_of
from tmadsl.search.choices.pieces import pieces_of
from tmadsl.search.choices.records import Orders, Ways
from tmadsl.search.choices.symmetry import waits_for


def barred_take_offs(timing, arrival, departure):
    """The steps from the arrival's entry to the take-off that break a separation."""
    if timing.problem.airspace.runway_named(departure.runway).node != arrival.route[-1]:
        return range(0)
    landing, margin = arrival.offsets[-1], timing.up(timing.own_margin(arrival.offsets[-1] * timing.step))
    return range(
        landing - margin - timing.arrival_after_departure(departure.wake, arrival.wake) + 1,
        landing + margin + timing.departure_after_arrival(arrival.wake, departure.wake),
    )


def barred_between_departures(timing, first, second):
    """The steps from the first's take-off to the second's that break their separation."""
    if first.runway != second.runway:
        return range(0)
    apart = timing.departure_after_departure
    return range(1 - apart(second.wake, first.wake), apart(first.wake, second.wake))


def flown(seed):
    (problem,) = mix(seed, "network", "per_flight", "profiles", "departures", maybe=("runways",))
    timing, space = Timing(problem), route_space(problem.airspace, problem.options)
    passages = {
        Passage(flight.wake, route, offsets): None
        for flight in problem.flights
        for route, profile in product(space.choices(flight.entry), flight.profiles)
        if (offsets := timing.offsets(profile, route))
    }
    return timing, list(passages)[:: 1 + len(passages) // 12]


def between_landings(pieces, first, second):
    def visits(passage):
        own = slice(*pieces.visits_begin[passage : passage + 2])
        return dict(zip(pieces.piece[own].tolist(), pieces.to_go[own].tolist(), strict=True))

    theirs = visits(second)
    return {
        delay + theirs[pieces.other[conflict]] - to_go
        for piece, to_go in visits(first).items()
        for conflict in range(*pieces.conflicts_begin[piece : piece + 2])
        if pieces.other[conflict] in theirs
        for delay in range(pieces.least[conflict], pieces.most[conflict] + 1)
    }


@pytest.mark.parametrize("seed", range(24))
def test_pieces_bar_the_same_delays_and_resources_no_others(seed):
    timing, arrivals = flown(seed)
    departures, airspace = timing.problem.departures, timing.problem.airspace
    passages = arrivals + [Passage(d.wake, (airspace.runway_named(d.runway).node,), (0,)) for d in departures]
    pieces = pieces_of(timing, passages)
    occupancy = occupancy_of(timing, passages, [{number} for number in range(len(passages))])
    for (i, first), (j, second) in product(enumerate(arrivals), repeat=2):
        longer = second.offsets[-1] - first.offsets[-1]
        barred = {delay + longer for delays in barred_delays(timing, first, second) for delay in delays}
        assert between_landings(pieces, i, j) == barred
        for u, v in product(range(*occupancy.begin[i : i + 2]), range(*occupancy.begin[j : j + 2])):
            level = occupancy.to_go[v] - occupancy.to_go[u]
            overlapping = range(level - occupancy.steps[v] + 1, level + occupancy.steps[u])
            assert occupancy.resource[u] != occupancy.resource[v] or barred.issuperset(overlapping)
    for j, departure in enumerate(departures, len(arrivals)):
        for i, arrival in enumerate(arrivals):
            barred = {delay - arrival.offsets[-1] for delay in barred_take_offs(timing, arrival, departure)}
            assert between_landings(pieces, i, j) == barred == {-d for d in between_landings(pieces, j, i)}
        for i, other in enumerate(departures, len(arrivals)):
            assert between_landings(pieces, i, j) == set(barred_between_departures(timing, other, departure))


@pytest.mark.parametrize(
    ("first", "second", "queues"),
    [
        ([0, 1, 2, 3], [0, 1, 2, 3], True),
        ([0, 1, 2, 3], [0, 5, 10, 15], False),  # the second is in the greater hurry
        ([0, 1, 2, 3, 4, 5], [0, 1, 2], False),  # the second's window ends sooner
        ([0, np.inf, 2, 3], [0, 1, 2, 3], False),  # only the second may take step 1
    ],
)
def test_two_queue_only_if_swapping_them_into_order_is_always_possible_and_free(first, second, queues):
    both, zeros, starts = np.arange(2), np.zeros(2, int), np.array([0, 1])
    stops, at = starts + np.array([len(first), len(second)]), np.array([0, len(first) - 1])
    ways = Ways(both, both, zeros, zeros, starts, stops, zeros, at, np.array(first + second, float))
    assert waits_for(ways, Orders(*np.zeros((4, 0), int))).tolist() == [-1, 0 if queues else -1]
