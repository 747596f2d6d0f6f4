"""Edges in line with each other, and the finals that they form."""

from typing import NamedTuple

from tmadsl.airspace.finals import finals_of
from tmadsl.ir import Edge, Node
from tmadsl.models.algebra import Sum, total
from tmadsl.models.draft import Draft


def moved(edge: Edge, places: int) -> Edge:
    """The edge that lies this many further on in line."""
    (x1, y1), (x2, y2) = edge
    dx, dy = places * (x2 - x1), places * (y2 - y1)
    return (x1 + dx, y1 + dy), (x2 + dx, y2 + dy)


class Final(NamedTuple):
    runway: Node
    in_use: Sum | None  # at least 1 if flights on the edge are on final, else 0; None if they always are


def final_of(m: Draft, edge: Edge) -> Final | None:
    """The final that flights on this edge may be on.

    A route that lands in line with the edge takes the whole final, and routes that have met never part. So
    the landing edge tells for every flight.
    """
    line = [edge]
    while line[-1][1] not in m.runways:
        line.append(moved(line[-1], 1))
        if line[-1] not in m.x.labels:
            return None
    if (runway := finals_of(m.problem, (edge[0], *(head for _, head in line)))[0]) is None:
        return None
    if all(len(m.x.labels_of(m.graph.edges_out[tail])) == 1 for tail, _ in line[1:]):
        return Final(runway, None)
    landing = line[-1]
    return Final(runway, m.x[landing] if m.tight else total(m.uses(entry, landing) for entry in m.entries))
