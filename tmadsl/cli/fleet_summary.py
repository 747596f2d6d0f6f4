"""What `check` says of how each fleet's file was read."""

import datetime
from collections.abc import Iterator

from tmadsl.ir import Spec
from tmadsl.ir.fleet import FleetReading, TimeRead
from tmadsl.ir.text import clock, counted, printable
from tmadsl.report.plain_table import aligned

_LISTED_FILES = 8
_LISTED_HEADERS = 12


def fleet_lines(spec: Spec) -> list[str]:
    """Each file's lines start with an empty one."""
    lines = []
    for reading in spec.readings[:_LISTED_FILES]:
        facts = [(name, printable(text)) for name, text in _facts(reading, spec.date)]
        title = f'"{printable(reading.file)}": {counted(reading.flights, "flight")}'
        lines += ["", title, *(f"  {line}" for line in aligned(facts, left=(0, 1)))]
    more = len(spec.readings[_LISTED_FILES:])
    return lines + (["", f"and {counted(more, 'more file')}, which --json lists"] if more else [])


def fleet_json(spec: Spec) -> list[dict[str, object]]:
    return [
        {
            "file": reading.file,
            "flights": reading.flights,
            "columns": dict(reading.columns),
            "unused": list(reading.unused),
            **{
                name: time and {"written": time.written, "time": time.seconds, "read": _read(time, spec.date)}
                for name, time in (("first", reading.first), ("last", reading.last))
            },
            "left_out": dict(reading.left_out),
        }
        for reading in spec.readings
    ]


def _facts(reading: FleetReading, date: datetime.date | None) -> Iterator[tuple[str, str]]:
    yield "Columns", ", ".join(f'{column} = "{header}"' for column, header in reading.columns)
    if unused := reading.unused:
        more = f" and {len(unused) - _LISTED_HEADERS:,} more" if unused[_LISTED_HEADERS:] else ""
        yield "Not used", ", ".join(unused[:_LISTED_HEADERS]) + more
    meaning = "a landing, so it enters at" if "landing" in dict(reading.columns) else "read as"
    for name, time in (("First", reading.first), ("Last", reading.last)):
        if time:
            yield name, f'"{time.written}", {meaning} {_read(time, date)}'
    yield "Left out", "; ".join(f"{counted(n, 'row')} {why}" for why, n in reading.left_out) or "no rows"


def _read(time: TimeRead, date: datetime.date | None) -> str:
    if date is None:
        return clock(time.seconds)
    days, seconds = divmod(round(time.seconds), 86_400)
    return f"{date + datetime.timedelta(days)} {clock(seconds)} UTC"
