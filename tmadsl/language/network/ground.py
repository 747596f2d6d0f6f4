"""What a network is drawn on: a plane in NM, or the Earth's flat map around the first runway."""

import math
from typing import NamedTuple

from tmadsl.ir import GeoFrame, LatLon, Node

_DIGITS = 9  # so that a fix due north of another has its x


class Site(NamedTuple):
    node: Node
    position: LatLon | None = None


def towards(node: Node, course: float, nm: float) -> Node:
    angle = math.radians(course)
    return _tidy((node[0] + nm * math.sin(angle), node[1] + nm * math.cos(angle)))


def _tidy(node: Node) -> Node:
    return round(node[0], _DIGITS) + 0.0, round(node[1], _DIGITS) + 0.0


class Ground:
    frame: GeoFrame | None = None

    def at(self, node: Node) -> Site:
        return Site(node)

    def written(self, place: tuple[float, float]) -> Site:
        return Site(place)

    def offset(self, site: Site, bearing: float, nm: float) -> Site:
        return Site(towards(site.node, bearing, nm))

    def course(self, site: Site, heading: float) -> float:
        """On the plane, of a true heading."""
        return heading


class Earth(Ground):
    def __init__(self, origin: LatLon) -> None:
        from tmadsl.airspace.projection import Projection

        self.frame = GeoFrame(origin, 0.0)
        self._origin, self._projection = origin, Projection(self.frame, 1.0)

    def at(self, node: Node) -> Site:
        return Site(node, _moved(self._origin, math.degrees(math.atan2(*node)), math.hypot(*node)))

    def written(self, place: LatLon) -> Site:
        return Site(_tidy(self._projection.points([place])[0]), place)

    def offset(self, site: Site, bearing: float, nm: float) -> Site:
        assert site.position
        return self.written(_moved(site.position, bearing, nm))

    def course(self, site: Site, heading: float) -> float:
        assert site.position
        return heading if site.position == self._origin else self._projection.heading(site.position, heading)


def _moved(position: LatLon, bearing: float, nm: float) -> LatLon:
    from tmadsl.inputs.airports.bearings import moved  # a network in (x, y) needs no pyproj

    return moved(position, bearing, nm)
