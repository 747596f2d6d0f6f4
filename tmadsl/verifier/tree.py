"""The rules for the routes together."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from tmadsl.ir import Airspace, Edge, Node, PeriodPlan, Problem
from tmadsl.verifier.ground import ground_of
from tmadsl.verifier.moves import crossing_pairs
from tmadsl.verifier.violation import Violation


def tree_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    edges = sorted(edge for edge in plan.tree if ground_of(problem.airspace).links(*edge))
    yield from (Violation("tree", fault) for fault in _shape_faults(edges, problem.airspace))
    if not (problem.options.crossings and problem.airspace.is_network):
        for pair in crossing_pairs(edges):
            one, other = (f"from {' to '.join(map(problem.airspace.label, edge))}" for edge in sorted(pair))
            yield Violation("tree", f"the edges {one} and {other} cross")
    limit = problem.options.max_tree_changes
    if isinstance(limit, int) and problem.previous_tree is not None:
        changes = len(plan.tree ^ problem.previous_tree)
        if changes > limit:
            message = f"{changes} edges differ from the preceding tree, and the limit is {limit}"
            yield Violation("max_tree_changes", message)


def _shape_faults(edges: list[Edge], airspace: Airspace) -> Iterator[str]:
    label = airspace.label
    for node, leaving in _grouped(edges, lambda edge: edge[0]):
        if len(leaving) > 1:
            yield f"routes part at {label(node)}, for {' and '.join(label(head) for _, head in leaving)}"
    for node, arriving in _grouped(edges, lambda edge: edge[1]):
        if len(arriving) > 1 and (runway := airspace.runway_at(node)):
            yield f"{len(arriving)} edges enter the runway {runway.name}, and only one may"
        elif len(arriving) > 2:
            yield f"{len(arriving)} edges merge at {label(node)}, and only two may"


def _grouped(edges: list[Edge], key: Callable[[Edge], Node]) -> Iterable[tuple[Node, list[Edge]]]:
    groups = defaultdict(list)
    for edge in edges:
        groups[key(edge)].append(edge)
    return groups.items()
