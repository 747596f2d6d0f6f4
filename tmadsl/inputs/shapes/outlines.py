"""What the readers of shape files give."""

from collections import Counter
from typing import NamedTuple

from tmadsl.ir import LatLon, Location

Area = list[list[LatLon]]  # an outline, then its holes


class Zone(NamedTuple):
    """An area, with its heights as the file spells them. They are read only where they matter."""

    area: Area
    name: str = ""
    floor: str = ""
    ceiling: str = ""
    location: Location | None = None


class Outlines(NamedTuple):
    zones: list[Zone]
    skipped: Counter[str]  # what encloses nothing, by the noun for it


def position_of(longitude: float, latitude: float) -> LatLon:
    if abs(latitude) <= 90 and abs(longitude) <= 360:
        return latitude, longitude
    swapped = abs(longitude) <= 90 and abs(latitude) <= 180
    cause = "latitude and longitude look swapped" if swapped else "export the file in WGS 84 (EPSG:4326)"
    raise ValueError(f"is {[longitude, latitude]}, not [longitude, latitude] in degrees; {cause}")
