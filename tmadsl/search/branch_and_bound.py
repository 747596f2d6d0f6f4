"""The search for the cheapest tree that can be scheduled. Start reading here."""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from tmadsl.ir import Route
from tmadsl.search.control import Control
from tmadsl.search.frontier import Branch, Frontier
from tmadsl.search.jit import Ints
from tmadsl.search.landing.scheduler import UNDECIDED, Scheduler
from tmadsl.search.routes.bundles import Bundle, joined
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.screening import Screen
from tmadsl.search.trees.forest import Forest, Tree
from tmadsl.search.trees.growth import IMPROVEMENT
from tmadsl.search.trees.nogoods import Learner, Notebook

STEPS_BEFORE_DIVING = 300  # then, until there is a plan, every other step dives for one
DIVE_MOVES = 20_000
FIRST_REACH = 0.25  # in grid spacings: how far above its bound a branch first looks for trees


class Incumbent(NamedTuple):
    cost: float
    routes: dict[str, Route]
    entry_steps: dict[str, int]


class TreeSearch:
    def __init__(self, catalogue: Catalogue, control: Control) -> None:
        self._catalogue, self._traffic, self._control = catalogue, catalogue.traffic, control
        self._scheduler = Scheduler(
            self._traffic, catalogue.origins, catalogue.width, catalogue.longest_flight, control
        )
        self._forest, self._learner = Forest(catalogue, control), Learner(catalogue, self._scheduler)
        families = [catalogue.family_bundles(entry) for entry in self._traffic.entries]
        self._screen = Screen(self._traffic, self._scheduler, tuple(own[0] for own in families))
        self._frontier = Frontier()
        self._abandoned_bound, self._open_bound = math.inf, 0.0
        self.best: Incumbent | None = None
        viable = [list(filter(self._screen.viable, own)) for own in families]
        if all(viable):
            self._offer(Branch(tuple(map(joined, viable)), 0.0))

    @property
    def bound(self) -> float:
        """No plan costs less; infinite once it is proved that there is none."""
        lowest = min(self._open_bound, self._abandoned_bound)
        return self.best.cost if self.best and lowest >= self._limit else lowest

    @property
    def _limit(self) -> float:
        """What a tree must cost less than, to be of use."""
        return self.best.cost - IMPROVEMENT if self.best else math.inf

    def run(self, any_plan: bool) -> None:
        for step in count():
            self._open_bound = self._frontier.bound
            if self._open_bound >= self._limit or (any_plan and self.best):
                return
            self._control.check()
            dive = not self.best and (any_plan or (step > STEPS_BEFORE_DIVING and step % 2 == 0))
            self._advance(self._frontier.take(newest=dive), dive)

    def _offer(self, branch: Branch) -> None:
        branch.bound = max(branch.bound, self._forest.quick_bound(branch.bundles))
        if branch.bound < self._limit:
            self._frontier.add(branch)

    def _advance(self, branch: Branch, dive: bool) -> None:
        """Drops the branch if its bundles cannot be scheduled; else narrows them, or grows their trees."""
        whole = self._screen.next_to_split(branch.bundles)
        if not branch.passed:
            answer = self._screen.ask(branch.bundles, quick=whole is not None)
            if answer is None:
                return
            branch.passed = answer is not UNDECIDED
        if whole:
            self._split(branch, whole)
        else:
            self._grow(branch, dive)

    def _split(self, branch: Branch, whole: Bundle) -> None:
        if self._forest.shape_matters or whole.abandoned:
            branch.bound = max(branch.bound, self._forest.bound(branch.bundles, self._forest.deepest))
        if whole.abandoned:
            self._abandoned_bound = min(self._abandoned_bound, branch.bound)
        if branch.bound < self._limit:
            for part in filter(self._screen.viable, reversed(whole.parts)):
                passed = branch.passed and len(whole.parts) == 1 and part.asks_the_same_as(whole)
                self._offer(Branch(part.among(branch.bundles), branch.bound, passed))

    def _grow(self, branch: Branch, dive: bool) -> None:
        notebook = branch.notebook = branch.notebook or Notebook(self._forest.deepest)
        branch.bound = max(branch.bound, self._forest.bound(branch.bundles, notebook.deepest))
        if branch.bound >= self._limit:
            return
        # Trees far above the bound are many, and mostly never needed.
        reach = FIRST_REACH * 2**branch.rounds * self._traffic.problem.airspace.spacing_nm
        limit = self._limit if dive else min(self._limit, branch.bound + reach)
        lessons = notebook.packed(self._traffic.problem.options.overtaking)
        moves = DIVE_MOVES * 4**branch.dives if dive else None
        tree, exhausted, limited = self._forest.grow(branch.bundles, lessons, limit, moves)
        if tree is None:
            branch.rounds, branch.dives = branch.rounds + (not dive), branch.dives + dive
        elif (landing := self._learner.schedule(branch.bundles, tree, notebook)) is not None:
            self.best = self._incumbent(branch.bundles, tree, landing)
        if exhausted:
            branch.bound = max(branch.bound, tree.cost if tree else limit if limited else math.inf)
        self._offer(branch)

    def _incumbent(self, bundles: tuple[Bundle, ...], tree: Tree, landing: Ints) -> Incumbent:
        traffic, slots = self._traffic, self._catalogue.store.stages.slot
        names = [entry.name for entry in traffic.problem.airspace.entries]
        routes = [self._catalogue.network.route(slots[path]) for path in tree.stages]
        flown = np.concatenate([bundle.flown for bundle in bundles])[traffic.stream]
        entry_steps = traffic.by_id(landing - flown, self._scheduler.zeros)
        return Incumbent(tree.cost, dict(zip(names, routes, strict=True)), entry_steps)
