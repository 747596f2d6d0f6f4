"""How high a flight is, on its way down from its entry to its runway."""

import math
from dataclasses import dataclass

from tmadsl.ir import Airspace, Band, Entry, Node, Obstacle, Route
from tmadsl.ir.units import FEET_PER_NM
from tmadsl.verifier.moves import EQUAL, nm_to_go


@dataclass(frozen=True)
class Slope:
    elevation_ft: float
    feet_per_nm: float
    top_ft: float | None  # the entry's altitude

    @property
    def descent_nm(self) -> float:
        """What the descent from the entry's altitude takes."""
        return 0.0 if self.top_ft is None else max(0.0, self.nm_at(self.top_ft))

    def nm_at(self, feet: float) -> float:
        return (feet - self.elevation_ft) / self.feet_per_nm

    def feet_at(self, to_go: float) -> float:
        feet = self.elevation_ft + to_go * self.feet_per_nm
        return feet if self.top_ft is None else min(feet, self.top_ft)

    def along(self, airspace: Airspace, route: Route) -> list[float]:
        return [self.feet_at(to_go) for to_go in nm_to_go(airspace, route)]

    def level_nm(self, length: float) -> float:
        return 0.0 if self.top_ft is None else max(0.0, length - self.descent_nm)

    def reaches(self, band: Band, from_nm: float, to_nm: float) -> bool:
        """On an edge with so much to go from its start and from its end. On the slope, the slack is in NM."""
        top = math.inf if self.top_ft is None else self.top_ft
        starts_over_floor = top > band.floor_ft + EQUAL and from_nm > self.nm_at(band.floor_ft) + EQUAL
        ends_under_ceiling = top < band.ceiling_ft - EQUAL or to_nm < self.nm_at(band.ceiling_ft) - EQUAL
        return starts_over_floor and ends_under_ceiling


def slope_of(airspace: Airspace, degrees: float, entry: Entry, runway: Node) -> Slope:
    elevation = (airspace.runway_at(runway) or airspace.runway).elevation_ft
    return Slope(elevation, FEET_PER_NM * math.tan(math.radians(degrees)), entry.altitude_ft)


def banded_obstacles(airspace: Airspace) -> list[tuple[Obstacle, Band]]:
    return [(each, each.band) for each in airspace.obstacles if each.band]
