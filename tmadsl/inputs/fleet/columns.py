"""The columns of a fleet, and the headers that files give them."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from tmadsl.inputs.fleet.rows import Row, folded

COLUMNS = {
    "id": "The flight's name. One that recurs at another time becomes SAS6/2.",
    "entry": "The entry that the flight comes through.",
    "time": "Its planned time at the entry.",
    "date": "The date of its times, if they have none.",
    "wake": "Its row and column in the separation table.",
    "type": "Its ICAO aircraft type, which gives the wake category if `wake` does not.",
    "profile": "Its profile, if not the one in the options.",
    "earliest": "The earliest time at the entry, in place of the window.",
    "latest": "The latest time at the entry, in place of the window.",
    "early_cost": "The cost of a minute early; 1 by default.",
    "late_cost": "The cost of a minute late; 1 by default.",
    "lat": "With `lon`, picks the nearest entry.",
    "lon": "With `lat`, picks the nearest entry.",
    "position": "Latitude and longitude in one cell.",
    "origin": "In place of `entry`: the airport that it left, which picks the entry nearest in bearing.",
    "landing": "In place of `time`: its landing, from which its time on the shortest route is taken off.",
    "scenario": "The scenario that it flies in; with none it flies in all.",
}

# Best first. A slash joins headers between which only the user can choose.
_USUAL_HEADERS = {
    "id": "callsign, flight id, acid, aircraft id, arcid, ident, flight, flight number, flight no, ectrl id",
    "entry": "entry point, entry fix, fix, iaf, waypoint",
    "time": "entry time, planned time, planned, time over, eto, eta, time utc, utc time, utc, datetime, "
    "timestamp, sta, arrival time, firstseen/lastseen",
    "date": "flight date, day",
    "wake": "wtc, wake category, wake cat, wake class, wake turbulence, wake turbulence category, recat",
    "type": "typecode, icao type, ac type, aircraft type, acft type, arctyp, aircraft",
    "earliest": "earliest time",
    "latest": "latest time",
    "lat": "latitude",
    "lon": "longitude, long, lng",
    "origin": "adep, origin airport, origin icao, origin iata, departure airport, estdepartureairport, "
    "orig, from",
    "landing": "landing time, aldt/eldt, touchdown",
}
_REMARK = re.compile(
    r"[(\[]([^()\[\]]*)[)\]]\s*$|[\s_]((?:utc|gmt)(?:[+-][\d:]+)?|z|(?<=_)s)$", re.IGNORECASE
)
_PUNCTUATION = re.compile(r"[\W_]+")
_HUMP = re.compile("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
# The columns that repeat, in every row, what a file states once for all its flights.
FILE_DATE, FILE_ZONE = "file.date", "file.timezone"
HEADER_ROWS = 200  # how far down a header is looked for


def header_key(header: str) -> str:
    """`Entry_Time` and `entry time` are one header."""
    return _PUNCTUATION.sub("", folded(header))


_KNOWN = {
    header_key(header): (column, rank)
    for column in COLUMNS
    for rank, equals in enumerate([column, *_USUAL_HEADERS.get(column, "").split(", ")])
    for header in equals.split("/")
    if header
}


def words(header: str) -> set[str]:
    """`CRSArrTime` has crs, arr and time."""
    return set(re.findall(r"[^\W\d_]+", folded(_HUMP.sub(" ", header))))


def remark(header: str) -> str:
    """The `UTC` of `ETA (UTC)`."""
    found = _REMARK.search(header)
    return (found[1] or found[2] or "").strip() if found else ""


@lru_cache(maxsize=4096)
def recognised(header: str) -> tuple[str, float] | None:
    """The column that a header stands for, and its rank among the headers for that column."""
    bare = _KNOWN.get(header_key(_REMARK.sub("", header)))
    if bare is None:
        return _KNOWN.get(header_key(header))
    return bare[0], bare[1] + (0.5 if remark(header).lower() not in ("", "utc", "z") else 0)


def header_score(cells: Sequence[str], mapping: Mapping[str, str]) -> int:
    """How many of a fleet's columns a row names."""
    keys = set(map(header_key, cells))
    mapped = {column for column, header in mapping.items() if header_key(header) in keys - {""}}
    return len(mapped | {known[0] for known in map(recognised, cells) if known})


def find_header(rows: Sequence[Row], mapping: Mapping[str, str]) -> tuple[int, int]:
    """The index of the first row that names the most columns, and how many it names."""
    scores = [header_score(row.cells, mapping) for row in rows[:HEADER_ROWS]] or [0]
    return scores.index(max(scores)), max(scores)
