"""The graph that routes are drawn on: a grid's, or a network's."""

import math
from functools import cached_property, lru_cache
from graphlib import CycleError, TopologicalSorter

from tmadsl.airspace import grid
from tmadsl.airspace.plane import LEAST_TURN_DEG, angle_between, course
from tmadsl.ir import Airspace, Edge, Node
from tmadsl.rules.primitives import SLACK


class Graph:
    """No edge enters an entry, leaves a runway, or touches an obstacle that has no band."""

    def __init__(self, airspace: Airspace, min_turn_angle: float) -> None:
        self.airspace = airspace
        self.runways = tuple(runway.node for runway in airspace.runways)
        self.max_turn_deg = 180 - min_turn_angle + SLACK
        if airspace.is_network:
            nodes, edges = list(airspace.node_names), [leg.edge for leg in airspace.legs]
        else:
            nodes, edges = grid.nodes_and_edges(airspace)
        walls = [obstacle for obstacle in airspace.obstacles if obstacle.band is None]
        closed_nodes = {node for wall in walls for node in wall.nodes}
        closed_edges = {edge for wall in walls for edge in wall.edges}
        no_tails = closed_nodes.union(self.runways)
        no_heads = closed_nodes.union(entry.node for entry in airspace.entries)
        self.nodes = tuple(node for node in nodes if node not in closed_nodes)
        self.edges = tuple(
            edge for edge in edges if not (edge[0] in no_tails or edge[1] in no_heads or edge in closed_edges)
        )
        self.edges_out: dict[Node, list[Edge]] = {node: [] for node in self.nodes}
        self.edges_in: dict[Node, list[Edge]] = {node: [] for node in self.nodes}
        for edge in self.edges:
            self.edges_out[edge[0]].append(edge)
            self.edges_in[edge[1]].append(edge)

    @cached_property
    def nm(self) -> dict[Edge, float]:
        return {edge: self.airspace.spacing_nm * math.dist(*edge) for edge in self.edges}

    @cached_property
    def longest_edge_nm(self) -> float:
        return max(self.nm.values(), default=1.0)

    @cached_property
    def shortest_edge_nm(self) -> float:
        return min(self.nm.values(), default=1.0)

    @cached_property
    def course(self) -> dict[Edge, float]:
        return {edge: course(edge) for edge in self.edges}

    def may_start(self, heading: float | None, edge: Edge) -> bool:
        """Whether a flight that arrives on this heading may turn onto the edge."""
        if heading is None:
            return True
        flown = heading if self.airspace.is_network else 45 * grid.nearest_direction(heading)
        return angle_between(flown, self.course[edge]) <= self.max_turn_deg

    def may_follow(self, first: Edge, second: Edge) -> bool:
        """Whether the turn is gentle enough. Going straight back never is: it repeats a node."""
        return second[1] != first[0] and angle_between(course(first), course(second)) <= self.max_turn_deg

    def in_line(self, first: Edge, second: Edge) -> bool:
        """Whether they belong to one straight run."""
        return angle_between(self.course[first], self.course[second]) < LEAST_TURN_DEG - SLACK

    @cached_property
    def successors(self) -> dict[Edge, list[Edge]]:
        return self._neighbours(self.edges_out, end=1)

    @cached_property
    def predecessors(self) -> dict[Edge, list[Edge]]:
        return self._neighbours(self.edges_in, end=0)

    def _neighbours(self, edges_at: dict[Node, list[Edge]], end: int) -> dict[Edge, list[Edge]]:
        """`may_follow`, written out: a large grid has half a million pairs."""
        around = {node: [(e, self.course[e]) for e in edges] for node, edges in edges_at.items()}
        most, least_round = self.max_turn_deg, 360 - self.max_turn_deg
        return {
            edge: [
                other
                for other, way in around[edge[end]]
                if not most < abs(way - own) < least_round and other[end] != edge[1 - end]
            ]
            for edge, own in self.course.items()
        }

    @cached_property
    def most_edges(self) -> int:
        """That any path can have."""
        before = {node: [tail for tail, _ in edges] for node, edges in self.edges_in.items()}
        depth: dict[Node, int] = {}
        try:
            for node in TopologicalSorter(before).static_order():
                depth[node] = max((depth[tail] + 1 for tail in before[node]), default=0)
        except CycleError:
            return 1 + sum(bool(self.edges_in[node] and self.edges_out[node]) for node in self.nodes)
        return max([1, *depth.values()])


@lru_cache(maxsize=8)
def graph_of(airspace: Airspace, min_turn_angle: float) -> Graph:
    """One serves all periods and all runs of a sweep."""
    return Graph(airspace, min_turn_angle)
