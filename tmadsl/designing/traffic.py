"""Flights and departures as tables, for traffic that its own statements would not give again."""

import datetime
import math
from collections.abc import Iterator, Sequence

from tmadsl.ir import Departure, Flight, Spec
from tmadsl.ir.text import clock
from tmadsl.language.syntax.spans import as_written

_DEFAULTS = {"early_cost": "1", "late_cost": "1"}


def traffic_lines(spec: Spec, by_date: bool) -> Iterator[str]:
    """With `by_date`, a movement's scenario is its date."""
    profiles = {flight.profiles for flight in spec.flights}
    with_profiles = any(" " not in profile.name for each in profiles for profile in each)
    for keyword, movements in (("fleet", spec.flights), ("departures", spec.departures)):
        rows = [_cells(each, spec.date, by_date, with_profiles) for each in movements]
        if rows:
            yield from (f"{keyword} {{", *_table(rows), "}", "")
        elif keyword == "fleet":
            yield from ("fleet {", "id entry time wake", "}", "")


def _table(rows: Sequence[dict[str, str]]) -> Iterator[str]:
    columns = [name for name in rows[0] if any(row[name] != _DEFAULTS.get(name, "-") for row in rows)]
    yield " ".join(columns)
    yield from (" ".join(row[name] for name in columns) for row in rows)


def _cells(
    own: Flight | Departure, date: datetime.date | None, by_date: bool, with_profiles: bool
) -> dict[str, str]:
    day = datetime.date.fromisoformat(own.scenario) if by_date and own.scenario else date
    values: dict[str, str | None] = {"id": own.id}
    values |= {"entry": own.entry} if isinstance(own, Flight) else {"runway": own.runway}
    values |= {"wake": own.wake, "type": own.type, "scenario": None if by_date else own.scenario}
    cells = {name: as_written(value) if value else "-" for name, value in values.items()}
    cells |= {name: _time(getattr(own, name), day) for name in ("time", "earliest", "latest")}
    cells |= {name: f"{getattr(own, name):.15g}" for name in _DEFAULTS}
    if isinstance(own, Flight):
        cells["burn"] = "-" if own.burn is None else f"{own.burn:.15g}"
        cells["profile"] = as_written(" or ".join(p.name for p in own.profiles)) if with_profiles else "-"
    return cells


def _time(seconds: float | None, day: datetime.date | None) -> str:
    if seconds is None:
        return "-"
    whole = math.floor(seconds)
    fraction = f"{seconds - whole:.14f}".strip("0").rstrip(".")
    if day is None:
        written = clock(whole, with_seconds=True)
        return written[:8] + fraction + written[8:]
    return (
        datetime.datetime.combine(day, datetime.time()) + datetime.timedelta(seconds=whole)
    ).isoformat() + fraction
