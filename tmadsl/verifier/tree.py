"""The rules for the routes together."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from tmadsl.ir import Airspace, Edge, Node, PeriodPlan, Problem
from tmadsl.verifier.moves import are_neighbours, midpoint
from tmadsl.verifier.violation import Violation


def tree_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    edges = sorted(edge for edge in plan.tree if are_neighbours(*edge))
    yield from (Violation("tree", fault) for fault in _shape_faults(edges, problem.airspace))
    limit = problem.options.max_tree_changes
    if isinstance(limit, int) and problem.previous_tree is not None:
        changes = len(plan.tree ^ problem.previous_tree)
        if changes > limit:
            message = f"{changes} edges differ from the preceding tree, and the limit is {limit}"
            yield Violation("max_tree_changes", message)


def _shape_faults(edges: list[Edge], airspace: Airspace) -> Iterator[str]:
    for node, leaving in _grouped(edges, lambda edge: edge[0]):
        if len(leaving) > 1:
            yield f"routes part at {node}, for {' and '.join(str(head) for _, head in leaving)}"
    for node, arriving in _grouped(edges, lambda edge: edge[1]):
        if len(arriving) > 1 and (runway := airspace.runway_at(node)):
            yield f"{len(arriving)} edges enter the runway {runway.name}, and only one may"
        elif len(arriving) > 2:
            yield f"{len(arriving)} edges merge at {node}, and only two may"
    for _, ((a, b), *others) in _grouped(edges, midpoint):
        yield from (f"the edges from {a} to {b} and from {c} to {d} cross" for c, d in others if c != b)


def _grouped(edges: list[Edge], key: Callable[[Edge], Node]) -> Iterable[tuple[Node, list[Edge]]]:
    groups = defaultdict(list)
    for edge in edges:
        groups[key(edge)].append(edge)
    return groups.items()
