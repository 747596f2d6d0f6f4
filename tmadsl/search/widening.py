"""Searches within a *horizon* on each route's length, and widens it until nothing beyond it can be better.

A network need not limit its routes, and where its legs form loops they can be very long.
"""

import math
from collections.abc import Sequence

from tmadsl.airspace.routes import route_space
from tmadsl.ir import SpecError
from tmadsl.search.branch_and_bound import Incumbent, TreeSearch
from tmadsl.search.control import Control
from tmadsl.search.landing.at_entries import fit_at_entries
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.families import families_of
from tmadsl.search.routes.lengths import lengths_of
from tmadsl.search.routes.slots import SlotGraph, slot_graph
from tmadsl.search.traffic import Traffic
from tmadsl.search.trees.growth import IMPROVEMENT

FIRST_DETOUR = 0.3  # as a share of the longest of the entries' shortest routes


class Widening:
    def __init__(self, traffic: Traffic, control: Control, any_plan: bool) -> None:
        self._traffic, self._control, self._any_plan = traffic, control, any_plan
        self._search: TreeSearch | None = None
        self._proved = 0.0  # by narrower horizons
        self._beyond = math.inf  # no plan with a route beyond the horizon costs less

    @property
    def best(self) -> Incumbent | None:
        return self._search.best if self._search else None

    @property
    def bound(self) -> float:
        """No plan costs less; infinite once it is proved that there is none."""
        bound = max(self._proved, min(self._search.bound, self._beyond) if self._search else 0.0)
        return self.best.cost if self.best and bound >= self.best.cost - IMPROVEMENT else bound

    def run(self) -> None:
        problem = self._traffic.problem
        space = route_space(problem.airspace, problem.options)
        if not problem.airspace.is_network or problem.options.max_edges is not None:
            self._search_within(slot_graph(space), [])
            return
        least = [
            max(
                min(map(space.walks[name].nm_to_go, space.walks[name].first), default=0.0), limits.shortest_nm
            )
            for name in (entry.name for entry in self._traffic.entries)
            for limits in [space.limits[name]]
        ]
        detour = FIRST_DETOUR * max(least)
        self._search_within(slot_graph(space, self._horizon(least, detour)), least)
        if not self.best and self.bound < math.inf and not fit_at_entries(self._traffic, self._control):
            self._proved = math.inf
        while self.bound < (self.best.cost if self.best else math.inf) and self._is_worth_widening():
            detour *= 2
            try:
                graph = slot_graph(space, self._horizon(least, detour))
            except SpecError:  # too large: what is proved so far stands
                return
            self._search_within(graph, least)

    def _is_worth_widening(self) -> bool:
        if self.best:
            return not self._any_plan and self._beyond < self.best.cost - IMPROVEMENT
        return self._beyond < math.inf

    def _horizon(self, least: Sequence[float], detour: float) -> tuple[float, ...]:
        """No further for any entry than a better plan's route could be."""
        horizon = []
        for entry, shortest in enumerate(least):
            own = detour
            while (
                self.best
                and own > 1
                and self._bound_with(least, entry, shortest + own / 1.2) > self.best.cost
            ):
                own /= 1.2
            horizon.append(shortest + own)
        return tuple(horizon)

    def _bound_with(self, least: Sequence[float], entry: int, nm: float) -> float:
        return self._traffic.least_cost([*least[:entry], max(nm, least[entry]), *least[entry + 1 :]])

    def _search_within(self, graph: SlotGraph, least: list[float]) -> None:
        """Raises `least`, which bounds the length of each entry's routes, where it can."""
        traffic = self._traffic
        families = [families_of(entry, traffic, graph) for entry in traffic.entries]
        cut = [entry for entry, lengths in enumerate(lengths_of(graph)) if lengths.is_cut]
        for entry, own in enumerate(families if least else ()):
            least[entry] = max(
                least[entry], min(own[0].shortest_nm if own else math.inf, graph.horizon[entry])
            )
        beyond = min(
            (self._bound_with(least, entry, graph.horizon[entry]) for entry in cut), default=math.inf
        )
        self._proved = self.bound
        if all(families):
            search = TreeSearch(Catalogue(traffic, graph, families), self._control, self._any_plan, self.best)
            self._search, self._beyond = search, beyond
            search.run()
        else:
            is_hopeless = any(not own and entry not in cut for entry, own in enumerate(families))
            self._proved = self._beyond = math.inf if is_hopeless else beyond
