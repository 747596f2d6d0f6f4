"""The rows that make the routes a tree, in both models. Docstrings name the paper's equations."""

from collections.abc import Iterator

from tmadsl.airspace.grid import crossing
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
    """M1.8 to M1.12, M2.3 to M2.7: a cell holds at most one diagonal, also beside the runway."""
    cells = {(min(a[0], b[0]), min(a[1], b[1])) for a, b in m.x.labels if crossing((a, b))}
    for x, y in sorted(cells):
        rising = (x, y), (x + 1, y + 1)
        yield at_most(m.x.total([rising, rising[::-1], *crossing(rising)]), 1, node=(x, y))


def routes_in_tree(m: Draft) -> Iterator[Rows]:
    """M1.13, and M2.9 summed over an entry's routes: the tree holds every edge that a route takes."""
    for entry, edges in m.edges_of.items():
        for edge in edges:
            yield at_most(m.uses(entry, edge), m.x[edge], entry=entry, edge=edge)


SHAPE = (in_degree, out_degree, one_landing_edge, no_crossing)
