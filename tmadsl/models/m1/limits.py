"""M1's rows that keep each route within its entry's limits. M2 needs none: it lists only legal routes.

An edge that is closed to an entry, turns too sharply off its heading or ends at a runway that it may not take
has no variable, and so needs no row.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from tmadsl.ir import Edge, Node
from tmadsl.models.algebra import Rows, Sum, at_most, equal, total
from tmadsl.models.draft import Owner
from tmadsl.models.m1.variables import M1
from tmadsl.models.m1.walks import Step, WalkToGo
from tmadsl.rules.primitives import SLACK


def passes_via(m: M1) -> Iterator[Rows]:
    """A route has an edge into each node that it must pass."""
    for owner, limits in m.limits.items():
        for node in sorted({node for via in limits.via for node in via} - {m.start_of(owner)}):
            yield equal(m.taken(owner, m.graph.edges_in.get(node, ())), 1, **m.at(owner, node=node))


def via_in_order(m: M1) -> Iterator[Rows]:
    """Rank rises along a route, so a later node of a `via` has a higher one."""
    for owner, limits in m.limits.items():
        for via in limits.via:
            for one, other in pairwise(node for node, _ in groupby(via)):
                sooner, later = (m.rank.total([(owner, node)]) for node in (one, other))
                yield at_most(sooner + 1, later, **m.at(owner, node=one, other_node=other))


def long_last_run(m: M1) -> Iterator[Rows]:
    """A route that lands by an edge takes enough edges in line before it."""
    for owner, limits in m.limits.items():
        for edge in m.landing_edges(m.edges_of[owner]):
            yield from _run(m, owner, edge, m.uses(owner, edge), limits.last_run_nm, m.graph.predecessors)


def long_legs(m: M1) -> Iterator[Rows]:
    """A route that turns onto an edge goes on in line for long enough, or until it lands."""
    for owner, limits in m.limits.items():
        for edge in m.edges_of[owner] if limits.leg_nm else ():
            if edge[0] != m.start_of(owner):
                turns = m.uses(owner, edge) - m.taken(owner, _in_line(m, owner, edge, m.graph.predecessors))
                yield from _run(m, owner, edge, turns, limits.leg_nm, m.graph.successors)


def not_too_long(m: M1) -> Iterator[Rows]:
    """A route is no longer, in NM, than its entry's limits and the detour allow."""
    for owner, limits in m.limits.items():
        if (most := limits.longest_nm) < math.inf:
            longest = max((nm for nm in _lengths(m, most) if nm <= most + SLACK), default=0.0)
            yield at_most(_length(m, owner), longest + SLACK, **m.at(owner))


def not_too_short(m: M1) -> Iterator[Rows]:
    """Nor is it shorter than they ask."""
    for owner, limits in m.limits.items():
        if limits.shortest_nm:
            yield at_most(-_length(m, owner), SLACK - _at_least(m, limits.shortest_nm), **m.at(owner))


def long_enough_to_descend(m: M1) -> Iterator[Rows]:
    """A route is as long as the descent to its runway takes."""
    for owner, limits in m.limits.items():
        if least := {runway: _at_least(m, nm) for runway, nm in limits.shortest_to.items()}:
            needed = total(
                nm * m.taken(owner, m.graph.edges_in.get(runway, ())) for runway, nm in least.items()
            )
            yield at_most(needed, _length(m, owner) + SLACK, **m.at(owner))


def distance_to_go_on_route(m: M1) -> Iterator[Rows]:
    """A route takes each edge with some distance to go. One that a band closes has no w, nor any z."""
    steps: dict[tuple[Owner, Edge], list[tuple[Owner, Step]]] = defaultdict(list)
    for owner, step in m.w.labels:
        steps[owner, step.edge].append((owner, step))
    for owner in m.unflown:
        for edge in m.edges_of[owner]:
            yield equal(m.w.total(steps[owner, edge]), m.x_ep[owner, edge], **m.at(owner, edge=edge))


def distance_to_go_continues(m: M1) -> Iterator[Rows]:
    """A route leaves a node with the distance to go that it came with."""
    balance: dict[tuple[Owner, Node, WalkToGo], Sum] = defaultdict(Sum)
    for owner, step in m.w.labels:
        balance[owner, step.edge[0], step.before] -= m.w[owner, step]
        balance[owner, step.edge[1], step.after] += m.w[owner, step]
    for (owner, node, left), net in balance.items():
        if left.edges and node != m.start_of(owner):
            yield equal(net, 0, **m.at(owner, node=node, to_go=round(left.nm, 3)))


def _run(
    m: M1, owner: Owner, edge: Edge, starts: Sum, least_nm: float, onward: Mapping[Edge, Sequence[Edge]]
) -> Iterator[Rows]:
    """If `starts` is 1, a run goes on from the edge for so long. Where it can fork, each branch has rows."""
    runs = [(edge, starts, m.graph.nm[edge], 1)]
    while runs:
        last, taken, nm, place = runs.pop()
        if nm < least_nm - SLACK and not (onward is m.graph.successors and last[1] in m.runways):
            ahead = _in_line(m, owner, last, onward)
            yield at_most(taken, m.taken(owner, ahead), **m.at(owner, edge=edge, place=place))
            for other in ahead:
                along = taken + m.uses(owner, other) - 1 if ahead[1:] else taken
                runs.append((other, along, nm + m.graph.nm[other], place + 1))


def _in_line(m: M1, owner: Owner, edge: Edge, onward: Mapping[Edge, Sequence[Edge]]) -> list[Edge]:
    return [
        other for other in onward[edge] if (owner, other) in m.x_ep.labels and m.graph.in_line(edge, other)
    ]


def _length(m: M1, owner: Owner) -> Sum:
    return total(m.graph.nm[edge] * m.x_ep[owner, edge] for edge in m.edges_of[owner])


def _at_least(m: M1, least: float) -> float:
    return min((nm for nm in _lengths(m, least) if nm >= least - SLACK), default=2 * least)


def _lengths(m: M1, limit: float) -> Iterator[float]:
    """All that a grid's routes can have. A limit moved onto one leaves no near miss for a solver to allow.

    Those of a network are too many to know, so there the limit stays.
    """
    if m.problem.airspace.is_network:
        yield limit
        return
    for straight in range(m.max_edges + 1):
        for diagonal in range(m.max_edges + 1 - straight):
            yield m.problem.airspace.spacing_nm * (straight + diagonal * math.sqrt(2))


FAMILIES = (
    passes_via,
    via_in_order,
    long_last_run,
    long_legs,
    not_too_long,
    not_too_short,
    long_enough_to_descend,
    distance_to_go_on_route,
    distance_to_go_continues,
)
