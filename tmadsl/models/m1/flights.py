"""M1's rows that move each flight from node to node.

The y and z of one flight and profile all have one step per step of its window, so `each` pairs them in time.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from tmadsl.ir import Edge, Node
from tmadsl.models.algebra import Rows, Sum, at_most, equal, total
from tmadsl.models.m1.variables import M1, Leg, Presence
from tmadsl.models.tracks import Arrival, Track, Visits


def node_in_tree(m: M1) -> Iterator[Rows]:
    """M1.24: a flight is only at nodes that the tree reaches."""
    for key in m.y.labels:
        if key[2] > 1:
            yield at_most(m.y.each(key), m.x.total(m.graph.edges_in[key[3]]), **_of_y(m, key))


def one_profile_at_node(m: M1) -> Iterator[Rows]:
    """M1.25: a flight has one profile at a node and time."""
    profiles: dict[tuple[Arrival, int, Node], Visits] = defaultdict(list)
    every = (visit for s in m.scenarios for visit in m.node_visits(s))
    for (arrival, _, k, node), (_, _, offset, labels) in zip(m.y.labels, every, strict=True):
        profiles[arrival, k, node].append((offset, labels.start))
    for (arrival, k, node), visits in profiles.items():
        if len(visits) > 1:
            track = Track({arrival: visits})
            yield at_most(track.at(track.steps), 1, flight=arrival, position=k, node=node, time=track.steps)


def edge_needs_route(m: M1) -> Iterator[Rows]:
    """M1.36: a flight takes only edges of its entry's route."""
    for leg in m.z.labels:
        yield at_most(m.z.each(leg), _on_route(m, leg), **_of_z(m, leg))


def edge_needs_presence(m: M1) -> Iterator[Rows]:
    """M1.37: a flight takes an edge only from where it is."""
    for leg in m.z.labels:
        yield at_most(m.z.each(leg), _at_tail(m, leg), **_of_z(m, leg))


def edge_follows_presence(m: M1) -> Iterator[Rows]:
    """M1.38: a flight at a node takes the route's edge from there."""
    for leg in m.z.labels:
        yield at_most(_on_route(m, leg) - (1 - _at_tail(m, leg)), m.z.each(leg), **_of_z(m, leg))


def arrives_by_edge(m: M1) -> Iterator[Rows]:
    """M1.39: a flight is at a node exactly when an edge has brought it there."""
    for key in m.y.labels:
        arrival, p, k, node = key
        if k > 1:
            yield equal(_taking(m, arrival, p, k - 1, m.graph.edges_in[node]), m.y.each(key), **_of_y(m, key))


def lands_as_profile_ends(m: M1) -> Iterator[Rows]:
    """A correction: a flight that enters with profile p reaches a runway as node p + 1."""
    for arrival, p in m.psi.labels:
        landed = m.y.total((arrival, p, p + 1, runway) for runway in m.runways)
        yield equal(landed, m.y[m.start(arrival, p)], flight=arrival, edges=p)


def leaves_by_edge(m: M1) -> Iterator[Rows]:
    """In place of M1.37 and M1.38: a flight leaves every node but its last by exactly one edge."""
    for key in m.y.labels:
        arrival, p, k, node = key
        if k <= p:
            yield equal(_taking(m, arrival, p, k, m.graph.edges_out[node]), m.y.each(key), **_of_y(m, key))


def flies_the_route(m: M1) -> Iterator[Rows]:
    """In place of M1.36: a flight takes each edge of its entry's route once, and no other."""
    legs: dict[tuple[Arrival, Edge], list[Leg]] = defaultdict(list)
    for leg in m.z.labels:
        legs[leg[0], leg[3]].append(leg)
    for arrival in m.arrivals:
        entry = arrival.flight.entry
        for edge in m.edges_of[entry]:
            yield equal(m.z.total(legs[arrival, edge]), m.x_ep[entry, edge], flight=arrival, edge=edge)


def _taking(m: M1, arrival: Arrival, p: int, k: int, edges: Iterable[Edge]) -> Sum:
    return total(m.z.each(leg) for edge in edges if (leg := (arrival, p, k, edge)) in m.z.labels)


def _on_route(m: M1, leg: Leg) -> Sum:
    return m.x_ep[leg[0].flight.entry, leg[3]]


def _at_tail(m: M1, leg: Leg) -> Sum:
    arrival, p, k, (tail, _) = leg
    return m.y.each((arrival, p, k, tail))


def _of_y(m: M1, key: Presence) -> dict[str, object]:
    return dict(zip(m.y.coordinates, key, strict=True), time=m.y.times(key))


def _of_z(m: M1, leg: Leg) -> dict[str, object]:
    return dict(zip(m.z.coordinates, leg, strict=True), time=m.z.times(leg))
