"""The branches that are neither ruled out nor solved yet."""

import heapq
import math
from dataclasses import dataclass
from itertools import count

from tmadsl.search.jit import Floats, Ints
from tmadsl.search.routes.bundles import Bundle
from tmadsl.search.trees.nogoods import Learned

MANY_SPLITS = 1 << 12


@dataclass(eq=False, slots=True)
class Branch:
    """All trees that take one route from each of these bundles."""

    bundles: tuple[Bundle, ...]
    tree_bound: float = 0.0  # on the objective without what the schedule adds
    schedule_bound: float = 0.0  # on what the schedule adds
    detour_bound: float = 0.0  # on the whole objective, with each flight paying for the detours that it needs
    splits: int = 0  # that led to it
    passed: bool = False  # the bundles' question has been asked, and did not fail
    landing: Ints | None = None  # its answer, or that of the nearest wider branch
    weighed: bool = False  # and so has its least cost
    prices: Floats | None = None  # of that, or of the nearest wider branch's
    cheapest: tuple[Bundle, ...] | None = None  # the families of its cheapest tree, times aside
    suspects: frozenset[int] = frozenset()  # the entries whose families leave that tree no schedule
    learned: Learned | None = None
    rounds: int = 0  # of growing trees under a limit on cost
    dives: int = 0  # of growing trees under a limit on work
    ticket: int = -1  # its place in the queues, or -1 when in none

    @property
    def bound(self) -> float:
        return max(self.tree_bound + self.schedule_bound, self.detour_bound)

    def has_cheapest_in(self, part: Bundle) -> bool:
        return self.cheapest is not None and part.holds(self.cheapest[part.entry])

    def narrowed(self, whole: Bundle, part: Bundle) -> "Branch":
        """With a part of one of its bundles, and all that is known of it and still holds."""
        bounds = self.tree_bound, self.schedule_bound, self.detour_bound
        child = Branch(
            part.among(self.bundles), *bounds, self.splits + 1, landing=self.landing, prices=self.prices
        )
        if len(whole.parts) == 1 and part.asks_the_same_as(whole):
            child.passed, child.weighed = self.passed, self.weighed
        if self.has_cheapest_in(part):
            child.cheapest, child.suspects = self.cheapest, self.suspects
        return child


class Frontier:
    """Two queues of the same branches: cheapest first for the proof, narrowest first to dive for a plan."""

    def __init__(self) -> None:
        self._by_bound: list[tuple[float, int, Branch]] = []
        self._by_depth: list[tuple[float, int, Branch]] = []
        self._tickets = count()

    def add(self, branch: Branch) -> None:
        branch.ticket = next(self._tickets)
        heapq.heappush(self._by_bound, (branch.bound, -branch.ticket, branch))
        heapq.heappush(self._by_depth, (branch.dives - branch.splits / MANY_SPLITS, -branch.ticket, branch))

    @property
    def bound(self) -> float:
        return self._by_bound[0][0] if self._tidy(self._by_bound) else math.inf

    def take(self, narrowest: bool) -> Branch:
        queue = self._by_depth if narrowest and self._tidy(self._by_depth) else self._by_bound
        self._tidy(queue)
        branch = heapq.heappop(queue)[2]
        branch.ticket = -1
        return branch

    def restart_dive(self) -> None:
        """The next dive leaves its branches to the proof, and starts from the cheapest."""
        self._by_depth.clear()

    @staticmethod
    def _tidy(queue: list[tuple[float, int, Branch]]) -> bool:
        while queue and queue[0][2].ticket != -queue[0][1]:
            heapq.heappop(queue)
        return bool(queue)
