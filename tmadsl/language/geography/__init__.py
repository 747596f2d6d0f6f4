"""From latitude and longitude to the airspace's plane. pyproj and shapely load only when they are needed."""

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
    "lay_grid",
    "parse_position",
    "with_shapes",
]


def lay_grid(
    runways: Sequence[Runway],
    entries: Sequence[Entry],
    fixes: Sequence[Fix],
    spacing_nm: float,
    margin: int,
    final_nm: float,
    log: Log,
) -> Airspace | None:
    """None if no grid can be laid; the log says why."""
    from tmadsl.language.geography import layout

    return layout.lay_grid(runways, entries, fixes, spacing_nm, margin, final_nm, log)


def with_shapes(airspace: Airspace, shapes: Sequence[Shape], descends: bool, log: Log) -> Airspace:
    if not shapes:
        return airspace
    from tmadsl.language.geography import obstacles

    return obstacles.with_shapes(airspace, shapes, descends, log)
