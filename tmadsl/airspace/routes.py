"""The routes that each entry may take: the paper's algorithms 1 and 2, under all route rules."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import islice, pairwise

from tmadsl.airspace.grid import Grid, graph_of, length_nm
from tmadsl.airspace.shortest import ShortestRoute
from tmadsl.airspace.walks import State, Walks
from tmadsl.ir import Airspace, Edge, Options, Route, SpecError
from tmadsl.ir.limits import MAX_EDGES, MAX_LISTED_ROUTES
from tmadsl.rules import lowered
from tmadsl.rules.primitives import SLACK, RouteLimits

SPARE_EDGES = 3  # what the default max_edges allows beyond the shortest routes
COUNTING_EFFORT = 30_000  # states of an entry; past them its walks are counted without the route rules


class RouteSpace:
    def __init__(self, grid: Grid, limits: dict[str, RouteLimits], max_edges: int | None) -> None:
        self.graph, self._stated, self._stated_edges = grid, limits, max_edges
        self.walks = {e.name: Walks(grid, e.node, limits[e.name]) for e in grid.airspace.entries}
        self._shortest = cache(self._find_shortest)

    def _find_shortest(self, entry: str, max_edges: int, in_nm: bool) -> Route | None:
        return ShortestRoute(self.walks[entry], self._stated[entry], max_edges, in_nm).find()

    def fewest_edges(self, entry: str) -> int | None:
        """Of the entry's routes, `max_edges` and `max_detour` aside; None if it has none."""
        route = self._shortest(entry, MAX_EDGES, False)
        return len(route) - 1 if route else None

    def shortest_route(self, entry: str) -> Route | None:
        """In NM."""
        return self._shortest(entry, self._stated_edges or MAX_EDGES, True)

    @cached_property
    def limits(self) -> dict[str, RouteLimits]:
        """With each detour folded into `longest_nm`."""
        return {entry: self._with_detour(entry, stated) for entry, stated in self._stated.items()}

    def _with_detour(self, entry: str, stated: RouteLimits) -> RouteLimits:
        if stated.detour_nm == math.inf:
            return stated
        route = self.shortest_route(entry)
        allowed = (
            length_nm(pairwise(route), self.graph.airspace.spacing_nm) + stated.detour_nm if route else 0
        )
        return replace(stated, longest_nm=min(stated.longest_nm, allowed))

    @cached_property
    def max_edges(self) -> int:
        if self._stated_edges is not None:
            return self._stated_edges
        if all(limits.detour_nm == math.inf for limits in self._stated.values()):
            return max(self.fewest_edges(entry) or 0 for entry in self.walks) + SPARE_EDGES
        longest = max(limits.longest_nm for limits in self.limits.values())
        edges = max(1, math.floor((longest + SLACK) / self.graph.airspace.spacing_nm))
        if edges > MAX_EDGES:
            raise SpecError.of(
                f"max_detour allows routes of {edges:,} edges, and the limit is {MAX_EDGES}",
                hint="lower max_detour, set max_edges, or widen the grid's spacing",
            )
        return edges

    def _fitting(self, entry: str, states: list[State], edges: int, nm: float) -> list[State]:
        """Those that can still end within the limits on length, after this much."""
        walks, limits = self.walks[entry], self.limits[entry]
        room, longest = self.max_edges - edges, limits.longest_nm + SLACK
        missing = limits.shortest_nm - SLACK - nm
        return [
            state
            for state in states
            if walks.edges_to_go(state) <= room
            and (longest == math.inf or nm + walks.nm_to_go(state) <= longest)
            and (
                missing <= 0
                or missing <= (walks.nm(state) if walks.lands(state) else room * walks.edge_nm[1])
            )
        ]

    def allows(self, entry: str, route: Route) -> bool:
        """Of a path from the entry to a runway."""
        walks, nm = self.walks[entry], 0.0
        states = walks.first
        for edges, edge in enumerate(pairwise(route)):
            if not (
                taken := self._fitting(entry, [state for state in states if state.edge == edge], edges, nm)
            ):
                return False
            states, nm = walks.after(taken[0]), nm + walks.nm(taken[0])
        return True

    def routes(self, entry: str) -> Iterator[Route]:
        """Depth first, leaving a branch as soon as the runways are out of its reach."""
        walks = self.walks[entry]
        path, visited = [walks.entry], {walks.entry}
        onward = cache(lambda state, edges, nm: self._fitting(entry, walks.after(state), edges, nm))
        branches = [(iter(self._fitting(entry, walks.first, 0, 0.0)), 0.0)]
        while branches:
            states, nm = branches[-1]
            for state in states:
                head = state.edge[1]
                if head in visited:
                    continue
                if walks.lands(state):
                    yield (*path, head)
                    continue
                flown = self._flown(entry, nm, state)
                branches.append((iter(onward(state, len(path), flown)), flown))
                path.append(head)
                visited.add(head)
                break
            else:
                branches.pop()
                visited.discard(path.pop())

    def _flown(self, entry: str, nm: float, state: State) -> float:
        """Length tells walks apart only where it is limited."""
        limits = self.limits[entry]
        matters = limits.shortest_nm or limits.longest_nm < math.inf
        return round(nm + self.walks[entry].nm(state), 10) if matters else 0.0

    def _count_walks(self, entry: str) -> int:
        """At least as many as the entry's routes, found without listing any."""
        walks, total, effort = self.walks[entry], 0, 0
        layer = Counter((state, 0.0) for state in self._fitting(entry, walks.first, 0, 0.0))
        for edges in range(1, self.max_edges + 1):
            if (effort := effort + len(layer)) > COUNTING_EFFORT:
                from tmadsl.airspace.walk_count import count_plain_walks

                return count_plain_walks(self.graph, walks.entry, self.max_edges)
            longer: Counter[tuple[State, float]] = Counter()
            for (state, nm), count in layer.items():
                total += count * walks.lands(state)
                flown = round(self._flown(entry, nm, state), 8)
                for following in self._fitting(entry, walks.after(state), edges, flown):
                    longer[following, flown] += count
            layer = longer
        return total

    @cached_property
    def _walk_counts(self) -> dict[str, int]:
        return {entry: self._count_walks(entry) for entry in self.walks}

    @cached_property
    def counts(self) -> tuple[dict[str, int], bool]:
        """Routes per entry, and whether the counts are exact rather than upper bounds."""
        if sum(self._walk_counts.values()) > MAX_LISTED_ROUTES:
            return self._walk_counts, False
        return {entry: sum(1 for _ in self.routes(entry)) for entry in self.walks}, True

    @cached_property
    def listed(self) -> dict[str, tuple[Route, ...]]:
        """Every route of every entry, or a refusal if they are too many."""
        bound = sum(self._walk_counts.values())
        # Walks outnumber routes, by far where sharp turns allow loops; only a huge count is refused untried.
        if bound <= 100 * MAX_LISTED_ROUTES:
            routes, room = {}, MAX_LISTED_ROUTES
            for entry in self.walks:
                routes[entry] = tuple(islice(self.routes(entry), max(room + 1, 0)))
                room -= len(routes[entry])
            if room >= 0:
                return routes
        raise SpecError.of(
            f"too many routes to list: up to {bound:,} at max_edges = {self.max_edges}, "
            f"and the limit is {MAX_LISTED_ROUTES:,}",
            hint="lower max_edges or max_detour, or use `solve` or presolve, which do not list them",
        )

    def reachable_edges(self, entry: str) -> list[Edge]:
        """All edges that the entry's routes can use, and maybe some that only its walks can."""
        walks, longest = self.walks[entry], self.limits[entry].longest_nm + SLACK
        least: dict[State, float] = {}  # NM before each state, on the fewest edges or more
        layer = dict.fromkeys(walks.first, 0.0)
        for room in range(self.max_edges, 0, -1):
            longer: dict[State, float] = {}
            for state, nm in layer.items():
                fits = (
                    walks.edges_to_go(state) <= room and nm < least.get(state, math.inf) - SLACK / MAX_EDGES
                )
                if fits and (longest == math.inf or nm + walks.nm_to_go(state) <= longest + SLACK):
                    least[state], flown = nm, self._flown(entry, nm, state)
                    for following in walks.after(state):
                        longer[following] = min(flown, longer.get(following, math.inf))
            layer = longer
        used = {state.edge for state in least}
        return [edge for edge in self.graph.edges if edge in used]


_recent: list[tuple[tuple[object, ...], RouteSpace]] = []


def route_space(airspace: Airspace, options: Options) -> RouteSpace:
    """One serves all periods, scenarios and runs of a sweep that allow the same routes."""
    key = graph_of(airspace, options.min_turn_angle), lowered(airspace, options).routes, options.max_edges
    space = next((space for known, space in _recent if known == key), None)
    if space is None:
        _recent[:] = [(key, space := RouteSpace(*key)), *_recent[:7]]
    return space


def max_edges_of(airspace: Airspace, options: Options) -> int:
    return route_space(airspace, options).max_edges if options.max_edges is None else options.max_edges
