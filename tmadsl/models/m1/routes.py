"""M1's rows that draw a route from each entry and send the flights' flow along it."""

from collections.abc import Iterable, Iterator

from tmadsl.ir import Edge
from tmadsl.models.algebra import Rows, Sum, at_most, equal, total
from tmadsl.models.family import per_scenario
from tmadsl.models.m1.variables import M1
from tmadsl.models.scenario import ModelScenario


@per_scenario
def flow_balance(m: M1, s: ModelScenario) -> Iterator[Rows]:
    """M1.1: a unit of flow per flight runs from its entry to a runway. The runways share one row."""

    def flow(edges: Iterable[Edge]) -> Sum:
        return m.f.total((s, edge) for edge in edges)

    for node in m.inner_nodes:
        yield equal(flow(m.graph.edges_in[node]), flow(m.graph.edges_out[node]), node=node)
    yield equal(flow(m.landing_edges(m.x.labels)), len(s.arrivals), node=m.runways[0])
    for entry, node in m.entries.items():
        yield equal(-flow(m.graph.edges_out.get(node, ())), -len(s.arrivals_at[entry]), node=node)


@per_scenario
def flow_in_tree(m: M1, s: ModelScenario) -> Iterator[Rows]:
    """M1.2: flow runs only on the tree's edges."""
    for edge in m.x.labels:
        yield at_most(m.f[s, edge], len(s.arrivals) * m.x[edge], edge=edge)


@per_scenario
def flow_of_routes(m: M1, s: ModelScenario) -> Iterator[Rows]:
    """In place of M1.1 and M1.2: an edge's flow is the number of flights whose route takes it."""
    for edge in m.x.labels:
        flights = total(len(arrivals) * m.uses(entry, edge) for entry, arrivals in s.arrivals_at.items())
        yield equal(m.f[s, edge], flights, edge=edge)


def one_edge_from_entry(m: M1) -> Iterator[Rows]:
    """M1.6: the tree has one edge out of each entry."""
    for entry, node in m.entries.items():
        yield equal(m.x.total(m.graph.edges_out.get(node, ())), 1, entry=entry)


def gentle_turns(m: M1) -> Iterator[Rows]:
    """M1.7: an edge in the tree bars those that turn too sharply off it."""
    for edge, sharp in _sharp_turns(m, m.x.labels):
        yield at_most(len(sharp) * m.x[edge] + m.x.total(sharp), len(sharp), edge=edge)


def gentle_turn_cliques(m: M1) -> Iterator[Rows]:
    """In place of M1.7: the sharp turns all leave one node, so they bar each other too."""
    for edge, sharp in _sharp_turns(m, m.x.labels):
        yield at_most(m.x[edge] + m.x.total(sharp), 1, edge=edge)


def own_gentle_turns(m: M1) -> Iterator[Rows]:
    """Likewise for a flight's own route."""
    for owner, edges in m.edges_of.items():
        for edge, sharp in _sharp_turns(m, edges):
            yield at_most(m.taken(owner, [edge, *sharp]), 1, **m.at(owner, edge=edge))


def own_out_degree(m: M1) -> Iterator[Rows]:
    """M1.4 for a flight's own route: it passes no node twice."""
    for owner, nodes in m.nodes_of.items():
        for node in nodes:
            if len(m.x_ep.labels_of((owner, edge) for edge in m.graph.edges_out[node])) > 1:
                yield at_most(m.taken(owner, m.graph.edges_out[node]), 1, **m.at(owner, node=node))


def route_leaves_entry(m: M1) -> Iterator[Rows]:
    """M1.14: a route has one edge out of its entry."""
    for owner in m.owners:
        yield equal(m.taken(owner, m.graph.edges_out.get(m.start_of(owner), ())), 1, **m.at(owner))


def route_reaches_runway(m: M1) -> Iterator[Rows]:
    """M1.15: a route has one edge into a runway."""
    for owner, edges in m.edges_of.items():
        yield equal(m.taken(owner, m.landing_edges(edges)), 1, **m.at(owner))


def route_continues(m: M1) -> Iterator[Rows]:
    """M1.16: a route leaves every inner node that it enters."""
    for owner, nodes in m.nodes_of.items():
        for node in nodes:
            if node not in (m.start_of(owner), *m.runways):
                arriving, leaving = m.graph.edges_in[node], m.graph.edges_out[node]
                yield equal(m.taken(owner, arriving), m.taken(owner, leaving), **m.at(owner, node=node))


def route_length(m: M1) -> Iterator[Rows]:
    """M1.27: ℓ counts a route's edges."""
    for owner, edges in m.edges_of.items():
        yield equal(m.ell[owner], m.taken(owner, edges), **m.at(owner))


def length_limit(m: M1) -> Iterator[Rows]:
    """A correction: no profile limits the route of an entry without flights."""
    for owner, lengths in m.lengths.items():
        yield at_most(m.ell[owner], max(lengths, default=0), **m.at(owner))


def no_cycles(m: M1) -> Iterator[Rows]:
    """A correction: rank rises along a route. A flight rules out cycles, but a `via` needs ranks."""
    for owner in m.ranked:
        nodes = len(m.nodes_of[owner])
        for edge in m.edges_of[owner]:
            rise = m.rank[owner, edge[1]] - m.rank[owner, edge[0]]
            yield at_most(1 - nodes * (1 - m.x_ep[owner, edge]), rise, **m.at(owner, edge=edge))


def _sharp_turns(m: M1, edges: Iterable[Edge]) -> Iterator[tuple[Edge, list[Edge]]]:
    """The paper's Γ, among these edges."""
    among = dict.fromkeys(edges)
    for edge in among:
        onward = (other for other in m.graph.edges_out[edge[1]] if other in among)
        if sharp := [other for other in onward if not m.graph.may_follow(edge, other)]:
            yield edge, sharp
