"""The columns of a track file, under the headers that OpenSky, `traffic` and Flightradar24 give them."""

import re
from collections.abc import Sequence

from tmadsl.ir import Location, SpecError

# Best first, without case or punctuation.
_HEADERS = {
    "time": "timestamp time timeposition utc timeutc timestamputc datetime datetimeutc mintime",
    "lat": "latitude lat latitudedeg latdeg",
    "lon": "longitude lon long lng longitudedeg londeg",
    "position": "position",
    "aircraft": "icao24 hex hexident icao modes flightid fr24id registration",
    "callsign": "callsign flight flightnumber acid id",
    "feet": "altitude alt altitudeft altft altitudefeet altbaro",
    "metres": "baroaltitude altitudem altm altitudemetres altitudemeters",  # OpenSky's own files are metric
    "type": "typecode icaotype aircrafttype actype type",
}

Columns = dict[str, str]  # the file's header for each of ours that it has


def recognised(headers: Sequence[str]) -> Columns:
    by_key = {re.sub(r"[\W_]+", "", header.casefold()): header for header in reversed(headers)}
    found = {
        column: [by_key[key] for key in keys.split() if key in by_key] for column, keys in _HEADERS.items()
    }
    columns = {column: fitting[0] for column, fitting in found.items() if fitting}
    if "lat" in columns and "lon" in columns:
        columns.pop("position", None)
    return columns


def lacking(columns: Columns) -> list[str]:
    needs = {
        "the time (`timestamp` or `time`)": "time" in columns,
        "the position (`latitude` and `longitude`, or `position`)": "position" in columns
        or {"lat", "lon"} <= columns.keys(),
        "the aircraft (`icao24` or `callsign`)": bool({"aircraft", "callsign"} & columns.keys()),
    }
    return [need for need, met in needs.items() if not met]


def required(headers: Sequence[str], file: str, location: Location | None = None) -> Columns:
    columns = recognised(headers)
    if missing := lacking(columns):
        shown = ", ".join(header[:30] for header in headers[:20])
        message = f'"{file}" has no column for {", nor for ".join(missing)}'
        raise SpecError.of(
            message, location, f"tracks have a row for each position; the columns are: {shown}"
        )
    return columns
