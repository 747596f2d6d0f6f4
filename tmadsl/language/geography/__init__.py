"""From latitude and longitude to the grid. pyproj and shapely load only when a grid is derived."""

from collections.abc import Sequence

from tmadsl.inputs.coordinates import parse_position
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace
from tmadsl.language.geography.declarations import Circle, Entry, Fix, GeoJson, Polygon, Runway, Shape

__all__ = [
    "Circle",
    "Entry",
    "Fix",
    "GeoJson",
    "Polygon",
    "Runway",
    "Shape",
    "derive_airspace",
    "parse_position",
]


def derive_airspace(
    runway: Runway,
    entries: Sequence[Entry],
    shapes: Sequence[Shape],
    spacing_nm: float,
    margin: int,
    log: Log,
    later_runways: Sequence[Runway] = (),
    fixes: Sequence[Fix] = (),
    final_nm: float = 0.0,
) -> Airspace | None:
    """None if no grid can be laid; the log says why."""
    from tmadsl.language.geography.layout import lay_grid

    airspace = lay_grid([runway, *later_runways], entries, fixes, spacing_nm, margin, final_nm, log)
    if airspace is None or not shapes:
        return airspace
    from tmadsl.language.geography.obstacles import with_shapes

    return with_shapes(airspace, shapes, log)
