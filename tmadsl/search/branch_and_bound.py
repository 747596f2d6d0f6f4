"""The search for the cheapest tree that can be scheduled. Start reading here."""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from tmadsl.ir import Route
from tmadsl.search.bundles import Bundle, joined, question_of
from tmadsl.search.catalogue import Catalogue
from tmadsl.search.control import Control
from tmadsl.search.forest import Forest, Tree
from tmadsl.search.frontier import Branch, Frontier
from tmadsl.search.jit import Ints
from tmadsl.search.lessons import Learner
from tmadsl.search.scheduler import UNDECIDED, Scheduler
from tmadsl.search.tree_growth import IMPROVEMENT

STEPS_BEFORE_DIVING = 1000
DIVE_MOVES = 20_000


class Incumbent(NamedTuple):
    cost: float
    routes: dict[str, Route]
    entry_steps: dict[str, int]


class TreeSearch:
    def __init__(self, catalogue: Catalogue, control: Control) -> None:
        self._catalogue, self._traffic, self._control = catalogue, catalogue.traffic, control
        self._scheduler = Scheduler(self._traffic, catalogue.origins, catalogue.longest_flight, control)
        self._forest = Forest(catalogue, control)
        self._frontier = Frontier()
        self._least_tree = 0.0
        self._unlisted_bound = math.inf
        self._open_bound = 0.0
        self.best: Incumbent | None = None

    @property
    def bound(self) -> float:
        """No plan costs less; infinite once it is proved that there is none."""
        return min(self._open_bound, self._unlisted_bound, self.best.cost if self.best else math.inf)

    @property
    def _limit(self) -> float:
        return self.best.cost - IMPROVEMENT if self.best else math.inf

    def run(self, any_plan: bool) -> None:
        self._plant()
        for step in count():
            self._open_bound = self._frontier.bound
            if self._open_bound >= self._limit:
                self._open_bound = math.inf
                return
            if any_plan and self.best:
                return
            self._control.check()
            dive = not self.best and (any_plan or (step > STEPS_BEFORE_DIVING and step % 2 == 0))
            self._advance(self._frontier.take(newest=dive), dive)

    def _plant(self) -> None:
        """Starts from each entry's families, less those on which its own flights cannot be scheduled."""
        families = [self._catalogue.family_bundles(entry) for entry in self._traffic.entries]
        flights = self._scheduler.flights
        owner = self._traffic.stream_entry[self._traffic.stream[flights]]
        some = [own[0] for own in families]
        for index, own in enumerate(families):
            questions = [question_of([*some[:index], family, *some[index + 1 :]]) for family in own]
            passes = [
                self._scheduler.any_schedule(q, flights[owner == index], quick=True) is not None
                for q in questions
            ]
            families[index] = [family for family, passed in zip(own, passes, strict=True) if passed]
        if all(families):
            bundles = tuple(map(joined, families))
            self._least_tree = self._forest.tree_weight * max(bundle.shortest_nm for bundle in bundles)
            self._offer(Branch(bundles, self._flown_bound(bundles)))

    def _flown_bound(self, bundles: tuple[Bundle, ...]) -> float:
        weights = self._forest.weights
        return self._least_tree + sum(
            w * bundle.shortest_nm for w, bundle in zip(weights, bundles, strict=True)
        )

    def _offer(self, branch: Branch) -> None:
        if branch.bound < self._limit:
            self._frontier.add(branch)

    def _advance(self, branch: Branch, dive: bool) -> None:
        vaguest = max(branch.bundles, key=lambda bundle: bundle.vagueness)
        if not branch.passed:
            answer = self._scheduler.any_schedule(question_of(branch.bundles), quick=bool(vaguest.split))
            if answer is None:
                return
            branch.passed = answer is not UNDECIDED
        if vaguest.split:
            self._split(branch, vaguest)
        else:
            self._grow(branch, dive)

    def _split(self, branch: Branch, whole: Bundle) -> None:
        if self._forest.limits_changes or self._forest.tree_weight > 0.25 * min(self._forest.weights):
            branch.bound = max(branch.bound, self._forest.bound(branch.bundles, self._forest.deepest))
        if branch.bound >= self._limit:
            return
        for part in reversed(whole.parts):
            bundles = (*branch.bundles[: whole.entry], part, *branch.bundles[whole.entry + 1 :])
            same = len(whole.parts) == 1 and whole.meetings == part.meetings
            same = (
                same
                and np.array_equal(whole.open_times, part.open_times)
                and np.array_equal(whole.last_edge, part.last_edge)
            )
            self._offer(
                Branch(bundles, max(branch.bound, self._flown_bound(bundles)), passed=branch.passed and same)
            )
        if whole in self._catalogue.sampled:
            self._unlisted_bound = min(self._unlisted_bound, branch.bound)

    def _grow(self, branch: Branch, dive: bool) -> None:
        learner = branch.learner or Learner(
            branch.bundles, self._forest.deepest, self._catalogue, self._scheduler
        )
        branch.learner = learner
        branch.bound = max(branch.bound, self._forest.bound(branch.bundles, learner.deepest))
        if branch.bound >= self._limit:
            return
        # Trees far above the cheapest open bound are many, and mostly never needed.
        reach = self._catalogue.network.grid.airspace.spacing_nm * 0.25 * 2**branch.rounds
        limit = self._limit if dive else min(self._limit, branch.bound + reach)
        moves = DIVE_MOVES << 2 * branch.dives if dive else None
        tree, exhausted, limited = self._forest.grow(branch.bundles, learner.lessons, limit, moves)
        if tree and (landing := learner.schedule(tree)) is not None:
            self.best = self._incumbent(branch.bundles, tree, landing)
        if exhausted:
            branch.bound = max(branch.bound, tree.cost if tree else limit if limited else math.inf)
        if not tree:
            branch.rounds, branch.dives = branch.rounds + (not dive), branch.dives + dive
        self._offer(branch)

    def _incumbent(self, bundles: tuple[Bundle, ...], tree: Tree, landing: Ints) -> Incumbent:
        traffic, slots = self._traffic, self._catalogue.store.stages.slot
        entries = traffic.problem.airspace.entries
        routes = {
            e.name: self._catalogue.network.route(slots[path])
            for e, path in zip(entries, tree.stages, strict=True)
        }
        flown = np.concatenate([np.asarray(bundle.flown) for bundle in bundles])[traffic.stream]
        steps = [self._scheduler.zero + step for step in (landing - flown).tolist()]
        return Incumbent(
            tree.cost, routes, {flight.id: step for flight, step in zip(traffic.flights, steps, strict=True)}
        )
