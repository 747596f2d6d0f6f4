"""Joins a fleet's columns into flights."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence

from tmadsl.ir import Airspace, Flight, Separation
from tmadsl.language.fleet.entries import read_entries
from tmadsl.language.fleet.ids import unique_ids
from tmadsl.language.fleet.profiles import Choice, read_profiles
from tmadsl.language.fleet.rows import folded
from tmadsl.language.fleet.table import BadCell, Table, is_missing
from tmadsl.language.fleet.traffic import Traffic
from tmadsl.language.fleet.wakes import read_wakes
from tmadsl.language.log import Log

MAX_COST = 1e9
_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2},\d{3}")


def flights_of(
    traffic: Traffic,
    airspace: Airspace | None,
    separation: Separation | None,
    profiles: Mapping[str, Choice],
    default_profile: Callable[[float], Choice],
    log: Log,
) -> tuple[Flight, ...]:
    """The flights in the order of their rows. None stands for a declaration that failed."""
    flights: list[Flight] = []
    for fleet, ids in zip(traffic.fleets, unique_ids(traffic.fleets, log), strict=True):
        table, times = fleet.schedule.table, fleet.times
        unknown = [None] * len(times)
        types = table.values("type", _type)
        columns = zip(  # in the order of a flight's fields
            ids,
            read_entries(table, airspace) if airspace else unknown,
            times,
            read_wakes(table, types, separation) if separation else unknown,
            read_profiles(table, times, types, profiles, default_profile),
            types,
            _after(times, fleet.schedule.earliest),
            _after(times, fleet.schedule.latest),
            _costs(table, "early_cost"),
            _costs(table, "late_cost"),
            (row.location for row in table.rows),
            strict=True,
        )
        # A row that lacks one of the first five has been reported.
        flights += (Flight(*fields) for fields in columns if all(f is not None for f in fields[:5]))
    return tuple(flights)


def _type(text: str) -> str | None:
    return None if is_missing(text) else folded(text).upper()


def _after(times: Sequence[float | None], leads: Sequence[float | None]) -> Iterator[float | None]:
    for time, lead in zip(times, leads, strict=True):
        yield None if time is None or lead is None else round(time + lead, 6)


def _costs(table: Table, column: str) -> list[float]:
    return [1.0 if cost is None else cost for cost in table.values(column, _cost)]


def _cost(text: str) -> float:
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").lstrip("'")
    if not _DECIMAL.fullmatch(plain):
        raise BadCell(f'cannot read the cost "{text}"', "write a plain number, such as 1200.5")
    if _GROUPED.fullmatch(plain):
        hint = f"write {plain.replace(',', '')} or {plain.replace(',', '.')}"
        raise BadCell(f'the comma in "{text}" may mark decimals or thousands', hint)
    cost = float(plain.replace(",", "."))
    if not 0 <= cost <= MAX_COST:
        raise BadCell(f'the cost "{text}" is not between 0 and {MAX_COST:,.0f}')
    return cost
