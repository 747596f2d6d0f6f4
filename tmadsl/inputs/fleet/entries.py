"""Each flight's entry: by name, the nearest to its position, or by its origin."""

import math
from functools import partial

from tmadsl.inputs.coordinates import (
    FAR_NM,
    LATITUDE,
    LONGITUDE,
    arc_nm,
    meant_position,
    on_sphere,
    parse_angle,
    parse_position,
    spelled,
)
from tmadsl.inputs.fleet.names import DeclaredNames
from tmadsl.inputs.fleet.origins import entries_by_origin
from tmadsl.inputs.fleet.table import Table
from tmadsl.ir import Airspace, LatLon

_COLUMNS = ("entry", "lat", "lon", "position", "origin")
STRAY_NM = 40.0  # a position this far from every entry was hardly taken at one
AIRPORT_NM = 8.0  # tracks end this near the runway, in whatever direction their flights came from


def read_entries(table: Table, airspace: Airspace) -> list[str | None]:
    entries = table.values("entry", DeclaredNames("entry", (entry.name for entry in airspace.entries)).find)
    unnamed = table.unset(entries, "entry")
    if unnamed and table.columns.keys() & _COLUMNS[1:]:
        if airspace.frame is None:
            what = "an origin" if "origin" in table.columns else "a position"
            message = f"{what} picks an entry only in an airspace with coordinates, and this one has none"
            table.error(unnamed[0], "entry", message, "name each flight's entry in an `entry` column")
            return entries
        runway = airspace.frame.origin
        picked = _nearest(table, _positions(table, unnamed), airspace, runway)
        if "origin" in table.columns:
            picked |= entries_by_origin(
                table, [row for row in unnamed if row not in picked], airspace, runway
            )
        for row, name in picked.items():
            entries[row] = name
    table.require(entries, _COLUMNS, "entry" if "entry" in table.columns else "position")
    return entries


def _positions(table: Table, rows: list[int]) -> dict[int, LatLon]:
    latitudes = table.values("lat", partial(parse_angle, axis=LATITUDE), rows)
    longitudes = table.values("lon", partial(parse_angle, axis=LONGITUDE), rows)
    pairs = {
        row: (latitude, longitude)
        for row in rows
        if (latitude := latitudes[row]) is not None and (longitude := longitudes[row]) is not None
    }
    joined = table.values("position", parse_position, (row for row in rows if row not in pairs))
    return {row: position for row in rows if (position := pairs.get(row) or joined[row])}


def _nearest(
    table: Table, positions: dict[int, LatLon], airspace: Airspace, runway: LatLon
) -> dict[int, str]:
    fixes = [on_sphere(entry.position or runway) for entry in airspace.entries]
    names, strays, landed, centre = {}, {}, [], on_sphere(runway)
    inner = min([AIRPORT_NM, *(arc_nm(math.dist(centre, fix)) / 3 for fix in fixes)])
    for row, position in positions.items() if fixes else ():
        point = on_sphere(position)
        chords = [math.dist(point, fix) for fix in fixes]
        nearest = min(chords)
        names[row] = airspace.entries[chords.index(nearest)].name
        if (distance := arc_nm(nearest)) > STRAY_NM:
            strays[row] = distance
        if arc_nm(math.dist(point, centre)) < inner:
            landed.append(row)
    for row in landed:
        message = f"{table.flight(row)} is at the airport, by the runway, which tells nothing of its entry"
        hint = "give its position at the entry, or its origin and landing: { origin = ..., landing = ... }"
        table.error(row, "lat" if "lat" in table.columns else "position", message, hint)
    _report_strays(table, strays, positions, runway)
    return names


def _report_strays(
    table: Table, strays: dict[int, float], positions: dict[int, LatLon], runway: LatLon
) -> None:
    column = "lat" if "lat" in table.columns else "position"
    for row, distance in strays.items():
        message = f"{table.flight(row)} is {distance:,.0f} NM from any entry"
        if meant := meant_position(positions[row], runway):
            hint = f"did you mean {spelled(meant)}?"
            table.error(row, column, f"{message}: latitude and longitude look swapped", hint)
        elif distance > FAR_NM:
            table.error(row, column, message, "give its position at the entry")
    if accepted := [row for row in strays if (row, column) not in table.bad_cells]:
        message = f"the nearest entry is over {STRAY_NM:.0f} NM away for {len(accepted):,} of the flights"
        table.log.note(message, table.at(accepted[0], column), "`time` is taken as the time at that entry")
