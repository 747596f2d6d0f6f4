"""`earliest` and `latest`, as seconds after their row's planned time."""

from collections.abc import Mapping, Sequence

from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.fleet.times import DAY, Stamp

Stamps = Mapping[str, Sequence[Stamp | None]]  # by column, then by row
Leads = list[float | None]


def read_bounds(table: Table, stamps: Stamps, order: int) -> tuple[Leads, Leads]:
    earliest, latest = (_leads(table, column, stamps, order) for column in ("earliest", "latest"))
    for row, (first, last) in enumerate(zip(earliest, latest, strict=True)):
        if first is not None and last is not None and first > last:
            table.error(row, "latest", f"`latest` is before `earliest` for {table.flight(row)}")
    return earliest, latest


def _leads(table: Table, column: str, stamps: Stamps, order: int) -> Leads:
    """A bound takes the zone and the day of its planned time, unless it names its own."""
    leads: Leads = [None] * len(table.rows)
    for row, (bound, time) in enumerate(zip(stamps[column], stamps["time"], strict=True)):
        if bound is None or time is None:
            continue
        shift = 0 if bound.offset is None else bound.offset - (time.offset or 0)
        lead = bound.seconds - shift - time.seconds
        date, planned_date = bound.day(order), time.day(order)
        if date and planned_date:
            leads[row] = lead + DAY * (date - planned_date).days
        elif bound.counted and table.day and planned_date:
            leads[row] = lead + DAY * (table.day - planned_date).days
        elif bound.counted:
            leads[row] = lead
        elif date:
            table.error(row, column, f"`{column}` has a date, and `time` has none", "give both a date")
        else:
            if 0 <= bound.seconds < DAY:  # both on the planned time's clock, on one day
                lead = (bound.seconds - shift) % DAY - time.seconds % DAY
            leads[row] = _across_midnight(lead, column)
    return leads


def _across_midnight(lead: float, column: str) -> float:
    """For a flight at 00:02, `earliest` 23:58 is on the day before."""
    if column == "earliest":
        return lead - DAY if lead > DAY / 2 else lead
    return lead + DAY if lead < -DAY / 2 else lead
