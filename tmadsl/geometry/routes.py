"""Lists and counts routes: the paper's algorithms 1 and 2."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from heapq import heappop, heappush
from itertools import islice

from tmadsl.geometry.grid import Grid, grid_of
from tmadsl.ir import Airspace, Edge, Node, Options, Route, SpecError
from tmadsl.ir.limits import MAX_EDGES, MAX_LISTED_ROUTES

SPARE_EDGES = 3  # what the default max_edges allows beyond the shortest routes


def routes_from(grid: Grid, entry: Node, max_edges: int) -> Iterator[Route]:
    """Depth first, leaving a branch as soon as the runway is out of its reach."""
    to_go, successors = grid.edges_to_go, grid.successors
    path, visited = [entry], {entry}
    branches = [iter(grid.edges_out.get(entry, []))]
    while branches:
        for edge in branches[-1]:
            head = edge[1]
            if head in visited or len(path) - 1 + to_go.get(edge, max_edges + 1) > max_edges:
                continue
            if head == grid.runway:
                yield (*path, head)
                continue
            path.append(head)
            visited.add(head)
            branches.append(iter(successors[edge]))
            break
        else:
            branches.pop()
            visited.discard(path.pop())


def route_count_bound(grid: Grid, entry: Node, max_edges: int) -> int:
    """Counts the walks that obey every rule but may repeat a node, without listing them."""
    walks = Counter(grid.edges_out.get(entry, []))
    total = 0
    for left in range(max_edges, 0, -1):
        longer: Counter[Edge] = Counter()
        for edge, count in walks.items():
            if edge[1] == grid.runway:
                total += count
            elif grid.edges_to_go.get(edge, left + 1) <= left:
                for successor in grid.successors[edge]:
                    longer[successor] += count
        walks = longer
    return total


def count_routes(grid: Grid, max_edges: int) -> tuple[dict[str, int], bool]:
    """Routes per entry, and whether the counts are exact rather than upper bounds."""
    entries = grid.airspace.entries
    bounds = {entry.name: route_count_bound(grid, entry.node, max_edges) for entry in entries}
    if sum(bounds.values()) > MAX_LISTED_ROUTES:
        return bounds, False
    return {e.name: sum(1 for _ in routes_from(grid, e.node, max_edges)) for e in entries}, True


@lru_cache(maxsize=4)
def list_routes(grid: Grid, max_edges: int) -> dict[str, tuple[Route, ...]]:
    """Every route of every entry, or a refusal if they are too many."""
    entries = grid.airspace.entries
    bound = sum(route_count_bound(grid, entry.node, max_edges) for entry in entries)
    # Walks outnumber routes, by far where sharp turns allow loops; only a huge count is refused untried.
    if bound <= 100 * MAX_LISTED_ROUTES:
        routes, room = {}, MAX_LISTED_ROUTES
        for entry in entries:
            routes[entry.name] = tuple(islice(routes_from(grid, entry.node, max_edges), max(room + 1, 0)))
            room -= len(routes[entry.name])
        if room >= 0:
            return routes
    raise SpecError.of(
        f"too many routes to list: up to {bound:,} at max_edges = {max_edges}, "
        f"and the limit is {MAX_LISTED_ROUTES:,}",
        hint="lower max_edges, or use `solve` or presolve, which do not list them",
    )


@lru_cache(maxsize=64)
def fewest_edges(grid: Grid, entry: Node) -> int | None:
    """The edges of the entry's shortest route; None if it has none.

    Only nodes that a shortest walk repeats are kept from repeating. Trying routes one by one would never
    end where a long way leads to a spot that must be passed twice.
    """
    once: frozenset[Node] = frozenset()
    while walk := _shortest_walk(grid, entry, once):
        repeated = {node for node, visits in Counter(walk).items() if visits > 1}
        if not repeated:
            return len(walk) - 1
        once |= repeated
    return None


def _shortest_walk(grid: Grid, entry: Node, once: frozenset[Node]) -> Route | None:
    """A* for a walk to the runway that repeats none of `once`."""
    queue: list[tuple[int, int, Route]] = [(0, 0, (entry,))]
    seen: set[tuple[Route, frozenset[Node]]] = set()
    while queue:
        walk = heappop(queue)[2]
        if walk[-1] == grid.runway:
            return walk
        passed = once.intersection(walk)
        if (walk[-2:], passed) in seen:
            continue
        seen.add((walk[-2:], passed))
        for edge in grid.successors[walk[-2], walk[-1]] if walk[1:] else grid.edges_out.get(entry, []):
            to_go = grid.edges_to_go.get(edge, MAX_EDGES + 1)
            if edge[1] not in passed and len(walk) - 1 + to_go <= MAX_EDGES:
                heappush(queue, (len(walk) - 1 + to_go, to_go, (*walk, edge[1])))
    return None


def max_edges_of(airspace: Airspace, options: Options) -> int:
    if options.max_edges is not None:
        return options.max_edges
    grid = grid_of(airspace, options.min_turn_angle)
    return max(fewest_edges(grid, entry.node) or 0 for entry in airspace.entries) + SPARE_EDGES


def reachable_edges(grid: Grid, entry: Node, max_edges: int) -> list[Edge]:
    """The edges that some walk from the entry to the runway can use: all that its routes can."""
    flown, to_go = grid.edges_flown(entry), grid.edges_to_go
    return [e for e in grid.edges if e in flown and e in to_go and flown[e] + to_go[e] - 1 <= max_edges]
