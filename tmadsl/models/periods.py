"""The rows that tie a period's tree to the one before it, in both models."""

from collections.abc import Iterator

from tmadsl.ir import Edge
from tmadsl.models.algebra import Rows, at_most, total
from tmadsl.models.draft import Draft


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


FAMILIES = (few_tree_changes, no_idle_edges)
