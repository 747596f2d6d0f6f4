"""Bounds what a branch's schedules add to the objective, through holding and deviation."""

import math
from functools import cached_property
from operator import mul

from tmadsl.search.frontier import Branch
from tmadsl.search.jit import Ints
from tmadsl.search.landing.scheduler import Scheduler
from tmadsl.search.landing.sequencer import Effort
from tmadsl.search.routes.bundles import Bundle, question_of
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.costs import LandingCosts
from tmadsl.search.trees.forest import Forest


class Weighing:
    def __init__(
        self, catalogue: Catalogue, scheduler: Scheduler, forest: Forest, root: tuple[Bundle, ...]
    ) -> None:
        self._root, self._traffic = root, catalogue.traffic
        self._scheduler, self._forest = scheduler, forest
        self.costs = LandingCosts(catalogue)

    def weigh(self, branch: Branch, limit: float, effort: Effort, shape_matters: bool) -> None:
        """Raises the bounds of a branch that has landing times, but not beyond need if they reach the limit.

        Detours are the stronger bound, but cannot be added to `tree_bound`, which may count them too.
        """
        bundles, branch.weighed = branch.bundles, True
        has_detours = any(bundle.families[1:] and len(bundle.open_times) for bundle in bundles)
        if has_detours:
            shortest = sum(map(mul, self._traffic.weights, (bundle.shortest_nm for bundle in bundles)))
            base = self._least_tree_cost + shortest
            least = self._least_cost(branch, limit - base, effort, detours=True)
            branch.detour_bound = max(branch.detour_bound, base + least)
        if (shape_matters or not has_detours) and branch.bound < limit:
            least = self._least_cost(branch, limit - branch.tree_bound, effort, detours=False)
            branch.schedule_bound = max(branch.schedule_bound, least)

    def fit(self, part: Bundle, landing: Ints) -> tuple[int, float]:
        """How well a part suits these landing times: how many it leaves open, and how cheaply."""
        entry = self._traffic.entries[part.entry]
        is_open = self._scheduler.at_landings(part.open_times, entry.flights, landing)
        if not self._traffic.is_priced:
            return int(is_open.sum()), 0.0
        costs = self._scheduler.at_landings(self.costs.of_bundle(part, True), entry.flights, landing)
        return int(is_open.sum()), -float(costs[is_open].sum()) - entry.weight * part.shortest_nm

    @cached_property
    def _least_tree_cost(self) -> float:
        return self._forest.least_tree_cost(self._root)

    def _least_cost(self, branch: Branch, cutoff: float, effort: Effort, detours: bool) -> float:
        """Infinite if it reaches the cutoff."""
        assert branch.landing is not None
        question, costs = question_of(branch.bundles), self.costs.of(branch.bundles, detours)
        *_, last = self._scheduler.minimise(question, costs, branch.landing, cutoff, effort, branch.prices)
        branch.landing, branch.prices = last.landing, last.prices
        return math.inf if last.bound >= cutoff else last.bound
