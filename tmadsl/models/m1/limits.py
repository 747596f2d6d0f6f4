"""M1's rows that keep each route within its entry's limits. M2 needs none: it lists only legal routes.

An edge that is closed to an entry, turns too sharply off its heading or ends at a runway that it may not take
has no variable, and so needs no row.
"""

import math
from collections.abc import Iterator
from itertools import groupby, pairwise

from tmadsl.airspace.grid import direction, edges_spanning
from tmadsl.ir import Edge
from tmadsl.models.algebra import Rows, Sum, at_most, equal, total
from tmadsl.models.m1.variables import M1
from tmadsl.models.straight import moved
from tmadsl.rules.primitives import SLACK


def passes_via(m: M1) -> Iterator[Rows]:
    """A route has an edge into each node that it must pass."""
    for entry, limits in m.space.limits.items():
        for node in sorted({node for via in limits.via for node in via} - {m.entries[entry]}):
            arriving = m.x_ep.total((entry, edge) for edge in m.graph.edges_in.get(node, ()))
            yield equal(arriving, 1, entry=entry, node=node)


def via_in_order(m: M1) -> Iterator[Rows]:
    """Rank rises along a route, so a later node of a `via` has a higher one."""
    for entry, limits in m.space.limits.items():
        for via in limits.via:
            for one, other in pairwise(node for node, _ in groupby(via)):
                sooner, later = (m.rank.total([(entry, node)]) for node in (one, other))
                yield at_most(sooner + 1, later, entry=entry, node=one, other_node=other)


def long_last_run(m: M1) -> Iterator[Rows]:
    """A route that lands by an edge takes enough edges in line before it."""
    for entry, limits in m.space.limits.items():
        for edge in (edge for edge in m.edges_of[entry] if edge[1] in m.runways):
            for back in range(1, _edges_in_run(m, edge, limits.last_run_nm)):
                before = moved(edge, -back)
                yield at_most(m.uses(entry, edge), m.uses(entry, before), entry=entry, edge=edge, place=back)
                if (entry, before) not in m.x_ep.labels:
                    break


def long_legs(m: M1) -> Iterator[Rows]:
    """A route that turns onto an edge goes on in line for enough edges, or until it lands."""
    for entry, limits in m.space.limits.items():
        for edge in (edge for edge in m.edges_of[entry] if edge[0] != m.entries[entry]):
            turns = m.uses(entry, edge) - m.uses(entry, moved(edge, -1))
            for ahead in range(1, _edges_in_run(m, edge, limits.leg_nm)):
                after = moved(edge, ahead)
                if after[0] in m.runways:
                    break
                yield at_most(turns, m.uses(entry, after), entry=entry, edge=edge, place=ahead)
                if (entry, after) not in m.x_ep.labels:
                    break


def not_too_long(m: M1) -> Iterator[Rows]:
    """A route is no longer, in NM, than its entry's limits and the detour allow."""
    for entry, limits in m.space.limits.items():
        if limits.longest_nm < math.inf:
            longest = max((nm for nm in _lengths(m) if nm <= limits.longest_nm + SLACK), default=0.0)
            yield at_most(_length(m, entry), longest + SLACK, entry=entry)


def not_too_short(m: M1) -> Iterator[Rows]:
    """Nor is it shorter than they ask."""
    for entry, limits in m.space.limits.items():
        if least := limits.shortest_nm:
            shortest = min((nm for nm in _lengths(m) if nm >= least - SLACK), default=2 * least)
            yield at_most(-_length(m, entry), SLACK - shortest, entry=entry)


def _edges_in_run(m: M1, edge: Edge, nm: float) -> int:
    return edges_spanning(nm, m.problem.airspace.spacing_nm)[direction(edge) % 2]


def _length(m: M1, entry: str) -> Sum:
    return total(m.length([edge]) * m.x_ep[entry, edge] for edge in m.edges_of[entry])


def _lengths(m: M1) -> Iterator[float]:
    """All that a route can have. A limit moved onto one leaves no near miss for a solver's tolerance."""
    for straight in range(m.max_edges + 1):
        for diagonal in range(m.max_edges + 1 - straight):
            yield m.problem.airspace.spacing_nm * (straight + diagonal * math.sqrt(2))


FAMILIES = (passes_via, via_in_order, long_last_run, long_legs, not_too_long, not_too_short)
