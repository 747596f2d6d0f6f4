"""Where a flight is on final. There, `min_distance` ignores the flights on final to other runways."""

from tmadsl.airspace.grid import direction, edges_spanning
from tmadsl.ir import Edge, Node, Problem, Route


def finals_of(problem: Problem, route: Route) -> list[Node | None]:
    """For each edge: the runway, if a flight is on final there."""
    on_final = _final_edges(problem, (route[-2], route[-1]))
    return [route[-1] if depth <= on_final else None for depth in range(len(route) - 1, 0, -1)]


def final_to(problem: Problem, edge: Edge, depth: int, runway: Node) -> Node | None:
    """Likewise, for an edge that is `depth` from the end of a legal route; the last edge is at depth 1."""
    (x1, y1), (x2, y2) = edge
    in_line = (x1 + depth * (x2 - x1), y1 + depth * (y2 - y1)) == runway
    return runway if in_line and 0 < depth <= _final_edges(problem, edge) else None


def _final_edges(problem: Problem, last: Edge) -> int:
    return edges_spanning(problem.options.final_approach, problem.airspace.spacing_nm)[direction(last) % 2]
