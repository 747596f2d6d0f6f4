"""From latitude and longitude to the grid. pyproj and shapely load only when a grid is derived."""

from collections.abc import Sequence

from tmadsl.ir import Airspace
from tmadsl.language.geography.coordinates import parse_position
from tmadsl.language.geography.declarations import Circle, Entry, GeoJson, Polygon, Runway, Shape
from tmadsl.language.log import Log

__all__ = ["Circle", "Entry", "GeoJson", "Polygon", "Runway", "Shape", "derive_airspace", "parse_position"]


def derive_airspace(
    runway: Runway,
    entries: Sequence[Entry],
    obstacles: Sequence[Shape],
    spacing_nm: float,
    margin: int,
    log: Log,
) -> Airspace | None:
    """None if no grid can be laid; the log says why."""
    from tmadsl.language.geography.layout import lay_grid

    airspace = lay_grid(runway, entries, spacing_nm, margin, log)
    if airspace is None or not obstacles:
        return airspace
    from tmadsl.language.geography.obstacles import with_obstacles

    return with_obstacles(airspace, obstacles, log)
