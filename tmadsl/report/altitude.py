"""Routes seen from the side: altitude against distance to go, with the obstacles passed over or under."""

import math

from tmadsl.ir import Airspace, Route
from tmadsl.ir.units import FEET_PER_NM
from tmadsl.report.tree import distances_to_go


def altitudes_ft(airspace: Airspace, descent: float, route: Route) -> tuple[float, ...]:
    runway, slope = airspace.runway_at(route[-1]), FEET_PER_NM * math.tan(math.radians(descent))
    top = next((e.altitude_ft for e in airspace.entries if e.node == route[0]), None)
    ground = runway.elevation_ft if runway else 0.0
    rising = (ground + slope * nm for nm in distances_to_go(route, airspace.spacing_nm))
    return tuple(feet if top is None else min(feet, top) for feet in rising)
