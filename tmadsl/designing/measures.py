"""What a tree costs, and by how much it meets each criterion, as functions of where its waypoints are.

Each function takes many placements at once, one in each row, so that one call gives all derivatives.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from tmadsl.designing.criteria import TURN_RADIUS_NM, Criteria
from tmadsl.designing.tree import DesignTree, Places, Values
from tmadsl.designing.zones import ZoneMeasures

SPARE_NM = 0.004  # covers the rounding of the coordinates that are written
SPARE_RAD = math.radians(0.1)
LEAST_LEG_NM = 1.0
LEAST_CLEAR_NM = 0.3  # between legs that share no waypoint
WISHED_CLEAR_NM = 3.0
_CROWDING_PRICE = 0.2  # NM for each flight, by the square of the NM that are lacking
_SHALLOW_PRICE = 20.0  # likewise, by the square of the radians
_IN_LINE_RAD = math.radians(0.1)
_NM_PER_RAD = 5.0  # so that all margins are of one size


class Measures:
    def __init__(self, tree: DesignTree, criteria: Criteria) -> None:
        self._criteria = criteria
        node = {key: index for index, key in enumerate(tree.points)}
        leg = {key: index for index, key in enumerate(tree.legs)}
        self._tails, self._heads = (_indices([node[k] for k in keys]) for keys in (leg, tree.legs.values()))
        turning = [key for key, head in tree.legs.items() if head in leg]
        self._into, self._out = (
            _indices([leg[k] for k in turning]),
            _indices([leg[tree.legs[k]] for k in turning]),
        )
        self._most_turn = np.array([_most_turn(tree, key, criteria) for key in turning])
        starts = [(leg[route[0]], criteria.entries[name]) for name, route in tree.routes.items()]
        self._first = _indices([index for index, _ in starts])
        self._headings = np.array([start.heading or 0 for _, start in starts])
        self._ahead = np.array([[other in set(tree.onward(key)) for key in leg] for other in leg], float)
        self._least_leg = np.array([_least_leg_nm(tree, key, criteria) for key in leg])
        self._least = np.array([least_route_nm(tree, name, criteria) for name in tree.routes])
        self._most = np.array([min(start.most_nm, 1e3) for _, start in starts])
        factors = [
            max([1, *(z.factor for z in criteria.zones if z.is_area and z.name in tree[k].areas)])
            for k in leg
        ]
        flown = self._ahead[:, self._first] @ [start.weight for _, start in starts]
        self._prices = flown * factors + criteria.tree_weight
        merges = [key for key, before in tree.before.items() if before[1:]]
        self._merges = _pairs([(node[a], node[b]) for a, b in combinations(merges, 2)])
        self._joins = _pairs(
            [(leg[a], leg[b]) for key in merges for a, b in combinations(tree.before[key], 2)]
        )
        near = [
            [key in (k, h, tree[h].next) or tree[key].next == k for k, h in tree.legs.items()] for key in node
        ]
        self._apart = ~np.array(near)
        self._foreign = np.array(
            [[not {a, b} & {c, d} for c, d in tree.legs.items()] for a, b in tree.legs.items()]
        )
        stays = np.array([point.kind not in ("free", "final") for point in tree.points.values()])
        self._least_clear = min([LEAST_CLEAR_NM, *(d / 2 for d in _fixed_gaps(tree, stays))])
        self._zones = ZoneMeasures(tree, criteria, [node[key] for key in merges])

    def turns(self, places: Places) -> Values:
        """At the end of each leg but the finals, in radians to the left."""
        ways = places[:, self._heads] - places[:, self._tails]
        return np.angle(ways[:, self._out] * ways[:, self._into].conj())

    def __call__(self, places: Places) -> tuple[Values, Values]:
        """The cost in NM for each flight, and the margins, of which none may be negative."""
        tails, heads = places[:, self._tails], places[:, self._heads]
        nm = np.abs(ways := heads - tails) + 1e-9
        to_go = nm @ self._ahead
        offsets = (places[:, :, None] - tails[:, None, :]) * (ways / nm).conj()[:, None, :]
        gaps = np.abs(offsets - np.clip(offsets.real, 0, nm[:, None, :]))  # of each waypoint from each leg
        crowding = (np.maximum(WISHED_CLEAR_NM - gaps, 0) * self._apart) ** 2
        angles = np.abs(np.angle(ways[:, self._joins[0]] * ways[:, self._joins[1]].conj()))
        shallow = np.maximum(math.radians(self._criteria.merge_deg) - angles, 0) ** 2
        cost = nm @ self._prices + _CROWDING_PRICE * crowding.sum((1, 2)) + _SHALLOW_PRICE * shallow.sum(1)
        margins = [
            nm - self._least_leg - SPARE_NM,
            to_go[:, self._first] - self._least - SPARE_NM,
            self._most - to_go[:, self._first] - SPARE_NM,
            np.abs(places[:, self._merges[0]] - places[:, self._merges[1]])
            - self._criteria.merge_spacing_nm
            - SPARE_NM,
            self._clearances(gaps, offsets.imag) - self._least_clear,
            *self._turn_margins(self.turns(places), ways, nm),
            *self._zones.margins(places, tails, heads, to_go),
        ]
        return cost, np.hstack(margins)

    def _turn_margins(self, turns: Values, ways: Places, nm: Values) -> Iterator[Values]:
        at_entries = np.angle(ways[:, self._first] * self._headings.conj()) * (self._headings != 0)
        for angles, most in (
            (turns, self._most_turn),
            (at_entries, math.radians(self._criteria.turn_deg) - SPARE_RAD),
        ):
            yield from (_NM_PER_RAD * (most - angles), _NM_PER_RAD * (most + angles))
        at_end = np.zeros_like(nm)
        at_end[:, self._into] = _lead_nm(turns)
        left = nm - at_end - 3 * SPARE_NM
        yield from (left[:, self._out] - _lead_nm(turns), left[:, self._first] - _lead_nm(at_entries))

    def _clearances(self, gaps: Values, sides: Values) -> Values:
        """Of each leg from the nearest other. It is negative where they cross, and so shows the way out."""
        least = np.minimum(gaps[:, self._tails], gaps[:, self._heads])
        astride = sides[:, self._tails] * sides[:, self._heads] < -1e-9
        crossed = astride & astride.transpose(0, 2, 1)
        signed = np.minimum(least, least.transpose(0, 2, 1)) * np.where(crossed, -1, 1)
        return np.asarray(np.where(self._foreign, signed, WISHED_CLEAR_NM).min(2))


def least_route_nm(tree: DesignTree, entry: str, criteria: Criteria) -> float:
    start, runway = criteria.entries[entry], criteria.runways[tree[tree.routes[entry][-1]].name]
    descent = (
        0.0 if start.altitude_ft is None else (start.altitude_ft - runway.elevation_ft) / criteria.feet_per_nm
    )
    return max(start.least_nm, descent)


def _lead_nm(turns: Values) -> Values:
    """How far before its waypoint a turn begins. The root rounds off the corner at no turn."""
    return TURN_RADIUS_NM * np.tan(np.minimum(np.sqrt(turns**2 + 1e-5), 2.6) / 2)


def _most_turn(tree: DesignTree, leg: int, criteria: Criteria) -> float:
    onto_final = tree[tree.legs[leg]].kind == "final"
    most_deg = min(criteria.turn_deg, criteria.intercept_deg) if onto_final else criteria.turn_deg
    return _IN_LINE_RAD if tree[leg].straight else math.radians(most_deg) - SPARE_RAD


def _least_leg_nm(tree: DesignTree, leg: int, criteria: Criteria) -> float:
    route = [tree[key] for key in tree.onward(leg)]
    if route[0].kind == "final":
        return max(criteria.final_nm - abs(route[1].at - route[-1].at), LEAST_LEG_NM)
    if route[0].kind == "fix" and all(point.kind != "final" for point in route):
        return 0.0  # on the final
    is_run = route[0].kind != "entry" and not route[0].straight
    return max(LEAST_LEG_NM, criteria.step_nm, criteria.leg_nm * is_run)


def _fixed_gaps(tree: DesignTree, stays: NDArray[np.bool_]) -> Iterator[float]:
    """Close parallel runways leave their finals less room than their thresholds have."""
    fixed = [point for point, flag in zip(tree.points.values(), stays, strict=True) if flag]
    for one, other in combinations(fixed, 2):
        yield (
            min(abs(one.at - other.at), 0.22)
            if one.kind == other.kind == "runway"
            else abs(one.at - other.at)
        )


def _indices(values: list[int]) -> NDArray[np.intp]:
    return np.array(values, np.intp)


def _pairs(pairs: list[tuple[int, int]]) -> NDArray[np.intp]:
    return np.array(pairs, np.intp).reshape(-1, 2).T
