"""An entry's shortest route that obeys the route rules, if one beats a bound.

For a legal plan none does, and the bound leaves few lengths to try. Each length is a count of straight and
of diagonal edges, and routes are tried only along the walks that have just those.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from tmadsl.ir import Airspace, Entry, Node, Options, Route
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.verifier.rules.registry import Way
from tmadsl.verifier.rules.routes import RouteRules, broken_rules, rules_for
from tmadsl.verifier.walks import Counts, State, Walks

Prices = tuple[float, float]  # of a straight and of a diagonal edge
TIE = 1e-9
_NOWHERE = (-1, -1)  # on no path, so a dead end that it blocks is never skipped
_walks_of = lru_cache(maxsize=2)(Walks)


def least_nm(airspace: Airspace, options: Options, entry: Entry, below: float) -> float | None:
    """None if no route is shorter than `below`."""
    return _least(airspace, options, entry, (airspace.spacing_nm, airspace.spacing_nm * math.sqrt(2)), below)


def fewest_edges(airspace: Airspace, options: Options, entry: Entry, below: int) -> int | None:
    edges = _least(airspace, options, entry, (1, 1), below)
    return None if edges is None else round(edges)


def _least(airspace: Airspace, options: Options, entry: Entry, prices: Prices, below: float) -> float | None:
    way, most = Way(airspace, entry, options.min_turn_angle, ()), options.max_edges or MAX_EDGES
    return _cached_least(way, rules_for(airspace, options, entry), most, prices, below)


@lru_cache(maxsize=512)
def _cached_least(way: Way, rules: RouteRules, most: int, prices: Prices, below: float) -> float | None:
    shared = tuple(rule for rule in rules if rule[0] != "entry_heading")  # so that entries share their walks
    walks = _walks_of(way.airspace, way.min_turn_angle, shared)
    routes = _Routes(walks, way, rules)
    totals = sorted(_totals(most, prices, below))
    return next(
        (price for price, total in totals if walks.may_total(way.entry, total) and routes.exist(total)), None
    )


def _totals(most: int, prices: Prices, below: float) -> Iterator[tuple[float, Counts]]:
    for straight in range(most + 1):
        for diagonal in range(most + 1 - straight):
            if (price := straight * prices[0] + diagonal * prices[1]) >= below - TIE:
                break
            yield price, (straight, diagonal)


class _Routes:
    """A depth-first search for a walk that repeats no node.

    A dead end is remembered with the earlier nodes that blocked it, and is skipped while the path has them.
    """

    def __init__(self, walks: Walks, way: Way, rules: RouteRules) -> None:
        self._walks, self._way, self._rules = walks, way, rules
        self._dead: dict[tuple[Node, State], list[set[Node]]] = defaultdict(list)

    def exist(self, total: Counts) -> bool:
        return self._blockers((self._way.entry.node,), self._walks.start(self._way.entry, total)) is None

    def _blockers(self, path: Route, state: State) -> set[Node] | None:
        """None if the path can be finished."""
        if not any(state.left):  # the checks have the last word, also those that the walks know nothing of
            return {_NOWHERE} if any(broken_rules(replace(self._way, route=path), self._rules)) else None
        dead, visited, blockers = self._dead[path[-1], state], set(path), set()
        for known in dead:
            if known <= visited:
                return known
        for node, after in self._walks.onward(path[-1], state):
            if node in visited:
                blockers.add(node)
            elif (further := self._blockers((*path, node), after)) is None:
                return None
            else:
                blockers |= further - {node}
        if _NOWHERE not in blockers:
            dead.append(blockers)
        return blockers
