"""The routes that each entry may take: the paper's algorithms 1 and 2, under all route rules."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from tmadsl.airspace.graph import Graph, graph_of
from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.shortest import ShortestRoute
from tmadsl.airspace.to_go import Barred, ToGo
from tmadsl.airspace.walks import State, Walks
from tmadsl.ir import Airspace, Edge, Options, Route, SpecError
from tmadsl.ir.limits import MAX_EDGES, MAX_LISTED_ROUTES, MAX_ROUTES_PER_FLIGHT
from tmadsl.rules import lowered
from tmadsl.rules.primitives import SLACK, RouteLimits

SPARE_EDGES = 3  # what the default max_edges allows beyond the shortest routes
COUNTING_EFFORT = 30_000  # states of an entry; past them its walks are counted without the route rules
LISTING_EFFORT = 5_000_000  # dead ends, in listing one entry's routes


class Walk(NamedTuple):
    """All that matters of the start of a route, but for the nodes that it has passed."""

    state: State
    edges: int
    nm: float  # 0 where length is not limited, so that more walks are alike
    barred: Barred


class RouteSpace:
    def __init__(self, graph: Graph, limits: dict[str, RouteLimits], max_edges: int | None) -> None:
        self.graph, self._stated, self._stated_edges = graph, limits, max_edges
        self.walks = {e.name: Walks(graph, e.node, limits[e.name]) for e in graph.airspace.entries}
        self._to_go = {entry: ToGo(walks, limits[entry]) for entry, walks in self.walks.items()}
        self._most_edges = graph.most_edges if graph.airspace.is_network else MAX_EDGES
        self._shortest = cache(self._find_shortest)
        self.choices = cache(self._find_choices)  # an entry's routes, where each flight picks one

    def _find_shortest(self, entry: str, max_edges: int, in_nm: bool) -> Route | None:
        return ShortestRoute(self.walks[entry], self._stated[entry], max_edges, in_nm).find()

    def fewest_edges(self, entry: str) -> int | None:
        """Of the entry's routes, `max_edges` and `max_detour` aside; None if it has none."""
        route = self._shortest(entry, self._most_edges, False)
        return len(route) - 1 if route else None

    def shortest_route(self, entry: str) -> Route | None:
        """In NM."""
        return self._shortest(entry, self._stated_edges or self._most_edges, True)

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
        if self.graph.airspace.is_network:
            return min(self._stated_edges or self._most_edges, self._most_edges)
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

    def onward(self, entry: str, walk: Walk | None = None) -> list[Walk]:
        """The walks of one more edge, or of the first, that may still end within the limits on length."""
        walks, to_go, longest = self.walks[entry], self._to_go[entry], self.limits[entry].longest_nm + SLACK
        edges, nm, barred = walk[1:] if walk else (0, 0.0, to_go.at_entry)
        room, found = self.max_edges - edges, []
        states = walks.after(walk.state) if walk else walks.first
        if not (barred or self._stated[entry].closed_to_go) and longest == math.inf:  # the usual case
            return [Walk(state, edges + 1, 0.0, ()) for state in states if walks.edges_to_go(state) <= room]
        for state in states:
            if walks.edges_to_go(state) > room:
                continue
            flown, then = self._flown(entry, nm, state), to_go.after(barred, state)
            least = to_go.least(then, state) if then or longest < math.inf else 0.0
            if flown + least <= longest and least <= (room - 1) * self.graph.longest_edge_nm + SLACK:
                found.append(Walk(state, edges + 1, flown, then))
        return found

    def allows(self, entry: str, route: Route) -> bool:
        """Of a path from the entry to a runway."""
        walk = None
        for edge in pairwise(route):
            if not (walk := next((w for w in self.onward(entry, walk) if w.state.edge == edge), None)):
                return False
        return True

    def routes(self, entry: str) -> Iterator[Route]:
        """Depth first, leaving a branch as soon as the runways are out of its reach."""
        start, runways = self.walks[entry].entry, self.graph.runways
        path, visited, effort = [start], {start}, 0
        onward = cache(lambda walk: self.onward(entry, walk))
        branches = [iter(self.onward(entry))]
        while branches:
            for walk in branches[-1]:
                head = walk.state.edge[1]
                if head in visited:
                    continue
                if head in runways:
                    yield (*path, head)
                    continue
                branches.append(iter(onward(walk)))
                path.append(head)
                visited.add(head)
                break
            else:
                branches.pop()
                visited.discard(path.pop())
                if (effort := effort + 1) > LISTING_EFFORT:
                    raise self._too_many(entry, "the ways to try for the routes of {} are too many to list")

    def _flown(self, entry: str, nm: float, state: State) -> float:
        limited = self.limits[entry].longest_nm < math.inf
        return round(nm + self.walks[entry].nm(state), 10) if limited else 0.0

    def _count_walks(self, entry: str) -> int:
        """On a grid: at least as many as the entry's routes, found without listing any."""
        walks, total, effort = self.walks[entry], 0, 0
        layer = Counter(self.onward(entry))
        while layer:
            if (effort := effort + len(layer)) > COUNTING_EFFORT:
                from tmadsl.airspace.walk_count import count_plain_walks

                return count_plain_walks(self.graph, walks.entry, self.max_edges)
            longer: Counter[Walk] = Counter()
            for walk, count in layer.items():
                total += count * walks.lands(walk.state)
                for following in self.onward(entry, walk._replace(nm=round(walk.nm, 8)) if walk.nm else walk):
                    longer[following] += count
            layer = longer
        return total

    @cached_property
    def _walk_counts(self) -> dict[str, int]:
        """Where legs form loops, walks say little of routes, so a network's are counted one by one."""
        if not self.graph.airspace.is_network:
            return {entry: self._count_walks(entry) for entry in self.walks}
        counts, room = {}, MAX_LISTED_ROUTES + 1
        for entry in self.walks:
            counts[entry] = sum(1 for _ in islice(self.routes(entry), max(room, MAX_ROUTES_PER_FLIGHT + 1)))
            room -= counts[entry]
        return counts

    @cached_property
    def counts(self) -> tuple[dict[str, int], bool]:
        """Routes per entry, and whether the counts are exact.

        If not, they are upper bounds on a grid, and lower bounds on a network.
        """
        exact = sum(self._walk_counts.values()) <= MAX_LISTED_ROUTES
        if not exact or self.graph.airspace.is_network:
            return self._walk_counts, exact
        return {entry: sum(1 for _ in self.routes(entry)) for entry in self.walks}, True

    @cached_property
    def listed(self) -> dict[str, tuple[Route, ...]]:
        """Every route of every entry, or a refusal if they are too many."""
        is_network = self.graph.airspace.is_network
        bound = 0 if is_network else sum(self._walk_counts.values())
        # Walks outnumber routes, by far where sharp turns allow loops; only a huge count is refused untried.
        if bound <= 100 * MAX_LISTED_ROUTES:
            routes, room = {}, MAX_LISTED_ROUTES
            for entry in self.walks:
                routes[entry] = tuple(islice(self.routes(entry), max(room + 1, 0)))
                room -= len(routes[entry])
            if room >= 0:
                return routes
        many = "" if is_network else f"up to {bound:,} at max_edges = {self.max_edges}, and "
        fewer = (
            "offer fewer legs"
            if is_network
            else "widen the spacing, state a network of `legs` (`design` writes one)"
        )
        raise SpecError.of(
            f"too many routes to list: {many}the limit is {MAX_LISTED_ROUTES:,}",
            hint=f"{fewer}, or lower max_edges or max_detour. M1 and `solve` list no routes",
        )

    def _find_choices(self, entry: str) -> tuple[Route, ...]:
        routes = tuple(islice(self.routes(entry), MAX_ROUTES_PER_FLIGHT + 1))
        if len(routes) > MAX_ROUTES_PER_FLIGHT:
            limit = f"{MAX_ROUTES_PER_FLIGHT:,}"
            raise self._too_many(entry, f"{{}} has over {limit} routes, the limit with routes per flight")
        return routes

    def _too_many(self, entry: str, message: str) -> SpecError:
        place = self.graph.airspace.entry(entry).location
        hint = "set max_detour, max_edges or min_turn_angle, or offer fewer legs"
        return SpecError.of(message.format(f'entry "{entry}"'), place, hint)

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
