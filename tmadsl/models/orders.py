"""The rows that put named flights in order, in both models."""

import math
from collections.abc import Iterator

import numpy as np

from tmadsl.models.algebra import Rows, at_most, equal
from tmadsl.models.draft import Draft
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import Arrival, ModelScenario
from tmadsl.models.tracks import Track


@per_scenario
def in_order(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """If the first flight of an order enters or lands at t or later, the second does not do so too soon."""
    arrivals = {arrival.flight.id: arrival for arrival in s.arrivals}
    for order in dict.fromkeys(s.rules.orders):
        first, second = (_track(m, arrivals[name], order.at) for name in (order.first, order.second))
        if first and second:
            t = first.steps[first.steps + order.steps > second.steps[0]]
            t = t[
                : np.searchsorted(t + order.steps, second.steps[-1] + 1) + 1
            ]  # later rows lie within the last
            both = first.since(t) + second.before(t + order.steps)
            yield at_most(both, 1, first=order.first, second=order.second, at=order.at, time=t)


@per_scenario
def in_order_with_landed(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """A flight lands after, or before, a flight of an earlier period."""
    for arrival in s.arrivals if s.rules.lands_after or s.rules.lands_before else ():
        first, last = s.closures.landing_steps(arrival.flight)
        if (first, last) != (-math.inf, math.inf) and (landing := _track(m, arrival, "landing")):
            t = landing.steps[(landing.steps < first) | (landing.steps > last)]
            yield equal(landing.at(t), 0, flight=arrival, time=t)


def _track(m: Draft, arrival: Arrival, at: str) -> Track | None:
    """None if the flight cannot get there."""
    nodes = [m.entries[arrival.flight.entry]] if at == "entry" else m.runways
    tracks = m.at_node(arrival.scenario)
    visits = [visit for node in nodes if node in tracks for visit in tracks[node].visits.get(arrival, ())]
    return Track({arrival: visits}) if visits else None


FAMILIES = (in_order, in_order_with_landed)
