"""The rows that say where routes may merge, in both models."""

import math
from collections.abc import Iterator
from itertools import combinations

from tmadsl.ir import Node
from tmadsl.models.algebra import Rows, Sum, at_most
from tmadsl.models.draft import Draft
from tmadsl.rules.primitives import SLACK


def no_merge_at(m: Draft) -> Iterator[Rows]:
    """A node that may not be a merge has no more edges in than out."""
    barred = {node for s in m.scenarios for node in s.rules.no_merges}
    for node, merging in _possible_merges(m).items() if barred else ():
        if node in barred:
            yield at_most(merging, 0, node=node)


def merges_apart(m: Draft) -> Iterator[Rows]:
    """Of two nodes that are too near each other, at most one is a merge."""
    least = (max(s.rules.merge_spacing_nm for s in m.scenarios) - SLACK) / m.problem.airspace.spacing_nm
    merging = _possible_merges(m) if least > 0 else {}
    for one, other in m.polled(combinations(merging, 2)):
        if math.dist(one, other) < least:
            yield at_most(merging[one] + merging[other], 1, node=one, other_node=other)


def _possible_merges(m: Draft) -> dict[Node, Sum]:
    """Edges in less edges out: 1 at a merge, and 0 at any other inner node."""
    return {
        node: m.x.total(m.graph.edges_in[node]) - m.x.total(m.graph.edges_out[node])
        for node in m.inner_nodes
        if len(m.x.labels_of(m.graph.edges_in[node])) > 1
    }


FAMILIES = (no_merge_at, merges_apart)
