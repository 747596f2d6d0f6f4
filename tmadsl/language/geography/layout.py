"""Lays the grid around the first runway. Stored plans depend on this rule, so it must never change."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tmadsl import ir
from tmadsl.airspace.grid import nearest_direction
from tmadsl.airspace.projection import Point, Projection
from tmadsl.inputs.coordinates import FAR_NM, meant_position, rough_distance_nm, spelled
from tmadsl.inputs.log import Log
from tmadsl.ir.limits import MAX_GRID_NODES
from tmadsl.language.final_legs import final_leg
from tmadsl.language.geography.declarations import Entry, Fix, Runway
from tmadsl.language.geography.finals import landing_runways
from tmadsl.language.geography.strips import report_shared_strips

RUNWAY_REACH = 4  # the grid holds every node this near a runway


def lay_grid(
    runways: Sequence[Runway],
    entries: Sequence[Entry],
    fixes: Sequence[Fix],
    spacing_nm: float,
    margin: int,
    final_nm: float,
    log: Log,
) -> ir.Airspace | None:
    anchor = runways[0]
    for runway in (unoriented := [runway for runway in runways if runway.heading is None]):
        hint = "add `heading` and the landing direction in degrees true"
        purpose = "to orient the grid" if runway is anchor else "to place its final"
        log.error(f'runway "{runway.name}" needs a heading {purpose}', runway.location, hint)
    if (
        unoriented
        or report_misplaced(anchor, entries, [*runways[1:], *fixes], log)
        or report_shared_strips(runways, log)
    ):
        return None
    frame = ir.GeoFrame(anchor.position, anchor.heading or 0.0)
    projection = Projection(frame, spacing_nm)
    landing = landing_runways(runways, projection, final_nm, log)
    points = projection.points([entry.position for entry in entries])
    nodes = [*map(_nearest_node, points), *(node for r in landing for node in _room(r, spacing_nm, final_nm))]
    west, columns = _extent([x for x, _ in nodes], margin)
    south, rows = _extent([y for _, y in nodes], margin)
    if columns * rows > MAX_GRID_NODES:
        message = f"the grid would have {columns:,} x {rows:,} nodes, and the limit is {MAX_GRID_NODES:,}"
        log.error(message, anchor.location, "raise `spacing`, or lower `margin`")
        return None

    def snapped(place: Entry | Fix) -> tuple[str, ir.Node, ir.LatLon, float, ir.Location]:
        x, y = _nearest_node(point := projection.points([place.position])[0])
        snap_nm = math.dist(point, (x, y)) * spacing_nm
        return place.name, (x - west, y - south), place.position, snap_nm, place.location

    first, *later = (replace(r, node=(r.node[0] - west, r.node[1] - south)) for r in landing)
    arrivals = tuple(
        ir.Entry(*snapped(e), None if e.heading is None else projection.heading(e.position, e.heading))
        for e in entries
    )
    named = tuple(ir.Fix(*snapped(fix)) for fix in fixes)
    airspace = ir.Airspace(columns, rows, spacing_nm, first, arrivals, (), frame, tuple(later), named)
    _report_shared_nodes(airspace, log)
    _report_outside(airspace, margin, log)
    return airspace


def _room(runway: ir.Runway, spacing_nm: float, final_nm: float) -> Iterator[ir.Node]:
    """The corners of a square around the runway, and of one in which to turn onto its final."""
    start = final_leg(runway.node, nearest_direction(runway.heading or 0), spacing_nm, final_nm)[-1]
    for (x, y), reach in ((runway.node, RUNWAY_REACH), (start, 1)):
        yield from ((x - reach, y - reach), (x + reach, y + reach))


def _nearest_node(point: Point) -> ir.Node:
    return math.floor(point[0] + 0.5), math.floor(point[1] + 0.5)


def _extent(coordinates: list[float], margin: int) -> tuple[int, int]:
    """The first node along one axis, counted from the runway, and how many there are."""
    first, last = int(min(coordinates)) - margin, int(max(coordinates)) + margin
    return first, last - first + 1


def report_misplaced(
    runway: Runway, entries: Sequence[Entry], others: Sequence[Runway | Fix], log: Log
) -> bool:
    meant = [meant_position(runway.position, entry.position) for entry in entries]
    if len(entries) > 1 and all(meant) and meant[0]:
        message = f'runway "{runway.name}" is far from every entry: latitude and longitude look swapped'
        log.error(message, runway.location, f"did you mean {spelled(meant[0])}?")
        return True
    places: list[Runway | Entry | Fix] = [*entries, *others]
    return sum(_report_far(place, runway, log) for place in places) > 0


def _report_far(place: Runway | Entry | Fix, runway: Runway, log: Log) -> bool:
    distance = rough_distance_nm(place.position, runway.position)
    message = f'{type(place).__name__.lower()} "{place.name}" is {distance:,.0f} NM from the runway'
    if meant := meant_position(place.position, runway.position):
        hint = f"did you mean {spelled(meant)}?"
        log.error(f"{message}: latitude and longitude look swapped", place.location, hint)
    elif distance > FAR_NM:
        hint = "check the hemispheres, and that latitude and longitude are not swapped"
        log.error(f"{message}, and the limit is {FAR_NM:.0f} NM", place.location, hint)
    return meant is not None or distance > FAR_NM


def _report_outside(airspace: ir.Airspace, margin: int, log: Log) -> None:
    for fix in airspace.fixes:
        x, y = fix.node
        if (beyond := max(-x, -y, x - airspace.columns + 1, y - airspace.rows + 1)) > 0:
            hint = f"check its position, or widen the grid with `margin {margin + beyond}`"
            log.error(f'fix "{fix.name}" is outside the grid', fix.location, hint)


def _report_shared_nodes(airspace: ir.Airspace, log: Log) -> None:
    taken: dict[ir.Node, ir.Entry | ir.Runway] = {runway.node: runway for runway in airspace.runways}
    for entry in airspace.entries:
        first = taken.setdefault(entry.node, entry)
        if first is not entry:
            kind = "entry" if isinstance(first, ir.Entry) else "runway"
            log.error(
                f'entry "{entry.name}" snaps to the same node as {kind} "{first.name}", {entry.node}',
                entry.location,
                f"use a spacing below {airspace.spacing_nm:g} NM, or move or drop the entry",
                (ir.Label(f'{kind} "{first.name}" is here', first.location),) if first.location else (),
            )
