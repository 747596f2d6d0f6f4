"""An airspace in coordinates, as it was written. Without them, a network's shapes hold (x, y) instead."""

from dataclasses import dataclass
from pathlib import Path

from tmadsl.ir import Band, LatLon, Location


@dataclass(frozen=True)
class Runway:
    name: str
    position: LatLon
    heading: float | None  # degrees true
    location: Location


@dataclass(frozen=True)
class Entry:
    name: str
    position: LatLon
    location: Location
    heading: float | None = None  # degrees true


@dataclass(frozen=True)
class Fix:
    name: str
    position: LatLon
    location: Location


@dataclass(frozen=True)
class Polygon:
    name: str
    corners: tuple[LatLon, ...]
    location: Location
    kind: str = "obstacle"  # or "area"
    band: Band | None = None


@dataclass(frozen=True)
class Circle:
    name: str
    centre: LatLon
    radius_nm: float
    location: Location
    kind: str = "obstacle"
    band: Band | None = None


@dataclass(frozen=True)
class GeoJson:
    name: str
    path: Path
    location: Location
    kind: str = "obstacle"
    band: Band | None = None


Shape = Polygon | Circle | GeoJson
