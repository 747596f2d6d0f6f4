"""Makes every flight's id unique."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, pairwise
from typing import NamedTuple

from tmadsl.ir import Label
from tmadsl.ir.text import clock
from tmadsl.language.fleet.rows import folded
from tmadsl.language.fleet.traffic import TimedFleet
from tmadsl.language.log import Log

TRACK_GAP = 300  # seconds: one callsign this often is one aircraft, seen again


class _Use(NamedTuple):
    time: float
    fleet: int
    row: int


def unique_ids(fleets: Sequence[TimedFleet], log: Log) -> list[list[str]]:
    """An id for each row of each fleet. In order of time, the second SAS6 becomes SAS6/2."""
    ids = [fleet.schedule.table.texts("id") for fleet in fleets]
    uses: dict[str, list[_Use]] = defaultdict(list)
    for index, (fleet, names) in enumerate(zip(fleets, ids, strict=True)):
        fleet.schedule.table.require([name or None for name in names], ["id"], "id")
        for row, (name, time) in enumerate(zip(names, fleet.times, strict=True)):
            if name and time is not None:
                uses[folded(name)].append(_Use(time, index, row))
    renamed = []
    for key, same in uses.items():
        if len(same) > 1:
            same.sort()
            name = ids[same[0].fleet][same[0].row]
            numbers = (number for number in count(2) if f"{key}/{number}" not in uses)
            for earlier, use in pairwise(same):
                if use.time == earlier.time:
                    _report_twice(fleets, name, earlier, use)
                else:
                    ids[use.fleet][use.row] = f"{name}/{next(numbers)}"
                    renamed.append((use.time - earlier.time, use))
    if renamed:
        gap, use = min(renamed)
        others = f", and so are {len(renamed) - 1:,} more" if len(renamed) > 1 else ""
        message = f'this id recurs, so the flight is numbered "{ids[use.fleet][use.row]}"{others}'
        hint = "each row counts as a flight; if these are points of a track, keep the one at the entry"
        log.note(message, fleets[use.fleet].schedule.table.at(use.row, "id"), hint if gap < TRACK_GAP else "")
    return ids


def _report_twice(fleets: Sequence[TimedFleet], name: str, first: _Use, second: _Use) -> None:
    labels = [Label("first listed here", fleets[first.fleet].schedule.table.at(first.row, "id"))]
    message = f'flight "{name}" is listed twice at {clock(second.time)}'
    fleets[second.fleet].schedule.table.error(second.row, "id", message, "delete or rename one", labels)
