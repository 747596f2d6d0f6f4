"""The schedule as CSV: times on the clock for people, then in seconds for programs."""

import csv
import datetime
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from tmadsl.files.atomic import write_text
from tmadsl.ir import Plan, Spec
from tmadsl.ir.text import clock
from tmadsl.report.cells import safe_cell
from tmadsl.report.columns import ScheduleColumns
from tmadsl.report.periods import date_of


def write(_spec: Spec, plan: Plan, path: Path) -> None:
    table = ScheduleColumns(plan)
    dates = [date_of(plan, plan.periods[number - 1]) for number in table.all["period"]]

    def on_the_clock(names: Iterable[str]) -> dict[str, list[Any]]:
        return {
            name.removesuffix("_s"): [
                None if time is None else timestamp(time, date)
                for time, date in zip(table.all[name], dates, strict=True)
            ]
            for name in names
        }

    columns = {name: table.all[name] for name in ("period", "flight", "entry", "wake")}
    columns |= on_the_clock(table.moments)
    # In this file `runway` is the time on the runway.
    columns |= {"runway_name" if name == "runway" else name: values for name, values in table.all.items()}
    write_csv(path, columns | on_the_clock(table.aliases))


def write_csv(path: Path, columns: Mapping[str, Sequence[object]]) -> None:
    text, rows = io.StringIO(), [tuple(columns), *zip(*columns.values(), strict=True)]
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    write_text(path, text.getvalue())


def _cell(value: object) -> object:
    if isinstance(value, float):
        return round(value, 6) + 0.0
    return safe_cell(value) if isinstance(value, str) else value


def timestamp(seconds: int, date: datetime.date | None) -> str:
    """ISO 8601 where the fleet has dates, and otherwise the time of day."""
    if date is None:
        return clock(seconds, with_seconds=True)
    return (
        datetime.datetime.combine(date, datetime.time()) + datetime.timedelta(seconds=seconds)
    ).isoformat()
