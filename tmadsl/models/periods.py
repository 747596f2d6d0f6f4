"""The rows that tie a period to those before it, in both models."""

from collections.abc import Iterator, Sequence

import numpy as np

from tmadsl.geometry.carry_over import CarryOver
from tmadsl.ir import Edge
from tmadsl.models.algebra import Rows, at_most, equal, total
from tmadsl.models.draft import Draft
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import Scenario
from tmadsl.models.tracks import Track


def few_tree_changes(m: Draft) -> Iterator[Rows]:
    """M2.19 to M2.21, with x^Δ substituted out: the tree differs from the last in at most U edges."""
    old, limit = m.problem.previous_tree, m.problem.options.max_tree_changes
    if old is not None and isinstance(limit, int):
        dropped = len(old) - m.x.total(old)
        added = m.x.total(edge for edge in m.x.labels if edge not in old)
        yield at_most(dropped + added, limit)


def no_idle_edges(m: Draft) -> Iterator[Rows]:
    """M2.22: an old edge counts as kept only if a route takes it. `tight` asks that of every edge."""
    old: frozenset[Edge] = m.problem.previous_tree or frozenset()
    for edge in m.x.labels:
        if m.tight or edge in old:
            yield at_most(m.x[edge], total(m.uses(entry, edge) for entry in m.entries), edge=edge)


@per_scenario
def clear_of_fixed_at_nodes(m: Draft, s: Scenario) -> Iterator[Rows]:
    """M2.23, M2.24: a new flight keeps its separation from a carried-over one, ahead of it or behind."""
    fixed = CarryOver(s.timing)
    for node, track in m.at_node(s).items():
        if node in fixed.at_node:
            for wake, flights in track.by_wake.items():
                yield _absent(flights, fixed.barred_steps(node, wake), node=node, wake=wake)


@per_scenario
def clear_of_fixed_on_edges(m: Draft, s: Scenario) -> Iterator[Rows]:
    """M2.25 to M2.27: a new flight meets no carried-over one head on or across, nor swaps order with one."""
    if not s.problem.fixed:
        return
    fixed = CarryOver(s.timing)
    for edge, by_duration in m.on_edge(s).items():
        for duration, flights in by_duration.items():
            if barred := fixed.barred_entering(edge, duration):
                yield _absent(flights, barred, edge=edge, steps=duration)


def _absent(flights: Track, barred: Sequence[range], **coordinates: object) -> Rows:
    start, stop = np.array([(steps.start, steps.stop) for steps in barred]).T
    return equal(flights.during(start, stop), 0, **coordinates, time=start)


TREE = (few_tree_changes, no_idle_edges)
FLIGHTS = (clear_of_fixed_at_nodes, clear_of_fixed_on_edges)
