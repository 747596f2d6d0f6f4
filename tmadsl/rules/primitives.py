"""The few things that all rules come down to. The search and the models know only these."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Literal, NamedTuple

from tmadsl.ir import Airspace, Edge, Flight, Node, Obstacle

SLACK = 1e-6  # comparisons allow equality, to this much
Interval = tuple[float, float]  # in seconds


@dataclass
class RouteLimits:
    """Which routes one entry may take. A *run* is a longest stretch of edges in one direction."""

    runways: set[Node]
    closed: set[Edge] = field(default_factory=set)
    via: list[tuple[Node, ...]] = field(default_factory=list)  # each is passed in its own order
    heading: float | None = None  # as if an edge led to the entry in this direction, or the grid's nearest
    last_run_nm: float = 0.0
    leg_nm: float = 0.0  # of each run but the first and the last
    shortest_nm: float = 0.0
    longest_nm: float = math.inf
    detour_nm: float = math.inf  # over the shortest route within the other limits
    shortest_to: dict[Node, float] = field(default_factory=dict)  # as `shortest_nm`, for one runway
    # By edge and runway: the edge is closed to a route whose NM to go from its end lie strictly inside one.
    closed_to_go: dict[tuple[Edge, Node], list[tuple[float, float]]] = field(default_factory=dict)

    def is_closed(self, edge: Edge, runway: Node, to_go_nm: float) -> bool:
        """To a route to this runway that has this much left from the edge's end."""
        stretches = self.closed_to_go.get((edge, runway), ())
        return edge in self.closed or any(low < to_go_nm < high for low, high in stretches)


class Order(NamedTuple):
    """The second flight enters, or lands, at least this many time steps after the first."""

    first: str
    second: str
    at: Literal["entry", "landing"]
    steps: int


@dataclass
class Primitives:
    airspace: Airspace
    flights: Mapping[str, Flight]
    landed: Mapping[str, int]  # the landing times of earlier periods' flights

    routes: dict[str, RouteLimits] = field(init=False)
    flight_runways: dict[str, set[Node]] = field(default_factory=dict)  # where only some are open to a flight

    # What a plan costs.
    edge_factor: dict[Edge, float] = field(default_factory=dict)  # in the distance flown; else 1
    deviation_weight: float = 0.0

    # Where routes may merge.
    no_merges: set[Node] = field(default_factory=set)
    merge_spacing_nm: float = 0.0

    # When a place is closed to one flight.
    closed_edges: dict[Edge, list[Interval]] = field(default_factory=dict)  # both ends are open to it
    closed_nodes: dict[Node, list[Interval]] = field(default_factory=dict)  # only the end is open to it
    lands_after: dict[str, float] = field(default_factory=dict)  # strictly, by flight
    lands_before: dict[str, float] = field(default_factory=dict)

    # What keeps two flights apart, beyond the separation table. All but `orders` bind carried-over ones too.
    orders: list[Order] = field(default_factory=list)
    node_gaps: dict[Edge, float] = field(default_factory=dict)  # seconds between flights at these two nodes
    margin_s: float = 0.0  # each of two flights at a shared node adds this to their separation,
    margin_share: float = 0.0  # and this share of its time since its entry
    min_distance_nm: float = 0.0

    def __post_init__(self) -> None:
        runways = {runway.node for runway in self.airspace.runways}
        self.routes = {entry.name: RouteLimits(set(runways)) for entry in self.airspace.entries}

    def edges_in(self, area: str) -> set[Edge]:
        return self.edges_touching(self.airspace.area(area))

    def edges_touching(self, shape: Obstacle) -> set[Edge]:
        """On a grid, in both directions, and some beyond its rim."""
        if self.airspace.is_network:
            return {
                leg.edge for leg in self.airspace.legs if shape.nodes.intersection(leg.edge)
            } | shape.edges
        around = set(product((-1, 0, 1), repeat=2)) - {(0, 0)}
        leaving = {((x, y), (x + dx, y + dy)) for x, y in shape.nodes for dx, dy in around}
        return leaving | {(head, tail) for tail, head in leaving} | shape.edges

    def keep_apart(self, one: Node, other: Node, seconds: float) -> None:
        """The nodes are one entry twice, or two runways."""
        for pair in ((one, other), (other, one)):
            self.node_gaps[pair] = max(seconds, self.node_gaps.get(pair, 0.0))
