"""Lays the grid around the runway. Stored plans depend on this rule, so it must never change."""

import math
from collections.abc import Sequence

from tmadsl import ir
from tmadsl.ir.limits import MAX_GRID_NODES
from tmadsl.language.geography.coordinates import FAR_NM, meant_position, rough_distance_nm, spelled
from tmadsl.language.geography.declarations import Entry, Runway
from tmadsl.language.geography.projection import Point, Projection
from tmadsl.language.log import Log

RUNWAY_REACH = 4  # the grid holds every node this near the runway


def lay_grid(
    runway: Runway, entries: Sequence[Entry], spacing_nm: float, margin: int, log: Log
) -> ir.Airspace | None:
    if runway.heading is None:
        hint = "add `heading` and the landing direction in degrees true"
        log.error(f'runway "{runway.name}" needs a heading to orient the grid', runway.location, hint)
        return None
    if _report_misplaced(runway, entries, log):
        return None
    frame = ir.GeoFrame(runway.position, runway.heading)
    points = Projection(frame, spacing_nm).points([entry.position for entry in entries])
    nodes = [_nearest_node(point) for point in points]
    west, columns = _extent([x for x, _ in nodes], margin)
    south, rows = _extent([y for _, y in nodes], margin)
    if columns * rows > MAX_GRID_NODES:
        message = f"the grid would have {columns:,} x {rows:,} nodes, and the limit is {MAX_GRID_NODES:,}"
        log.error(message, runway.location, "raise `spacing`, or lower `margin`")
        return None
    snapped = tuple(
        ir.Entry(e.name, (x - west, y - south), e.position, math.dist(point, (x, y)) * spacing_nm, e.location)
        for e, point, (x, y) in zip(entries, points, nodes, strict=True)
    )
    landing = ir.Runway(runway.name, (-west, -south), 360.0, runway.location)
    airspace = ir.Airspace(columns, rows, spacing_nm, landing, snapped, frame=frame)
    _report_shared_nodes(airspace, log)
    return airspace


def _nearest_node(point: Point) -> ir.Node:
    return math.floor(point[0] + 0.5), math.floor(point[1] + 0.5)


def _extent(coordinates: list[int], margin: int) -> tuple[int, int]:
    """The first node along one axis, counted from the runway, and how many there are."""
    first, last = min([-RUNWAY_REACH, *coordinates]) - margin, max([RUNWAY_REACH, *coordinates]) + margin
    return first, last - first + 1


def _report_misplaced(runway: Runway, entries: Sequence[Entry], log: Log) -> bool:
    meant = [meant_position(runway.position, entry.position) for entry in entries]
    if len(entries) > 1 and all(meant) and meant[0]:
        message = f'runway "{runway.name}" is far from every entry: latitude and longitude look swapped'
        log.error(message, runway.location, f"did you mean {spelled(meant[0])}?")
        return True
    return sum(_report_far_entry(entry, runway, log) for entry in entries) > 0


def _report_far_entry(entry: Entry, runway: Runway, log: Log) -> bool:
    distance = rough_distance_nm(entry.position, runway.position)
    message = f'entry "{entry.name}" is {distance:,.0f} NM from the runway'
    if meant := meant_position(entry.position, runway.position):
        hint = f"did you mean {spelled(meant)}?"
        log.error(f"{message}: latitude and longitude look swapped", entry.location, hint)
    elif distance > FAR_NM:
        hint = "check the hemispheres, and that latitude and longitude are not swapped"
        log.error(f"{message}, and the limit is {FAR_NM:.0f} NM", entry.location, hint)
    return meant is not None or distance > FAR_NM


def _report_shared_nodes(airspace: ir.Airspace, log: Log) -> None:
    taken: dict[ir.Node, ir.Entry | ir.Runway] = {airspace.runway.node: airspace.runway}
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
