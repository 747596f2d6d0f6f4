"""The rows that give each departure a time, and keep it apart from all else on its runway, in both models."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from tmadsl.models.algebra import Rows, at_most, equal
from tmadsl.models.cliques import clique_rows, cover
from tmadsl.models.draft import Draft
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import ModelScenario
from tmadsl.models.tracks import Track, never_together


class Kind(NamedTuple):
    departs: bool
    wake: str


@per_scenario
def one_take_off(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """A departure takes off once, within its window."""
    for take_off in s.take_offs:
        yield equal(m.take_off[take_off], 1, departure=take_off)


@per_scenario
def closed_to_take_offs(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """None takes off while its runway is closed, or too near a carried-over flight or departure."""
    for take_off in s.take_offs:
        if len(t := np.setdiff1d(take_off.steps, s.closed_times.open_take_offs(take_off.flight))):
            track = Track({take_off: [(0, m.take_off.labels[take_off].start)]})
            yield equal(track.at(t), 0, departure=take_off, time=t)


@per_scenario
def runway_cliques(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """Of take-offs and landings that all conflict with each other, at most one occurs."""
    for runway, departures, arrivals in _mixed_runways(m, s):
        tracks = {Kind(True, wake): track for wake, track in departures.by_wake.items()}
        tracks |= {Kind(False, wake): track for wake, track in arrivals.by_wake.items()}
        gaps = {
            (a, b): _gap(s, a, b, tracks[a].least_flown + tracks[b].least_flown)
            for a, b in product(tracks, repeat=2)
        }
        alone = {kind for kind, track in tracks.items() if len(track.visits) == 1}
        cliques = (clique for clique in cover(gaps, alone) if any(kind.departs for kind in clique))
        for number, clique in enumerate(cliques):
            t, present = clique_rows(clique, tracks)
            yield at_most(present, 1, runway=runway, clique=number, time=t)


@per_scenario
def take_off_margins(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """A speed error widens the gaps around a landing, the more the longer its flight has flown.

    The cliques hold the least margin of each wake already, so only the rest is left.
    """
    for runway, departures, arrivals in _mixed_runways(m, s) if s.rules.margin_share else ():
        width = min(
            s.timing.departure_after_departure(*pair) for pair in product(departures.by_wake, repeat=2)
        )
        for (wake, flown), landings in arrivals.by_wake_and_flown.items():
            lands, least, barred = Kind(False, wake), arrivals.by_wake[wake].least_flown, []
            for other, track in departures.by_wake.items():
                after = [_gap(s, lands, Kind(True, other), steps) for steps in (least, flown)]
                before = [1 - _gap(s, Kind(True, other), lands, steps) for steps in (flown, least)]
                barred += [(track, range(*after)), (track, range(*before))]
            for t, both in never_together(landings, barred, width):
                yield at_most(both, 1, runway=runway, wake=wake, time=t)


def _mixed_runways(m: Draft, s: ModelScenario) -> Iterator[tuple[str, Track, Track]]:
    """Each that has departures: its name, and the take-offs and landings there."""
    for runway in s.problem.airspace.runways:
        if own := [each for each in s.take_offs if each.flight.runway == runway.name and each.window]:
            departures = Track({each: [(0, m.take_off.labels[each].start)] for each in own})
            yield runway.name, departures, m.at_node(s).get(runway.node) or Track({})


def _gap(s: ModelScenario, leader: Kind, follower: Kind, flown: int) -> int:
    """With its margin, if the arrivals among the two have flown so many steps between them."""
    timing = s.timing
    if leader.departs == follower.departs:
        pair = leader.wake, follower.wake
        return timing.departure_after_departure(*pair) if leader.departs else s.gap(*pair, flown)
    table = timing.arrival_after_departure if leader.departs else timing.departure_after_arrival
    return table(leader.wake, follower.wake) + timing.up(timing.own_margin(flown * timing.step))


FAMILIES = (one_take_off, closed_to_take_offs, runway_cliques, take_off_margins)
