"""Moves a tree's waypoints to where it costs least, by sequential quadratic programming."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from tmadsl.airspace.plane import LEAST_TURN_DEG
from tmadsl.designing.criteria import MOST_TURNS, Criteria
from tmadsl.designing.measures import SPARE_NM, Measures
from tmadsl.designing.tree import DesignTree, Places, Values

TURN_PRICE_NM = 0.25  # what a turn must save each flight that makes it
_WAYPOINT_PRICE_NM = 0.02
_EXCESS_TURN_PRICE_NM = 3.0
_REACH_NM = 15.0  # of one move: further, and legs leap over each other
_STEP_NM = 1e-6  # of the finite differences
_MOST_STEPS = 60


@dataclass(frozen=True)
class Settled:
    tree: DesignTree
    cost: float  # in NM for each flight
    shortfall: float  # by which the criteria are missed, in all
    turns_deg: dict[int, float]  # at the end of each leg

    def beats(self, other: "Settled") -> bool:
        if self.shortfall or other.shortfall:
            return self.shortfall < 0.9 * other.shortfall
        return self.cost < other.cost - 1e-3


def settled(tree: DesignTree, criteria: Criteria) -> Settled:
    measures, keys = Measures(tree, criteria), list(tree.points)
    start, ways = np.array([point.at for point in tree.points.values()]), _freedoms(tree, criteria)
    nudges = np.vstack([np.zeros(len(ways)), _STEP_NM * np.eye(len(ways))])

    @lru_cache(maxsize=1)
    def values(moves: bytes) -> tuple[Values, Values]:
        return measures(start + np.frombuffer(moves)[None] @ ways)

    @lru_cache(maxsize=1)
    def slopes(moves: bytes) -> list[Values]:
        return [
            (each[1:] - each[0]).T / _STEP_NM
            for each in measures(start + (np.frombuffer(moves) + nudges) @ ways)
        ]

    moves = minimize(
        lambda x: 10 * values(x.tobytes())[0][0],
        nudges[0],
        jac=lambda x: 10 * slopes(x.tobytes())[0],
        method="SLSQP",
        bounds=[(-_REACH_NM, _REACH_NM)] * len(ways),
        constraints={
            "type": "ineq",
            "fun": lambda x: values(x.tobytes())[1][0],
            "jac": lambda x: slopes(x.tobytes())[1],
        },
        options={"maxiter": _MOST_STEPS, "ftol": 1e-3},
    ).x
    found = []
    for places in (start, start + np.nan_to_num(moves) @ ways):
        moved = DesignTree(
            {key: replace(tree[key], at=complex(at)) for key, at in zip(keys, places, strict=True)}
        )
        found.append(_judged(moved, measures, criteria))
    return min(found, key=lambda each: (each.shortfall, each.cost))


def _freedoms(tree: DesignTree, criteria: Criteria) -> Places:
    """A row for each way in which one waypoint may move."""
    rows = []
    for unit, (key, point) in zip(np.eye(len(tree.points)), tree.points.items(), strict=True):
        if point.kind == "free":
            rows += [unit, 1j * unit]
        elif point.kind == "final":
            rows.append(unit * criteria.runways[tree.runway_of(key)].landing)
    return np.array(rows, complex)


def _judged(tree: DesignTree, measures: Measures, criteria: Criteria) -> Settled:
    places = np.array([[point.at for point in tree.points.values()]])
    (cost,), (margins,) = measures(places)
    turning = [key for key, head in tree.legs.items() if head in tree.legs]
    turns = {key: abs(math.degrees(rad)) for key, rad in zip(turning, measures.turns(places)[0], strict=True)}
    for name, route in tree.routes.items():
        count = sum(turns.get(key, 0) > LEAST_TURN_DEG - 0.2 for key in route)
        cost += TURN_PRICE_NM * count * criteria.entries[name].weight + _EXCESS_TURN_PRICE_NM * max(
            0, count - MOST_TURNS
        )
    shortfall = -margins[margins < -SPARE_NM / 2].sum()
    return Settled(tree, cost + _WAYPOINT_PRICE_NM * len(tree.points), float(shortfall), turns)
