"""An entry's shortest route that obeys the route rules.

The question is always whether one beats a bound. For a legal plan none does, and the bound ends the search
early. Walks, which may repeat a node, are explored first; only along those are routes then tried.
"""

import heapq
import math
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from itertools import count

from tmadsl.ir import Airspace, Entry, Node, Options, Route
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.verifier.rules.registry import EQUAL, Way
from tmadsl.verifier.rules.routes import RouteRules, broken_rules, rules_for
from tmadsl.verifier.walks import State, Walks

Counts = tuple[int, int]  # of straight and of diagonal edges
TIE = 1e-9
_NOWHERE = (-1, -1)  # on no path, so a dead end that it blocks is never skipped


def least_nm(airspace: Airspace, options: Options, entry: Entry, below: float) -> float | None:
    """None if no route is shorter than `below`."""
    return _least(airspace, options, entry, (airspace.spacing_nm, airspace.spacing_nm * math.sqrt(2)), below)


def fewest_edges(airspace: Airspace, options: Options, entry: Entry, below: int) -> int | None:
    edges = _least(airspace, options, entry, (1, 1), below)
    return None if edges is None else round(edges)


def _least(
    airspace: Airspace, options: Options, entry: Entry, prices: tuple[float, float], below: float
) -> float | None:
    rules, most = rules_for(airspace, options, entry), options.max_edges or MAX_EDGES
    return _cached(Way(airspace, entry, options.min_turn_angle, ()), rules, most, prices, below)


@lru_cache(maxsize=512)
def _cached(
    way: Way, rules: RouteRules, most: int, prices: tuple[float, float], below: float
) -> float | None:
    walks, least = Walks(way, rules, prices), None
    totals = [counts for counts in walks.totals(most) if _price(counts, prices) < below - TIE]
    onward = _walks_within(walks, max(_price(counts, prices) for counts in totals)) if totals else {}
    while walks.start in onward and (found := _Routes(walks, onward, totals).any()):
        least = _price(found, prices)
        totals = [counts for counts in totals if _price(counts, prices) < least - TIE]
    return least


def _price(counts: Counts, prices: tuple[float, float]) -> float:
    return counts[0] * prices[0] + counts[1] * prices[1]


Onward = dict[State, list[tuple[float, bool, State]]]  # the least price to go, whether diagonal, and whither


def _walks_within(walks: Walks, bound: float) -> Onward:
    """The moves, best first, of the states that may lie on a walk to a runway at this price or less."""
    spent, sources, order = {walks.start: 0.0}, defaultdict(list), count()
    queue, ends = [(0.0, next(order), walks.start)], []
    while queue:
        price, _, state = heapq.heappop(queue)
        if price > spent[state]:
            continue
        if walks.has_landed(state):
            ends.append(state)
        for diagonal, after in walks.moves(state):
            further = price + walks.prices[diagonal]
            if further + walks.at_least_to_go(after) <= bound + EQUAL:
                sources[after].append((diagonal, state))
                if further < spent.get(after, math.inf) - TIE:
                    spent[after] = further
                    heapq.heappush(queue, (further, next(order), after))
    onward: Onward = defaultdict(list, {state: [] for state in ends})
    queue, settled = [(0.0, next(order), state) for state in ends], set()
    while queue:
        price, _, state = heapq.heappop(queue)
        if state not in settled:
            settled.add(state)
            for diagonal, before in sources[state]:
                onward[before].append((price + walks.prices[diagonal], diagonal, state))
                heapq.heappush(queue, (price + walks.prices[diagonal], next(order), before))
    return {state: sorted(moves, key=lambda move: move[0]) for state, moves in onward.items()}


class _Routes:
    """A depth-first search for a route with one of these totals.

    A dead end is remembered with the earlier nodes that blocked it, and is skipped while the path has them.
    """

    def __init__(self, walks: Walks, onward: Onward, totals: list[Counts]) -> None:
        self._walks, self._onward, self._totals = walks, onward, frozenset(totals)
        self._dead: dict[tuple[State, Counts], list[frozenset[Node]]] = defaultdict(list)
        self._room: dict[Counts, float] = {}
        self._found: Counts | None = None

    def any(self) -> Counts | None:
        self._blockers(self._walks.start, (0, 0), (self._walks.start.node,))
        return self._found

    def _blockers(self, state: State, counts: Counts, path: Route) -> frozenset[Node]:
        if self._walks.has_landed(state):
            return self._judge(path, counts) if counts in self._totals else frozenset()
        for known in self._dead[state, counts]:
            if known.issubset(path):
                return known
        blockers: set[Node] = set()
        for to_go, diagonal, after in self._onward[state]:
            if self._found or to_go > self._room_after(counts) + EQUAL:
                break
            further = counts[0] + (not diagonal), counts[1] + diagonal
            if after.node in path:
                blockers.add(after.node)
            else:
                blockers |= self._blockers(after, further, (*path, after.node)) - {after.node}
        if _NOWHERE not in blockers:
            self._dead[state, counts].append(frozenset(blockers))
        return frozenset(blockers)

    def _judge(self, route: Route, counts: Counts) -> frozenset[Node]:
        """The rules' own checks have the last word, so one that the walks know nothing of still counts."""
        if not any(broken_rules(replace(self._walks.way, route=route), self._walks.rules)):
            self._found = counts
        return frozenset([_NOWHERE])

    def _room_after(self, counts: Counts) -> float:
        if counts not in self._room:
            left = ((straight - counts[0], diagonal - counts[1]) for straight, diagonal in self._totals)
            prices = (_price(each, self._walks.prices) for each in left if min(each) >= 0)
            self._room[counts] = max(prices, default=-math.inf)
        return self._room[counts]
