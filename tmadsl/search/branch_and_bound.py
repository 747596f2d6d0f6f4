"""The search for the cheapest tree that can be scheduled. Start reading here."""

import math
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.choices import Schedule
from tmadsl.airspace.plane import length_nm
from tmadsl.ir import Route
from tmadsl.search.control import Control
from tmadsl.search.frontier import Branch, Frontier
from tmadsl.search.landing.on_tree import on_tree
from tmadsl.search.landing.scheduler import UNDECIDED, Scheduler
from tmadsl.search.landing.sequencer import Effort
from tmadsl.search.routes.bundles import Bundle, all_of
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.screening import Screen
from tmadsl.search.trees.facts import Facts
from tmadsl.search.trees.forest import Forest, Tree
from tmadsl.search.trees.growth import IMPROVEMENT
from tmadsl.search.trees.nogoods import Allowance, Learned, Learner
from tmadsl.search.weighing import Weighing

SPLITS_BEFORE_CLOSING = 2  # for each family and thousand slots, as the work of closing grows with both
STEPS_BEFORE_DIVING = 300
STEPS_OF_A_DIVE = 200  # where the shape matters, a bad early choice could hold a dive for ever
WIDE_GAP = 0.02
DIVE_MOVES = 20_000
UNTIMED_MOVES = 300_000  # a branch whose cheapest tree takes more is split instead
FIRST_REACH = 0.25  # in short edges: how far above its bound a branch first looks for trees
MANY_CHOICES = 200  # of families, which only the tree's shape tells apart


class Incumbent(NamedTuple):
    cost: float
    routes: list[Route]
    schedules: list[Schedule]  # by scenario


class TreeSearch:
    def __init__(
        self, catalogue: Catalogue, control: Control, any_plan: bool, best: Incumbent | None
    ) -> None:
        self._any_plan = any_plan
        self._catalogue, self._traffic, self._control = catalogue, catalogue.traffic, control
        self._scheduler = Scheduler(
            self._traffic, catalogue.origins, catalogue.width, catalogue.longest_flight, control
        )
        self._forest, self._learner = Forest(catalogue, control), Learner(catalogue, self._scheduler)
        families = [catalogue.family_bundles(entry) for entry in self._traffic.entries]
        self._screen = Screen(self._traffic, self._scheduler, tuple(own[0] for own in families))
        self._abandoned_bound, self._open_bound = math.inf, 0.0
        self._weighs = self._traffic.is_priced and not any_plan
        self._shape_first: bool | None = None  # whether trees are grown before their flight times are fixed
        self._treeless = 0  # narrowest branches that turned out to hold no tree
        self.best = best
        self._start(families)
        size = sum(map(len, self._families)) * max(1, len(catalogue.graph.edge) // 1000)
        self._splits_before_closing: float = SPLITS_BEFORE_CLOSING * size

    def _start(self, families: list[list[Bundle]]) -> None:
        self._families = [list(filter(self._screen.viable, own)) for own in families]
        root = tuple(map(all_of, self._families)) if all(self._families) else ()
        self._frontier = Frontier()
        self._weighing = Weighing(self._catalogue, self._scheduler, self._forest, root)
        if root:
            self._offer(Branch(root))

    @property
    def bound(self) -> float:
        """No plan costs less; infinite once it is proved that there is none."""
        lowest = min(self._open_bound, self._abandoned_bound)
        return float(self.best.cost if self.best and lowest >= self._limit else lowest)

    @property
    def _limit(self) -> float:
        """What a plan must cost less than, to be of use."""
        return self.best.cost - IMPROVEMENT if self.best else math.inf

    def run(self) -> None:
        dives = 0
        for step in count():
            if self._splits_before_closing <= 0:
                self._restart_with_closures()
            self._open_bound = self._frontier.bound
            if self._open_bound >= self._limit or (self._any_plan and self.best):
                return
            self._control.check()
            dives += (dive := self._should_dive(step))
            if dive and self._shape_first and dives % STEPS_OF_A_DIVE == 0:
                self._frontier.restart_dive()
            self._advance(branch := self._frontier.take(narrowest=dive), dive)
            if dive and self._weighs and self.best and (branch.learned or branch.bound >= self._limit):
                self._frontier.restart_dive()

    def _restart_with_closures(self) -> None:
        """Wide bundles know only the runway's closed times at first, as a short search needs no others."""
        self._splits_before_closing = math.inf
        closed = [[each for whole in own for each in self._catalogue.closed(whole)] for own in self._families]
        if closed != self._families:
            self._start(closed)

    def _should_dive(self, step: int) -> bool:
        """Until there is a plan; and then now and again, as long as it may be far from the best."""
        if not self.best:
            return True
        return (
            step > STEPS_BEFORE_DIVING and step % 5 == 0 and self._open_bound < (1 - WIDE_GAP) * self._limit
        )

    def _offer(self, branch: Branch) -> None:
        branch.tree_bound = max(branch.tree_bound, self._forest.quick_bound(branch.bundles))
        if branch.bound < self._limit:
            self._frontier.add(branch)

    def _advance(self, branch: Branch, dive: bool) -> None:
        """Drops the branch if its bundles cannot be scheduled; else narrows them, or grows their trees."""
        whole = self._screen.next_to_split(branch.bundles, branch.suspects)
        weighs = self._weighs and self.best is not None and not branch.weighed  # a plan comes first
        if not branch.passed or weighs:
            if branch.landing is not None:
                self._scheduler.follow(branch.landing)
            answer = self._screen.ask(branch.bundles, Effort.GLANCE if whole else _effort(branch, dive))
            if answer is None:
                return
            branch.passed = answer is not UNDECIDED
            branch.landing = answer if branch.passed else branch.landing
            if branch.passed and weighs:
                self._weighing.weigh(
                    branch, self._limit, Effort.GLANCE if whole else Effort.QUICK, bool(self._shape_first)
                )
                self._offer(branch)
                return
        if whole is None:
            self._grow_timed(branch, dive)
        elif whole.runway is not None and branch.cheapest is None and self._shape_matters(branch):
            self._grow_untimed(branch, whole, dive)
        else:
            self._split(branch, whole, dive)

    def _shape_matters(self, branch: Branch) -> bool:
        """Whether many choices of families would be tried before the bound rose to the cheapest tree."""
        if self._shape_first is None:
            room = self._tighten(branch) - self._forest.quick_bound(branch.bundles)
            extras = np.zeros(1)
            for entry, bundle in zip(self._traffic.entries, branch.bundles, strict=True):
                own = [entry.weight * (family.shortest_nm - bundle.shortest_nm) for family in bundle.families]
                extras = np.add.outer(extras, own if self._traffic.flights[entry.flights] else [0]).ravel()
                extras = np.sort(extras[extras <= room])[: MANY_CHOICES + 1]
            self._shape_first = len(extras) > MANY_CHOICES
        return self._shape_first or self._treeless > MANY_CHOICES

    def _tighten(self, branch: Branch) -> float:
        """Also readies the forest to grow the branch's trees."""
        bound = self._forest.bound(branch.bundles, (branch.learned or self._forest).deepest)
        branch.tree_bound = max(branch.tree_bound, bound)
        return bound

    def _split(self, branch: Branch, whole: Bundle, dive: bool) -> None:
        self._splits_before_closing -= 1
        if whole.abandoned or self._forest.limits_changes or (self._shape_first and branch.cheapest is None):
            self._tighten(branch)
        if whole.abandoned:
            self._abandoned_bound = min(self._abandoned_bound, branch.bound)
        if branch.bound < self._limit:
            parts = list(filter(self._screen.viable, reversed(whole.parts)))
            # Of equal branches the newest is taken first. A dive follows the schedule, and a proof the tree.
            if dive and (landing := branch.landing) is not None:
                parts.sort(key=lambda part: self._weighing.fit(part, landing))
            else:
                parts.sort(key=branch.has_cheapest_in)
            for part in parts:
                self._offer(branch.narrowed(whole, part))

    def _grow(self, branch: Branch, dive: bool, timed: bool) -> tuple[Tree | None, bool]:
        """The branch's next tree, if one is found, and whether no cheaper one was left untried."""
        self._tighten(branch)
        if branch.bound >= self._limit:
            return None, True
        # Trees far above the bound are many, and mostly never needed.
        reach = FIRST_REACH * 2**branch.rounds * self._catalogue.graph.edges.short_nm
        limit = min(self._limit - branch.schedule_bound, math.inf if dive else branch.tree_bound + reach)
        no_goods = self._learner.packed(branch.bundles, branch.learned or Learned(self._forest.deepest))
        moves = DIVE_MOVES * 4**branch.dives if dive else None if timed else UNTIMED_MOVES
        tree, exhausted, limited = self._forest.grow(branch.bundles, no_goods, limit, moves, timed and dive)
        if tree is None:
            branch.rounds, branch.dives = branch.rounds + (not dive), branch.dives + dive
        if exhausted:
            reached = tree.cost if tree else limit + IMPROVEMENT / 2 if limited else math.inf
            branch.tree_bound = max(branch.tree_bound, reached)
        return tree, exhausted

    def _grow_timed(self, branch: Branch, dive: bool) -> None:
        learned = branch.learned = branch.learned or Learned(self._forest.deepest)
        tree, is_cheapest = self._grow(branch, dive, timed=True)
        if tree is None:
            self._treeless += not learned.no_goods
        elif self._traffic.chooses_profiles:
            self._examine_routes(branch, learned, tree, is_cheapest)
        else:
            self._examine_facts(branch, learned, tree, is_cheapest, _effort(branch, dive))
        self._offer(branch)

    def _examine_facts(
        self, branch: Branch, learned: Learned, tree: Tree, is_cheapest: bool, effort: Effort
    ) -> None:
        """No tree that is left costs less than `tree_bound`, so all have the same allowance."""
        facts, traffic = Facts(self._catalogue, branch.bundles, tree), self._traffic
        costs = self._weighing.costs.of(branch.bundles, False) if traffic.is_priced else None
        allowance = (
            None if costs is None else Allowance(self._limit - branch.tree_bound, costs, branch.prices)
        )
        if (landing := self._learner.schedule(facts, learned, allowance, effort)) is None:
            return
        if landing is UNDECIDED:
            branch.dives += 1
            return
        question, is_cheapest = facts.whole_question, is_cheapest and effort == Effort.FULL
        effort = Effort.FULL if is_cheapest else Effort.QUICK
        if costs is None:
            self._consider(
                tree.cost,
                tree.routes,
                traffic.schedules(tree.routes, self._scheduler.steps_of(question, landing)),
            )
            return
        for found in self._scheduler.minimise(
            question, costs, landing, self._limit - tree.cost, effort, branch.prices
        ):
            if tree.cost + found.cost < self._limit:
                steps = self._scheduler.steps_of(question, found.landing)
                self._consider(tree.cost + found.cost, tree.routes, traffic.schedules(tree.routes, steps))
            if self._any_plan:
                return
        allowance = Allowance(self._limit - branch.tree_bound, costs, found.prices)
        if not is_cheapest:
            branch.dives += 1
        elif branch.bound < self._limit:
            self._learner.rule_out(facts, learned, allowance, found.landing)

    def _examine_routes(self, branch: Branch, learned: Learned, tree: Tree, is_cheapest: bool) -> None:
        """Likewise, but it is the routes themselves that are scheduled, and then ruled out."""
        from tmadsl.search.landing.profile_tree import ProfileTree

        fixed = ProfileTree(self._traffic, tree.routes, self._control)
        for cost, schedules in fixed.schedules(self._limit - branch.tree_bound, Effort.FULL):
            self._consider(tree.cost + cost, tree.routes, schedules)
            if self._any_plan:
                return
        if is_cheapest or not fixed.has_schedule:
            self._learner.rule_out_routes(tree, fixed.deciding_entries(), learned)
        else:
            branch.dives += 1

    def _grow_untimed(self, branch: Branch, whole: Bundle, dive: bool) -> None:
        """If the cheapest tree of any flight times has a schedule, the branch needs no splitting."""
        if dive and branch.splits:  # a look at the shortest routes is far cheaper than a tree
            shortest = tuple(bundle.shortest_part for bundle in branch.bundles)
            if suspects := self._screen.narrowing_that_fails(branch.bundles, shortest):
                branch.cheapest, branch.suspects = shortest, suspects
                self._offer(branch)
                return
        first_look = not (branch.dives or branch.rounds)
        tree, is_cheapest = self._grow(branch, dive or first_look, timed=False)
        if tree:
            branch.dives += not (is_cheapest or dive)
            families = tuple(map(self._catalogue.around, branch.bundles, tree.routes))
            suspects = self._screen.narrowing_that_fails(branch.bundles, families)
            if not suspects:
                self._try(tree.routes)
            if is_cheapest or dive:
                branch.cheapest, branch.suspects = families, suspects
        if is_cheapest or dive or first_look:
            self._offer(branch)
        else:
            self._split(branch, whole, dive)

    def _try(self, routes: list[Route]) -> None:
        traffic, space = self._traffic, self._catalogue.graph.space
        edges = {edge for route in routes for edge in pairwise(route)}
        cost = traffic.tree_weight * length_nm(edges, traffic.problem.airspace.spacing_nm)
        cost += sum(traffic.flying_costs(routes))
        if cost < self._limit and all(map(space.allows, space.limits, routes)):
            for more, schedules in on_tree(traffic, routes, self._control).schedules(
                self._limit - cost, Effort.QUICK
            ):
                self._consider(cost + more, routes, schedules)
                if self._any_plan:
                    break

    def _consider(self, cost: float, routes: list[Route], schedules: list[Schedule]) -> None:
        """Each better plan is kept at once, as a limit may strike."""
        if not self.best or cost < self.best.cost:
            self.best = Incumbent(cost, routes, schedules)


def _effort(branch: Branch, dive: bool) -> Effort:
    """A dive leaves a hard question until it has tried all other branches."""
    return Effort.PATIENT if dive and not branch.dives else Effort.FULL
