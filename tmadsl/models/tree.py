"""The rows that make the routes a tree, in both models. Docstrings name the paper's equations."""

from collections.abc import Iterator

from tmadsl.models.algebra import Rows, at_most, equal
from tmadsl.models.draft import Draft


def in_degree(m: Draft) -> Iterator[Rows]:
    """M1.3, M2.1: at most two routes merge at a node."""
    for node in m.inner_nodes:
        yield at_most(m.x.total(m.graph.edges_in[node]), 2, node=node)


def out_degree(m: Draft) -> Iterator[Rows]:
    """M1.4, M2.2: routes that have met never part."""
    for node in m.inner_nodes:
        yield at_most(m.x.total(m.graph.edges_out[node]), 1, node=node)


def one_landing_edge(m: Draft) -> Iterator[Rows]:
    """M1.5, which the printed M2 lacks. One of several runways may stay unused."""
    row = at_most if m.runways[1:] else equal
    for runway in m.runways:
        yield row(m.x.total(m.graph.edges_in.get(runway, ())), 1, node=runway)


def no_crossing(m: Draft) -> Iterator[Rows]:
    """M1.8 to M1.12, M2.3 to M2.7: a cell holds at most one diagonal, also beside the runway.

    On a network, the tree holds at most one of two legs that cross, in either direction.
    """
    pairs = {
        tuple(sorted((min(edge, edge[::-1]), min(other, other[::-1]))))
        for edge in m.polled(m.x.labels)
        for other in m.crossing(edge)
    }
    for one, other in sorted(pairs):
        if len(edges := [e for e in (one, one[::-1], other, other[::-1]) if e in m.x.labels]) > 1:
            at = {"edge": edges[0], "other_edge": edges[-1]} if m.names.of_nodes else {"node": one[0]}
            yield at_most(m.x.total(edges), 1, **at)


def routes_in_tree(m: Draft) -> Iterator[Rows]:
    """M1.13, and M2.9 summed over an entry's routes: the tree holds every edge that a route takes."""
    for entry, edges in m.edges_of.items():
        for edge in edges:
            yield at_most(m.uses(entry, edge), m.x[edge], entry=entry, edge=edge)


SHAPE = (in_degree, out_degree, one_landing_edge, no_crossing)
