"""The rows that keep flights apart, in both models. A row that no two flights can reach is left out."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations, permutations

from tmadsl.ir import Edge, Node
from tmadsl.models.algebra import Ints, Rows, Sum, at_most
from tmadsl.models.cliques import Clique, clique_rows, cover
from tmadsl.models.draft import Draft
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import ModelScenario
from tmadsl.models.tracks import Track, never_together


@per_scenario
def separation_cliques(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """Of (wake, time) pairs that all conflict with each other, at most one occurs at a node."""
    for node, track in _unlike_nodes(m, s):
        alone = frozenset(wake for wake, flights in track.by_wake.items() if len(flights.visits) == 1)
        for number, clique in enumerate(_cliques(tuple(s.least_gaps(track).items()), alone)):
            t, present = clique_rows(clique, track.by_wake)
            yield at_most(present, 1, node=node, clique=number, time=t)


@per_scenario
def separation_between_wakes(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """M1.32, M1.33, M2.12: once a leader is at a node, no flight of another wake follows within σ."""
    omega = _omega(s)
    for node, track in m.at_node(s).items():
        for (first, leaders), (second, followers) in permutations(track.by_wake.items(), 2):
            t, sigma = leaders.steps, s.timing.separation(first, second)
            t = t[followers.crowd(t, t + sigma) > 0]
            behind = followers.during(t, t + sigma)
            yield at_most(
                behind, omega * (1 - leaders.at(t)), node=node, leader=first, follower=second, time=t
            )


@per_scenario
def separation_within_wake(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """M2.13: once a flight is at a node, no other of its wake follows within σ."""
    return _behind_each_flight(m, s, lambda leader: (leader.steps, leader.at(leader.steps)))


@per_scenario
def separation_within_wake_by_profile(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """M1.34, M1.35: likewise, with a row for each of the leader's profiles and positions."""
    return _behind_each_flight(m, s, Track.one_by_one)


@per_scenario
def separation_of_one_wake(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """M2.17, M2.18: with one wake, a node sees at most one flight in any σ steps."""
    for node, track in m.at_node(s).items():
        (wake,) = track.by_wake
        t, sigma = track.steps, s.timing.separation(wake, wake)
        t = t[track.crowd(t, t + sigma) > 1]
        yield at_most(track.during(t, t + sigma), 1, node=node, time=t)


@per_scenario
def no_overtaking(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """Not in the paper: a fast flight that enters an edge after a slow one does not leave it first."""
    if s.problem.options.overtaking:
        return
    for edge, tracks in m.on_edge(s).items():
        for short, long in combinations(tracks, 2):
            if (gain := long.steps - short.steps) >= 2 * min(s.separations.values()):  # one at each end
                yield from _no_passing(m, s, edge, tracks[long], tracks[short], gain)


@per_scenario
def opposed_legs(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """M2.25 to M2.27 among new flights: two are never at once on one leg head on, or on legs that cross."""
    tracks = m.on_edge(s) if m.per_flight else {}  # a tree holds no such legs
    for edge, passings in tracks.items():
        for other in (other for other in (edge[::-1], *m.crossing(edge)) if edge < other and other in tracks):
            for own, leaders in passings.items():
                meanwhile = [(on, range(-its.steps, own.steps + 1)) for its, on in tracks[other].items()]
                for t, both in never_together(leaders, meanwhile, s.least_gap):
                    yield at_most(both, 1, edge=edge, steps=own.steps, other_edge=other, time=t)


@lru_cache(maxsize=256)
def _cliques(gaps: tuple[tuple[tuple[str, str], int], ...], alone: frozenset[str]) -> list[Clique[str]]:
    return cover(dict(gaps), alone)


def _no_passing(
    m: Draft, s: ModelScenario, edge: Edge, slower: Track, faster: Track, gain: int
) -> Iterator[Rows]:
    chasers = {arrival: faster.only(arrival) for arrival in faster.visits}
    for slow in m.polled(slower.visits):
        ahead = slower.only(slow)
        for fast, behind in chasers.items():
            # Entering sooner or later than this, the fast one breaks separation or stays behind.
            soonest = s.timing.separation(slow.flight.wake, fast.flight.wake)
            stop = gain - s.timing.separation(fast.flight.wake, slow.flight.wake) + 1
            if fast is not slow and soonest < stop:
                t = ahead.steps[behind.crowd(ahead.steps + soonest, ahead.steps + stop) > 0]
                both = ahead.at(t) + behind.during(t + soonest, t + stop)
                yield at_most(both, 1, edge=edge, slow=slow.flight.id, fast=fast.flight.id, time=t)


def _behind_each_flight(
    m: Draft, s: ModelScenario, presence: Callable[[Track], tuple[Ints, Sum]]
) -> Iterator[Rows]:
    omega = _omega(s)
    for node, track in m.at_node(s).items():
        for wake, flights in track.by_wake.items():
            sigma = s.timing.separation(wake, wake)
            for arrival in flights.visits:
                leader = flights.only(arrival)
                if (flights.crowd(leader.steps, leader.steps + sigma) > 1).any():
                    t, there = presence(leader)
                    others = flights.during(t, t + sigma) - leader.during(t, t + sigma)
                    yield at_most(others, omega * (1 - there), node=node, flight=arrival, time=t)


def _omega(s: ModelScenario) -> int:
    """The longest separation in steps. Flights are a step apart, so no more than that fit into it."""
    return max(s.separations.values(), default=1)


def _unlike_nodes(m: Draft, s: ModelScenario) -> Iterator[tuple[Node, Track]]:
    """Leaves out a node whose rows would repeat those of another."""
    by_rows = {
        (track.pattern(), *s.least_gaps(track).values()): (node, track)
        for node, track in m.polled(m.at_node(s).items())
    }
    return iter(by_rows.values())
