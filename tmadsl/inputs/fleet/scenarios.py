"""The scenario that each flight flies in."""

import datetime
from collections.abc import Collection
from typing import Final, Literal

from tmadsl.inputs.fleet.names import DeclaredNames
from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.fleet.traffic import TimedFleet

BY_DATE: Final = "by date"
Scenarios = Literal["by date"] | Collection[str]


def read_scenarios(fleet: TimedFleet, date: datetime.date | None, declared: Scenarios) -> list[str | None]:
    table = fleet.schedule.table
    if declared != BY_DATE:
        names = table.values("scenario", DeclaredNames("scenario", declared).find)
        # A misspelt name has been reported, and must not pass for all scenarios.
        return [
            name or ("?" if (row, "scenario") in table.bad_cells else None) for row, name in enumerate(names)
        ]
    if date is None:
        if table.rows:
            message = "`scenarios by date` needs dates, and this time has none"
            table.error(0, "time", message, "write it as 2021-10-07T05:03, or add a `date` column")
        return [None] * len(table.rows)
    return [None if time is None else str(date + datetime.timedelta(time // DAY)) for time in fleet.times]
