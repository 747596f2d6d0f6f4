"""What M1 and M2 have in common: the tree's edges, and flights that visit nodes and edges."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np

from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.routes import route_space
from tmadsl.ir import Budget, Edge, Node, Problem, Route, SpecError
from tmadsl.ir.limits import MAX_MODEL_NONZEROS
from tmadsl.models.algebra import Floats, Ints, Sum
from tmadsl.models.scenario import Scenario, scenarios_of
from tmadsl.models.tracks import Arrival, Track, Visits
from tmadsl.models.variables import Key, Variables

Routes = Mapping[str, Sequence[Route]]
Item = TypeVar("Item")


class Stopped(Exception):
    """The budget ran out before the model was built."""


class Draft(ABC):
    """A model's variables, on which its families write their rows. Times are in steps."""

    x: Variables[Edge]  # the edge is in the tree
    edges_of: dict[str, list[Edge]]  # those that each entry's route may use

    def __init__(self, problems: Sequence[Problem], tight: bool, restricted: bool, budget: Budget) -> None:
        self.problem = problem = problems[0]  # all allow the same trees
        self.tight, self.budget, self._restricted = tight, budget, restricted
        self.scenarios = scenarios_of(problems)
        self.space = route_space(problem.airspace, problem.options)
        self.graph, self.max_edges, self.runways = (
            self.space.graph,
            self.space.max_edges,
            self.space.graph.runways,
        )
        self.entries = {entry.name: entry.node for entry in problem.airspace.entries}
        self.arrivals = [arrival for s in self.scenarios for arrival in s.arrivals]
        self.arrivals_at = {b: [a for a in self.arrivals if a.flight.entry == b] for b in self.entries}
        self.variables: list[Variables[Any]] = []
        self.at_node, self.on_edge = cache(self._at_node), cache(self._on_edge)

    @abstractmethod
    def uses(self, entry: str, edge: Edge) -> Sum:
        """1 if the entry's route takes the edge."""

    @abstractmethod
    def flown_distance(self, s: Scenario) -> Iterator[tuple[int, float]]:
        """As labels and their coefficients."""

    @abstractmethod
    def node_visits(self, s: Scenario) -> Iterator[tuple[Node, Arrival, int, range]]:
        """Each with the steps since entering, and its variables across the flight's window."""

    @abstractmethod
    def edge_visits(self, s: Scenario) -> Iterator[tuple[Edge, int, Arrival, int, range]]:
        """Likewise, with the steps on the edge in second place."""

    @abstractmethod
    def starts(self, arrival: Arrival) -> list[range]:
        """For each way to fly, the variables of entering at each step of the window."""

    @abstractmethod
    def route_labels(self) -> list[int]:
        """The variables that decide the routes."""

    @abstractmethod
    def labels_outside(self, routes: Routes) -> list[int]: ...

    @abstractmethod
    def read_routes(self, values: Floats) -> dict[str, Route]: ...

    @abstractmethod
    def assign(self, values: Floats, routes: Mapping[str, Route], delays: Mapping[Arrival, int]) -> None:
        """Sets all but `x`. A delay counts from the start of the flight's window."""

    def costs(self) -> Floats:
        """The objective, by label."""
        costs = np.zeros(self.columns)
        for s in self.polled(self.scenarios):
            beta = s.problem.options.tree_weight
            for edge, (label,) in self.x.labels.items():
                costs[label] += s.weight * beta * self.length([edge])
            for label, nm in self.flown_distance(s):
                costs[label] += s.weight * (1 - beta) * nm
            if s.rules.deviation_weight:
                labels, deviations = self.deviation([s])
                np.add.at(costs, labels, s.rules.deviation_weight * deviations)
        return costs

    def deviation(self, scenarios: Iterable[Scenario]) -> tuple[Ints, Floats]:
        """Their weighted deviation cost, as labels and their coefficients. A label may recur."""
        labels: list[int] = []
        costs: list[float] = []
        for s in scenarios:
            for arrival in s.arrivals:
                by_step = [s.weight * s.timing.deviation_cost(arrival.flight, t) for t in arrival.window]
                for start in self.starts(arrival):
                    labels += start
                    costs += by_step
        return np.array(labels, dtype=int), np.array(costs)

    def factored_length(self, s: Scenario, edge: Edge) -> float:
        return self.length([edge]) * s.rules.edge_factor.get(edge, 1.0)

    def length(self, edges: Iterable[Edge]) -> float:
        return length_nm(edges, self.problem.airspace.spacing_nm)

    @property
    def columns(self) -> int:
        return self.variables[-1].end if self.variables else 0

    def add(
        self,
        name: str,
        coordinates: str,
        keys: Iterable[Key],
        steps: Callable[[Key], range] | None = None,
        binary: bool = True,
    ) -> Variables[Key]:
        added = Variables(name, tuple(coordinates.split()), self.polled(keys), self.columns, steps, binary)
        self.variables.append(added)
        return added

    def add_tree(self, edges_of: Mapping[str, Iterable[Edge]]) -> None:
        self.edges_of = {entry: sorted(edges) for entry, edges in edges_of.items()}
        self.x = self.add("x", "edge", sorted({edge for edges in self.edges_of.values() for edge in edges}))

    @cached_property
    def inner_nodes(self) -> list[Node]:
        """All that an edge reaches, but the runways. No edge reaches an entry."""
        return sorted({head for _, head in self.x.labels} - set(self.runways))

    @cached_property
    def landing_edges(self) -> list[Edge]:
        return [edge for edge in self.x.labels if edge[1] in self.runways]

    def _at_node(self, s: Scenario) -> dict[Node, Track]:
        visits: dict[Node, dict[Arrival, Visits]] = defaultdict(lambda: defaultdict(list))
        for node, arrival, offset, labels in self.polled(self.node_visits(s)):
            if labels:
                visits[node][arrival].append((offset, labels.start))
        return {node: Track(visits[node]) for node in sorted(visits)}

    def _on_edge(self, s: Scenario) -> dict[Edge, dict[int, Track]]:
        """By the steps that the edge takes."""
        visits: dict[tuple[Edge, int], dict[Arrival, Visits]] = defaultdict(lambda: defaultdict(list))
        for edge, duration, arrival, offset, labels in self.polled(self.edge_visits(s)):
            if labels:
                visits[edge, duration][arrival].append((offset, labels.start))
        tracks: dict[Edge, dict[int, Track]] = defaultdict(dict)
        for edge, duration in sorted(visits):
            tracks[edge][duration] = Track(visits[edge, duration])
        return tracks

    def polled(self, items: Iterable[Item]) -> Iterator[Item]:
        """Passes the items on while the budget lasts."""
        for count, item in enumerate(items):
            if count % 64 == 0 and self.budget.spent:
                raise Stopped
            yield item

    def check_size(self, nonzeros: int) -> None:
        if nonzeros <= MAX_MODEL_NONZEROS:
            return
        remedies = ["narrow the window", "lengthen time_step"]
        remedies += [] if self._restricted else ["lower max_edges", "solve it with presolve"]
        remedies += [] if self.tight else ["use --formulation tight"]
        raise SpecError.of(
            f"{type(self).__name__} is too large: it needs about {nonzeros:,} nonzeros or more, "
            f"and the limit is {MAX_MODEL_NONZEROS:,}",
            hint=f"{', '.join(remedies)}, or use `solve`, which builds no model",
        )
