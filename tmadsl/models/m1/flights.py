"""M1's rows that move each flight from node to node.

The y and z of one flight all have one step per step of its window, so `each` pairs them in time.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

from tmadsl.ir import Edge, Node
from tmadsl.models.algebra import Rows, Sum, at_most, equal, total
from tmadsl.models.m1.positions import Move
from tmadsl.models.m1.variables import M1, Presence, Traversal
from tmadsl.models.scenario import Arrival
from tmadsl.models.tracks import Track, Visits


def node_in_tree(m: M1) -> Iterator[Rows]:
    """M1.24: a flight is only at nodes that the tree reaches."""
    for key in m.y.labels:
        if key.position.arriving:
            reached = m.x.total(m.graph.edges_in[key.position.node])
            yield at_most(m.y.each(key), reached, **m.y.coordinates(key))


def one_profile_at_node(m: M1) -> Iterator[Rows]:
    """M1.25: a flight has one profile at a node and time."""
    profiles: dict[tuple[Arrival, int, Node], Visits] = defaultdict(list)
    for (arrival, _, at), labels in m.y.labels.items():
        profiles[arrival, at.number, at.node] += [(at.offsets[0], labels.start)] if labels else []
    for (arrival, k, node), visits in profiles.items():
        if len(visits) > 1:
            track = Track({arrival: visits})
            yield at_most(track.at(track.steps), 1, flight=arrival, position=k, node=node, time=track.steps)


def edge_needs_route(m: M1) -> Iterator[Rows]:
    """M1.36: a flight takes only edges of its route."""
    for taken, _, on_route, at in _exits(m):
        yield at_most(taken, on_route, **at)


def edge_needs_presence(m: M1) -> Iterator[Rows]:
    """M1.37: a flight takes an edge only from where it is."""
    for taken, at_tail, _, at in _exits(m):
        yield at_most(taken, at_tail, **at)


def edge_follows_presence(m: M1) -> Iterator[Rows]:
    """M1.38: a flight at a node takes the route's edge from there."""
    for taken, at_tail, on_route, at in _exits(m):
        yield at_most(on_route - (1 - at_tail), taken, **at)


def arrives_by_edge(m: M1) -> Iterator[Rows]:
    """M1.39: a flight is at a node exactly when an edge has brought it there."""
    for key in m.y.labels:
        if moves := key.position.arriving:
            yield equal(_taking(m, key, moves), m.y.each(key), **m.y.coordinates(key))


def lands_as_profile_ends(m: M1) -> Iterator[Rows]:
    """A correction: a flight that enters with profile p reaches a runway as node p + 1."""
    landings: dict[tuple[Arrival, int], list[Presence]] = defaultdict(list)
    for key in m.y.labels:
        if not key.position.left.edges:
            landings[key.arrival, key.position.whole.edges].append(key)
    for arrival, p in m.psi.labels:
        landed, entered = m.y.total(landings[arrival, p]), m.y.total(m.entering(arrival, p))
        yield equal(landed, entered, flight=arrival, edges=p)


def leaves_by_edge(m: M1) -> Iterator[Rows]:
    """In place of M1.37 and M1.38: a flight leaves every node but its last by exactly one edge."""
    for key in m.y.labels:
        if key.position.left.edges:
            moves = chain(*key.position.leaving.values())
            yield equal(_taking(m, key, moves), m.y.each(key), **m.y.coordinates(key))


def flies_the_route(m: M1) -> Iterator[Rows]:
    """In place of M1.36: a flight takes each edge of its route once, and no other."""
    legs: dict[tuple[Arrival, Edge], list[Traversal]] = defaultdict(list)
    for leg in m.z.labels:
        legs[leg.arrival, leg.move.edge].append(leg)
    for arrival in m.arrivals:
        for edge in m.edges_of[owner := m.owner_of(arrival)]:
            yield equal(m.z.total(legs[arrival, edge]), m.x_ep[owner, edge], flight=arrival, edge=edge)


def _taking(m: M1, key: Presence, moves: Iterable[Move]) -> Sum:
    return total(m.z.each(Traversal(key.arrival, key.profile, move)) for move in moves)


def _exits(m: M1) -> Iterator[tuple[Sum, Sum, Sum, Mapping[str, object]]]:
    """For each edge out of each position: z, y, x^EP and the rows' coordinates.

    Just before a final, one edge can lead to several positions, and z is then their sum.
    """
    for key in m.y.labels:
        for edge, moves in key.position.leaving.items():
            at = m.z.coordinates(Traversal(key.arrival, key.profile, moves[0]))
            yield _taking(m, key, moves), m.y.each(key), m.x_ep[m.owner_of(key.arrival), edge], at
