"""An entry's shortest route that obeys the route rules, if one beats a bound.

For a legal plan none does, and the bound leaves little to try. On a grid each length is a count of straight
and of diagonal edges, and routes are tried only along the walks that have just those.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from tmadsl.ir import Airspace, Entry, Node, Options, Route, Runway, SpecError
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.verifier.altitudes import Slope, slope_of
from tmadsl.verifier.grid_walks import Counts, GridWalks, WalkState
from tmadsl.verifier.ground import ground_of
from tmadsl.verifier.network_walks import EffortSpentError, least_on_network
from tmadsl.verifier.rules.registry import Way
from tmadsl.verifier.rules.routes import RouteRules, broken_rules, rules_for, runways_for, values_of

Prices = tuple[float, float]  # of a straight and of a diagonal edge
TIE = 1e-9
MOST_EFFORT, BRIEF_EFFORT = 3_000_000, 20_000  # steps of the search for one entry's shortest route
_RECALLS_PER_STEP = 100  # so many dead ends take as long to compare
_NOWHERE = (-1, -1)  # on no path, so a dead end that it blocks is never skipped
_walks_of = lru_cache(maxsize=2)(GridWalks)


def least_nm(
    airspace: Airspace, options: Options, entry: Entry, below: float, route: Route = ()
) -> float | None:
    """None if no route is shorter than `below`. `route` is the one that the plan gives the entry."""
    prices = airspace.spacing_nm, airspace.spacing_nm * math.sqrt(2)
    return _least(Way(ground_of(airspace), entry, options.min_turn_angle, route), options, prices, below)


def fewest_edges(
    airspace: Airspace, options: Options, entry: Entry, below: int, route: Route = ()
) -> int | None:
    """On a grid."""
    edges = _least(Way(ground_of(airspace), entry, options.min_turn_angle, route), options, (1, 1), below)
    return None if edges is None else round(edges)


def _least(way: Way, options: Options, prices: Prices, below: float) -> float | None:
    """A route that is refused anyway is not worth a long search for one more fault."""
    rules, most = rules_for(way.airspace, options, way.entry), options.max_edges
    refused = way.route and (
        any(way.ground.path_faults(way.entry, way.route)) or any(broken_rules(way, rules))
    )
    effort = BRIEF_EFFORT if refused else MOST_EFFORT
    least = _cached_least(replace(way, route=()), rules, most, prices, below, effort)
    if least == math.inf and not refused:
        raise SpecError.of(
            f'the rules on the route of "{way.entry.name}" leave too many ways to try for its shortest',
            way.entry.location,
            "set `max_edges`, and write `at most` in place of `max_detour`",
        )
    return None if least == math.inf else least


@lru_cache(maxsize=512)
def _cached_least(
    way: Way, rules: RouteRules, most: int | None, prices: Prices, below: float, effort: int
) -> float | None:
    """Infinite if the effort does not settle it."""
    try:
        if way.airspace.is_network:
            least = least_on_network(way, rules, most, below - TIE, effort)
        else:
            least = _least_on_grid(way, rules, sorted(_totals(most or MAX_EDGES, prices, below)), effort)
    except EffortSpentError:
        return math.inf
    return None if least == math.inf else least


def _least_on_grid(way: Way, rules: RouteRules, totals: list[tuple[float, Counts]], effort: int) -> float:
    shared = tuple(rule for rule in rules if rule[0] != "entry_heading")  # so that entries share their walks
    descent, by_slope = values_of(rules, "descent"), defaultdict[Slope | None, list[Runway]](list)
    for runway in runways_for(way.airspace, rules):
        by_slope[slope_of(way.airspace, descent[0], way.entry, runway.node) if descent else None].append(
            runway
        )
    searches = [
        _Routes(_walks_of(way.ground, way.min_turn_angle, shared, tuple(runways), slope), way, rules, effort)
        for slope, runways in (by_slope.items() if totals else ())
    ]
    return next((price for price, total in totals if any(each.exist(total) for each in searches)), math.inf)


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

    def __init__(self, walks: GridWalks, way: Way, rules: RouteRules, effort: int) -> None:
        self._walks, self._way, self._rules, self._effort = walks, way, rules, effort
        self._dead: dict[tuple[Node, WalkState], list[set[Node]]] = defaultdict(list)

    def exist(self, total: Counts) -> bool:
        entry, walks = self._way.entry, self._walks
        return (
            walks.may_total(entry, total) and self._blockers((entry.node,), walks.start(entry, total)) is None
        )

    def _blockers(self, path: Route, state: WalkState) -> set[Node] | None:
        """None if the path can be finished."""
        self._effort -= 1 + len(self._dead[path[-1], state]) // _RECALLS_PER_STEP
        if self._effort < 0:
            raise EffortSpentError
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
