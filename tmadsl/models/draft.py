"""What M1 and M2 have in common: the tree's edges, flights that visit nodes and edges, and departures."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeVar

from tmadsl.airspace.choices import Choice
from tmadsl.airspace.crossings import crossings_of
from tmadsl.airspace.routes import route_space
from tmadsl.ir import Budget, Edge, Node, PeriodPlan, Problem, Route, SpecError
from tmadsl.ir.limits import MAX_MODEL_NONZEROS
from tmadsl.models.algebra import Floats, Ints, Sum
from tmadsl.models.coordinates import NodeNames
from tmadsl.models.scenario import Arrival, ModelScenario, scenarios_of
from tmadsl.models.tracks import Movement, Track, Visits
from tmadsl.models.variables import Coordinates, Key, Variables, named

Owner = str | Arrival  # of a route: an entry or, with routes per flight, a flight
Routes = Mapping[Owner, Route]
Item = TypeVar("Item")


class Stopped(Exception):
    """The budget ran out before the model was built."""


class Passing(NamedTuple):
    """A way to fly an edge."""

    steps: int
    final: Node | None  # the runway, if finals matter and the flight is on final there


class Draft(ABC):
    """A model's variables, on which its families write their rows. Times are in steps."""

    x: Variables[Edge]  # the edge is in the tree; with routes per flight there is none
    edges_of: dict[Owner, list[Edge]]  # those that each route may use

    def __init__(
        self, problems: Sequence[Problem], tight: bool, kept: Sequence[PeriodPlan], budget: Budget
    ) -> None:
        self.problem = problem = problems[0]  # all allow the same routes
        self.tight, self.budget, self.per_flight = tight, budget, problem.options.per_flight
        self.scenarios = scenarios_of(problems, kept)
        self.space = route_space(problem.airspace, problem.options)
        self.graph, self.max_edges = self.space.graph, self.space.max_edges
        self.runways, self.names = self.graph.runways, NodeNames(problem.airspace)
        self.entries = {entry.name: entry.node for entry in problem.airspace.entries}
        self.arrivals = [arrival for s in self.scenarios for arrival in s.arrivals]
        self.owners: dict[Owner, list[Arrival]] = {} if self.per_flight else {b: [] for b in self.entries}
        for arrival in self.arrivals:
            self.owners.setdefault(self.owner_of(arrival), []).append(arrival)
        self.kept = self.routes_of(kept) if kept else None
        self.holds = any(s.timing.holds for s in self.scenarios)
        self.has_speeds = any(arrival.flight.other_profiles for arrival in self.arrivals)
        self.finals_matter = len(self.runways) > 1 and any(s.rules.min_distance_nm for s in self.scenarios)
        self.variables: list[Variables[Any]] = []
        self.at_node, self.on_edge = cache(self._at_node), cache(self._on_edge)

    @abstractmethod
    def uses(self, owner: Owner, edge: Edge) -> Sum:
        """1 if the route takes the edge."""

    @abstractmethod
    def flown_distance(self, s: ModelScenario) -> Iterator[tuple[range, float]]:
        """Without holding, and times the burn where that counts: as labels, and the coefficient of each."""

    @abstractmethod
    def time_added(self, arrival: Arrival) -> Iterator[tuple[range, int]]:
        """Labels, each with the steps that its profile adds to the flight's own on the same route."""

    @abstractmethod
    def node_visits(self, s: ModelScenario) -> Iterator[tuple[Node, Arrival, int, range]]:
        """Each with the steps since entering, and its variables across the flight's window."""

    @abstractmethod
    def edge_visits(self, s: ModelScenario) -> Iterator[tuple[Edge, Passing, Arrival, int, range]]: ...

    @abstractmethod
    def ways(self, arrival: Arrival) -> list[tuple[int, range]]:
        """For each way to fly, its profile and the variables of entering at each step of the window."""

    @abstractmethod
    def labels_outside(self, routes: Routes) -> list[int]:
        """Variables that are 0 on these routes. With them at 0, no other route is left."""

    @abstractmethod
    def read_routes(self, values: Floats) -> dict[Owner, Route]: ...

    @abstractmethod
    def assign(self, values: Floats, routes: Routes, choices: Mapping[Arrival, Choice]) -> None:
        """Sets all but `x` and `take_off`."""

    def owner_of(self, arrival: Arrival) -> Owner:
        return arrival if self.per_flight else arrival.flight.entry

    @staticmethod
    def entry_of(owner: Owner) -> str:
        return owner if isinstance(owner, str) else owner.flight.entry

    @staticmethod
    def at(owner: Owner, **others: object) -> dict[str, object]:
        """The coordinates of a route's variable or row."""
        return {"entry" if isinstance(owner, str) else "flight": owner, **others}

    def flown_as(self, arrival: Arrival, profile: int) -> dict[str, object]:
        """The coordinates that only a model with such choices has."""
        speed = {"profile": arrival.flight.profiles[profile].name} if self.has_speeds else {}
        return {**speed, "held": arrival.held} if self.holds else {**speed}

    def runways_of(self, owner: Owner) -> set[Node]:
        """Those that are open to all its flights."""
        own = (a.scenario.rules.flight_runways.get(a.flight.id, self.runways) for a in self.owners[owner])
        return set(self.runways).intersection(*own)

    def routes_of(self, plans: Sequence[PeriodPlan]) -> dict[Owner, Route]:
        if not self.per_flight:
            return dict(plans[0].routes.items())
        flown = {(s, f.id): f.route for s, p in zip(self.scenarios, plans, strict=True) for f in p.flights}
        return {a: flown[a.scenario, a.flight.id] for a in self.arrivals}

    def starts(self, arrival: Arrival) -> list[range]:
        return [labels for _, labels in self.ways(arrival)]

    def charged_nm(self, s: ModelScenario, edge: Edge) -> float:
        return self.graph.nm[edge] * s.rules.edge_factor.get(edge, 1.0)

    def weight_of(self, s: ModelScenario, owner: Owner) -> float:
        """How many times its route counts in the distance flown."""
        return sum(s.costs.weight(a.flight) for a in self.owners[owner] if a.scenario is s)

    @cached_property
    def crossing(self) -> Callable[[Edge], tuple[Edge, ...]]:
        return crossings_of(self.problem.airspace, self.problem.options)

    @property
    def columns(self) -> int:
        return self.variables[-1].end if self.variables else 0

    def add(
        self,
        name: str,
        coordinates: Coordinates[Key],
        keys: Iterable[Key],
        steps: Callable[[Key], Ints] | None = None,
        binary: bool = True,
    ) -> Variables[Key]:
        added = Variables(name, coordinates, self.polled(keys), self.columns, steps, binary)
        self.variables.append(added)
        return added

    def add_tree(self, edges_of: Mapping[Owner, Iterable[Edge]]) -> None:
        self.edges_of = {owner: sorted(edges) for owner, edges in edges_of.items()}
        every = () if self.per_flight else {edge for edges in self.edges_of.values() for edge in edges}
        self.x = self.add("x", named("edge"), sorted(every))

    def add_take_offs(self) -> None:
        every = [take_off for s in self.scenarios for take_off in s.take_offs]
        self.take_off: Variables[Movement] = self.add("take_off", named("departure"), every, _own_steps)

    @cached_property
    def inner_nodes(self) -> list[Node]:
        """All that an edge of the tree can reach, but the runways. No edge reaches an entry."""
        return sorted({head for _, head in self.x.labels} - set(self.runways))

    def landing_edges(self, edges: Iterable[Edge]) -> list[Edge]:
        return [edge for edge in edges if edge[1] in self.runways]

    def _at_node(self, s: ModelScenario) -> dict[Node, Track]:
        visits: dict[Node, dict[Movement, Visits]] = defaultdict(lambda: defaultdict(list))
        for node, arrival, offset, labels in self.polled(self.node_visits(s)):
            if labels:
                visits[node][arrival].append((offset, labels.start))
        return {node: Track(visits[node]) for node in sorted(visits)}

    def _on_edge(self, s: ModelScenario) -> dict[Edge, dict[Passing, Track]]:
        visits: dict[tuple[Edge, Passing], dict[Movement, Visits]] = defaultdict(lambda: defaultdict(list))
        for edge, passing, arrival, offset, labels in self.polled(self.edge_visits(s)):
            if labels:
                visits[edge, passing][arrival].append((offset, labels.start))
        tracks: dict[Edge, dict[Passing, Track]] = defaultdict(dict)
        for edge, passing in sorted(visits, key=lambda key: (key[0], key[1].steps)):
            tracks[edge][passing] = Track(visits[edge, passing])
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
        remedies += ["shorten hold"] if self.holds and self.kept is None else []
        remedies += ["lower max_edges", "solve it with presolve"] if self.kept is None else []
        remedies += [] if self.tight else ["use --formulation tight"]
        raise SpecError.of(
            f"{type(self).__name__} is too large: it needs about {nonzeros:,} nonzeros or more, "
            f"and the limit is {MAX_MODEL_NONZEROS:,}",
            hint=f"{', '.join(remedies)}, or use `solve`, which builds no model",
        )


def _own_steps(movement: Movement) -> Ints:
    return movement.steps
