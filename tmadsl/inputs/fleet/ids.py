"""Makes every flight's id unique."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.fleet.traffic import TimedFleet
from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Label
from tmadsl.ir.text import clock

TRACK_GAP = 300  # seconds: one callsign this often is one aircraft, seen again

Use = tuple[float, int, int]  # of an id: the time, the index of the fleet, and the row
Scenarios = Sequence[Sequence[str | None]]  # of each row of each fleet


def unique_ids(fleets: Sequence[TimedFleet], scenarios: Scenarios, log: Log) -> list[list[str]]:
    """An id for each row of each fleet. In order of time, the second SAS6 becomes SAS6/2.

    Flights that share no scenario may share an id.
    """
    tables = [fleet.schedule.table for fleet in fleets]
    ids = [table.texts("id") for table in tables]
    for table, names in zip(tables, ids, strict=True):
        table.require([name or None for name in names], ["id"], "id")
    renamed = []
    for earlier, later, number in _recurrences(fleets, ids, scenarios):
        (earlier_time, earlier_fleet, earlier_row), (time, fleet, row) = earlier, later
        named = {scenarios[earlier_fleet][earlier_row], scenarios[fleet][row]} - {None}
        if time == earlier_time and len(named) < 2:
            _report_twice(tables, earlier, later)
        else:
            ids[fleet][row] += f"/{number}"
            renamed.append((time - earlier_time, fleet, row))
    if renamed:
        gap, fleet, row = min(renamed)
        others = f", and so are {len(renamed) - 1:,} more" if len(renamed) > 1 else ""
        message = f'this id recurs, so the flight is numbered "{ids[fleet][row]}"{others}'
        hint = "each row counts as a flight; if these are points of a track, keep the one at the entry"
        log.note(message, tables[fleet].at(row, "id"), hint if gap < TRACK_GAP else "")
    return ids


def _recurrences(
    fleets: Sequence[TimedFleet], ids: Sequence[Sequence[str]], scenarios: Scenarios
) -> Iterator[tuple[Use, Use, int]]:
    """Consecutive uses of an id, and a number for the later one that no written id has taken."""
    uses: dict[str, list[Use]] = defaultdict(list)
    for index, (fleet, names) in enumerate(zip(fleets, ids, strict=True)):
        for row, (name, time) in enumerate(zip(names, fleet.times, strict=True)):
            if name and time is not None:
                uses[folded(name)].append((time, index, row))
    for key, same in uses.items():
        if len(same) > 1:
            apart: dict[str | None, list[Use]] = defaultdict(list)
            for use in same:
                apart[scenarios[use[1]][use[2]]].append(use)
            for together in [same] if None in apart else apart.values():
                free = (number for number in count(2) if f"{key}/{number}" not in uses)
                yield from ((*pair, next(free)) for pair in pairwise(sorted(together)))


def _report_twice(tables: Sequence[Table], first: Use, second: Use) -> None:
    (_, first_fleet, first_row), (time, fleet, row) = first, second
    labels = [Label("first listed here", tables[first_fleet].at(first_row, "id"))]
    message = f"{tables[fleet].flight(row)} is listed twice at {clock(time)}"
    tables[fleet].error(row, "id", message, "delete or rename one", labels)
