"""The exact seconds on many edges at once, for a profile by distance."""

from functools import lru_cache

import numpy as np

from tmadsl.airspace.descent import wind_components
from tmadsl.ir import DistanceProfile, Wind
from tmadsl.search.jit import Floats, Ints
from tmadsl.search.routes.edges import EdgeTable


class Pace:
    """Time to go in still air, as a convex function of the distance to go less another."""

    def __init__(self, profile: DistanceProfile) -> None:
        self._nm, seconds = np.array([(0.0, 0.0), *profile.points]).T
        paces = np.diff(seconds) / np.diff(self._nm)
        self._seconds, self._last, self.least, self.most = seconds, paces[-1], paces.min(), paces.max()
        falls = np.cumsum(np.diff(paces, prepend=paces[0]).clip(max=0))
        self._saved, self._last_saved = np.append(0, np.cumsum(-falls * np.diff(self._nm))), -falls[-1]

    def seconds(self, nm: Floats) -> Floats:
        return np.asarray(
            np.interp(nm, self._nm, self._seconds) + self._last * (nm - self._nm[-1]).clip(min=0)
        )

    def nm(self, seconds: float) -> float:
        """The inverse of `seconds`."""
        beyond = max(seconds - self._seconds[-1], 0) / self._last
        return float(np.interp(seconds, self._seconds, self._nm) + beyond)

    def _saved_by(self, nm: Floats) -> Floats:
        """What the falls in pace have saved so far. It is convex, and so is the time to go with it added."""
        beyond = (nm - self._nm[-1]).clip(min=0)
        return np.asarray(np.interp(nm, self._nm, self._saved) + self._last_saved * beyond)

    def on_edge(self, length: Floats, to_go: Floats) -> Floats:
        return self.seconds(to_go + length) - self.seconds(to_go)

    def bounds_on_edge(self, length: Floats, nearest: Floats, furthest: Floats) -> Floats:
        """[least or most, ...], where the edge ends anywhere from `nearest` to `furthest` from the runway."""
        near, far = (self._saved_by(nm + length) - self._saved_by(nm) for nm in (nearest, furthest))
        least, most = (
            self.on_edge(length, nearest) - (far - near),
            self.on_edge(length, furthest) + (far - near),
        )
        return np.array([least, most]).clip(self.least * length, self.most * length)


pace_of = lru_cache(maxsize=256)(Pace)


def in_wind(edges: EdgeTable, wind: Wind | None, edge: Ints, still_air: Floats) -> Floats:
    """The wind triangle. More seconds in still air are more in wind."""
    if wind is None:
        return still_air
    head, cross = _components(edges, wind)[:, edges.shape[edge]]
    airspeed = 3600 * edges.nm[edge] / still_air
    return np.asarray(3600 * edges.nm[edge] / (np.sqrt(airspeed**2 - cross**2) - head))


@lru_cache(maxsize=256)
def _components(edges: EdgeTable, wind: Wind) -> Floats:
    """[headwind or crosswind, shape]"""
    return np.array([wind_components(edges.graph.airspace, wind, course) for course in edges.course]).T
