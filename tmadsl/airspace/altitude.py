"""How high a flight is along its route, under `descent`."""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

from tmadsl.airspace.plane import length_nm
from tmadsl.ir import Airspace, Route
from tmadsl.ir.units import slope_ft_per_nm


class Descent(NamedTuple):
    altitudes_ft: tuple[float, ...]  # at each node
    level_nm: float  # flown before it starts down


def descent_along(airspace: Airspace, route: Route, degrees: float) -> Descent:
    slope = slope_ft_per_nm(degrees)
    top = next((entry.altitude_ft for entry in airspace.entries if entry.node == route[0]), None)
    top = math.inf if top is None else top
    ground = runway.elevation_ft if (runway := airspace.runway_at(route[-1])) else 0.0
    legs = (length_nm([edge], airspace.spacing_nm) for edge in pairwise(route[::-1]))
    to_go = list(accumulate(legs, initial=0.0))[::-1]
    altitudes = tuple(min(top, ground + slope * nm) for nm in to_go)
    return Descent(altitudes, max(0.0, to_go[0] - max(0.0, top - ground) / slope))
