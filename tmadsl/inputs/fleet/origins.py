"""The entry nearest in bearing to the airport that a flight left."""

from functools import cache

from tmadsl.airspace.plane import angle_between
from tmadsl.inputs.airports.codes import position_of
from tmadsl.inputs.coordinates import rough_distance_nm
from tmadsl.inputs.fleet.names import DeclaredNames
from tmadsl.inputs.fleet.table import BadCell, Table
from tmadsl.ir import Airspace, LatLon
from tmadsl.ir.text import counted

SAME_AIRPORT_NM = 4.0
_HINT = "correct it, or write { default_entry = NAME } after the file name for all such flights"


def entries_by_origin(table: Table, rows: list[int], airspace: Airspace, runway: LatLon) -> dict[int, str]:
    bearings = {entry.name: _bearing(runway, entry.position or runway) for entry in airspace.entries}

    @cache
    def nearest(code: str) -> str | None:
        position = _airport(code)
        if position is None or rough_distance_nm(position, runway) < SAME_AIRPORT_NM:
            return None
        bearing = _bearing(runway, position)
        return min(bearings, key=lambda name: angle_between(bearing, bearings[name]), default=None)

    codes = table.texts("origin")
    names = {row: name for row in rows if (name := nearest(codes[row]))}
    unplaced, default = [row for row in rows if row not in names], _default(table, airspace)
    if default and unplaced:
        message = f"the default entry {default} is taken for {counted(len(unplaced), 'flight')}"
        cause = f"{table.flight(unplaced[0])} {_cause(codes[unplaced[0]])}"
        table.log.note(f"{message}: {cause}", table.at(unplaced[0], "origin"))
        return names | dict.fromkeys(unplaced, default)
    for row in unplaced:
        table.error(row, "origin", f"{table.flight(row)} {_cause(codes[row])}", "" if table.inline else _HINT)
    return names


def _default(table: Table, airspace: Airspace) -> str | None:
    if cell := table.settings.default_entry:
        try:
            return DeclaredNames("entry", (entry.name for entry in airspace.entries)).find(cell.text)
        except BadCell as error:
            table.log.error(str(error), cell.location, error.hint)
    return None


def _cause(code: str) -> str:
    if not code:
        return "has no origin"
    if _airport(code):
        return f'has the origin "{code}", which is this airport and gives no bearing'
    return f'has the origin "{code}", which is no known ICAO or IATA code of an airport'


def _airport(text: str) -> LatLon | None:
    """Arrivals boards write `London (LHR)`."""
    return position_of(text.removesuffix(")").rpartition("(")[2].strip().upper())


def _bearing(start: LatLon, end: LatLon) -> float:
    """In which the great circle leaves `start`."""
    from tmadsl.airspace.projection import EARTH

    return float(EARTH.inv(start[1], start[0], end[1], end[0])[0])
