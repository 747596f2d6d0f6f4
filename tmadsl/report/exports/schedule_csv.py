"""The schedule as CSV: times on the clock for people, then in seconds for programs."""

import csv
import datetime
import io
from pathlib import Path

from tmadsl.files.atomic import write_text
from tmadsl.ir import Plan, Spec
from tmadsl.ir.text import clock
from tmadsl.report.cells import safe_cell
from tmadsl.report.periods import date_of
from tmadsl.report.tables import schedule_columns


def write(_spec: Spec, plan: Plan, path: Path) -> None:
    columns = schedule_columns(plan)
    dates = [date_of(plan, plan.periods[number - 1]) for number in columns["period"]]
    seconds = {name: values for name, values in columns.items() if name.endswith("_s")}
    clocks = {
        name.removesuffix("_s"): [
            None if time is None else timestamp(time, date) for time, date in zip(values, dates, strict=True)
        ]
        for name, values in seconds.items()
        if name != "deviation_s"
    }

    def names(**headers: str) -> dict[str, list[str]]:
        return {h: list(map(safe_cell, columns[name])) for h, name in headers.items() if name in columns}

    table = {
        "period": columns["period"],
        **names(flight="flight", entry="entry", wake="wake"),
        **clocks,
        **seconds,
        **names(runway_name="runway", scenario="scenario"),  # `runway` is the time of the landing
    }
    text = io.StringIO()
    csv.writer(text).writerows([table, *zip(*table.values(), strict=True)])
    write_text(path, text.getvalue())


def timestamp(seconds: int, date: datetime.date | None) -> str:
    """ISO 8601 where the fleet has dates, and otherwise the time of day."""
    if date is None:
        return clock(seconds, with_seconds=True)
    return (
        datetime.datetime.combine(date, datetime.time()) + datetime.timedelta(seconds=seconds)
    ).isoformat()
