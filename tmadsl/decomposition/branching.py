"""Takes boxes of trees in order of their bounds, until none can beat the best plan. Start reading here."""

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from tmadsl.decomposition.changes import Parts
from tmadsl.decomposition.choices import Box, Choices, is_narrowest
from tmadsl.decomposition.cuts import Cut
from tmadsl.decomposition.examiner import Examiner
from tmadsl.decomposition.facts import Tree
from tmadsl.decomposition.landing.question import Question
from tmadsl.decomposition.pieces import Solver
from tmadsl.decomposition.trees.master import Master
from tmadsl.ir import Route
from tmadsl.models import Stopped
from tmadsl.solvers.job import Indices
from tmadsl.solvers.solve import tolerance_at

FIRST_WIDTH = 1000  # the cheapest routes of a box, among which a tree is sought first
PATIENCE = 4  # how many times its own size the pieces inside a box may take, before it gets one itself
COARSEST = 0.01  # difference in cost that may be overlooked, however large the costs
PIECE_OVERHEAD = 50  # what any tree piece takes, in routes


class Candidate(NamedTuple):
    tree: Tree
    cost: float  # without the deviation
    expected: list[float]  # what the cuts so far say of each scenario's deviation


@dataclass(frozen=True)
class Best:
    tree: Tree
    cost: float
    schedules: list[tuple[Question, dict[int, int]]]


@dataclass(eq=False)
class Branch:
    box: Box
    bound: float
    floors: list[float]  # on each scenario's deviation
    screened: bool = False
    widening: int = 1  # of FIRST_WIDTH
    pending: Candidate | None = None  # its cheapest tree, not yet examined
    spent: float = 0.0  # on tree pieces inside it that closed a box or raised its bound, since its own last
    ancestors: list["Branch"] = field(default_factory=list)  # from the root


class Branching:
    def __init__(
        self, parts: Parts, solver: Solver, bound: float, first_try: Mapping[str, Route] | None
    ) -> None:
        self._solver, self._budget = solver, solver.session.budget
        self.choices = [Choices(parts.model, entry) for entry in parts.model.entries]
        self.examiner = Examiner(parts, self.choices, solver)
        self._master = Master(parts.model, parts.trees, self.choices, parts.prices)
        self._queue: list[tuple[float, int, Branch]] = []
        self._numbers, self._examined = count(), set[Tree]()
        self._current: Branch | None = None
        self.cuts: list[Cut] = []
        self._repeats: list[Cut] = []  # these bar trees whose cost is known, which may well have a schedule
        self.best: Best | None = None
        root = tuple(range(len(own.groups)) for own in self.choices)
        self._add(Branch(root, bound, [0.0] * len(parts.prices)))
        self._first_try = first_try
        self._resolution = min(parts.trees.least_cost / 10, COARSEST)

    @property
    def bound(self) -> float:
        """On the cost of every plan."""
        open_ones = [self._current.bound] if self._current else []
        open_ones += [self._queue[0][0]] if self._queue else []
        return min([*open_ones, self.best.cost if self.best else math.inf])

    def run(self, gap: float) -> None:
        """Ends once the best plan is within the gap, relative, of the bound. Raises Stopped."""
        if self._first_try:
            self._try_tree(self._first_try)
        while self._queue and not (
            self.best and self.best.cost - self.bound <= gap * max(abs(self.best.cost), 1e-9)
        ):
            if self._budget.spent:
                raise Stopped
            self._current = branch = heapq.heappop(self._queue)[2]
            self._work_on(branch)
            self._current = None

    def _try_tree(self, routes: Mapping[str, Route]) -> None:
        only = [np.array([own.routes.index(routes[own.name])]) for own in self.choices]
        if found := self._tree_among(only, [0.0] * len(self._master.prices))[1]:
            self._examine(*found)

    def _work_on(self, branch: Branch) -> None:
        inherited = max((each.bound for each in branch.ancestors), default=-math.inf)
        if self.beaten(max(inherited, branch.bound)):
            return
        if inherited > branch.bound:
            self._add(branch)
        elif not branch.screened:
            if (floors := self.examiner.floors(branch.box)) is not None:
                branch.floors, branch.screened = list(map(max, floors, branch.floors)), True
                if not branch.ancestors:
                    self._bound_whole(branch)
                self._add(branch)
        elif not is_narrowest(branch.box):
            for box in self._halves(branch.box):
                self._add(Branch(box, branch.bound, branch.floors, ancestors=[*branch.ancestors, branch]))
        else:
            self._settle(branch)
            self._add(branch)

    def _add(self, branch: Branch) -> None:
        least = self._master.route_bounds(self._routes(branch.box))[0].min(initial=math.inf)
        bounds = [least + self._master.prices @ branch.floors if least < math.inf else least]
        branch.bound = float(max(branch.bound, *bounds, *(each.bound for each in branch.ancestors)))
        if not self.beaten(branch.bound):
            heapq.heappush(self._queue, (branch.bound, -next(self._numbers), branch))

    def beaten(self, bound: float) -> bool:
        if self.best is None:
            return bound == math.inf
        return self.best.cost - bound <= min(self._resolution, tolerance_at(self.best.cost))

    @property
    def _ceiling(self) -> float:
        """Just under the best plan's cost; none where a solver could not tell the two apart finely enough."""
        if self.best is None or (tolerance := tolerance_at(self.best.cost)) > self._resolution:
            return math.inf
        return self.best.cost - tolerance / 2

    def _routes(self, box: Box) -> list[Indices]:
        return [own.within(groups) for own, groups in zip(self.choices, box, strict=True)]

    def _halves(self, box: Box) -> Iterator[Box]:
        """Splits the entry whose open flight times blur the landing problem most."""

        flights = [sum(len(t.flights_at[b]) for t in self.examiner.traffics) for b in range(len(box))]
        b = max(range(len(box)), key=lambda b: flights[b] * (len(box[b]) - 1))
        middle = len(box[b]) // 2
        for groups in (box[b][middle:], box[b][:middle]):
            yield (*box[:b], groups, *box[b + 1 :])

    def _settle(self, branch: Branch) -> None:
        """One step on a box with one group for each entry."""
        if branch.pending:
            self._examine_pending(branch)
            return
        for outer in branch.ancestors:
            if (
                outer.spent
                > min(FIRST_WIDTH * outer.widening, sum(map(len, self._routes(outer.box)))) * PATIENCE
            ):
                self._bound_whole(outer)
                return
        bound, size = branch.bound, self._cheapest_tree(branch)
        if branch.bound > bound and not branch.pending:
            for outer in branch.ancestors:
                outer.spent += size + PIECE_OVERHEAD
        if branch.pending and self.best is None:
            self._examine_pending(branch)

    def _bound_whole(self, branch: Branch) -> None:
        self._cheapest_tree(branch)
        branch.spent = -branch.spent
        if branch.pending:
            self._examine_pending(branch)

    def _cheapest_tree(self, branch: Branch) -> int:
        """Raises the branch's bound, and returns the number of routes that this took."""
        routes, left_out = self._cheapest_routes(branch)
        cost, branch.pending = self._tree_among(routes, branch.floors, is_narrowest(branch.box))
        branch.bound = max(branch.bound, min(cost, left_out))
        branch.widening *= 4 if cost > left_out else 1
        return sum(map(len, routes))

    def _tree_among(
        self, routes: list[Indices], floors: list[float], exactly: bool = True
    ) -> tuple[float, Candidate | None]:
        """The least cost, with its tree if that may beat the best plan. Unless `exactly`, a bound will do."""
        piece = self._master.piece(routes, self.cuts + self._repeats, floors)
        result = piece.solved(self._solver, self._ceiling, exactly)
        if result.objective is None or self.beaten(result.objective):
            return math.inf, None
        if result.values is None:
            return result.objective, None
        expected = result.values[piece.deviations]
        cost = float(result.objective - self._master.prices @ expected)
        return result.objective, Candidate(piece.tree(result.values), cost, expected.tolist())

    def _cheapest_routes(self, branch: Branch) -> tuple[list[Indices], float]:
        """And the least cost of a tree that takes any other."""
        routes = self._routes(branch.box)
        bounds = [own + self._master.prices @ branch.floors for own in self._master.route_bounds(routes)]
        every = np.sort(np.concatenate(bounds))
        dearer = every[every > every[min(FIRST_WIDTH * branch.widening, len(every)) - 1]]
        left_out = min(dearer.min(initial=math.inf), self.best.cost if self.best else math.inf)
        return [own[least < left_out] for own, least in zip(routes, bounds, strict=True)], float(left_out)

    def _examine_pending(self, branch: Branch) -> None:
        if candidate := branch.pending:
            branch.pending = None
            self._examine(*candidate)

    def _examine(self, tree: Tree, cost: float, expected: list[float]) -> None:
        if tree in self._examined:  # then its true cost is known, and only rounding let it past its cuts
            self._repeats.append(Cut({b: np.array([route]) for b, route in enumerate(tree)}, (), 0, math.inf))
            return
        verdict = self.examiner.examine(tree, expected, lambda deviation: self.beaten(cost + deviation))
        self._examined.add(tree)
        self.cuts += verdict.cuts
        if verdict.schedules is not None:
            self.best = Best(tree, float(cost + verdict.cost), verdict.schedules)
