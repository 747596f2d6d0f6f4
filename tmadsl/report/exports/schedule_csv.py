"""The schedule as CSV: times on the clock for people, then in seconds for programs."""

import csv
import datetime
import io
from pathlib import Path

from tmadsl.files.atomic import write_text
from tmadsl.ir import Plan, Spec
from tmadsl.ir.text import clock
from tmadsl.report.cells import safe_cell
from tmadsl.report.tables import schedule_columns


def write(_spec: Spec, plan: Plan, path: Path) -> None:
    columns = schedule_columns(plan)
    names = {name: list(map(safe_cell, columns[name])) for name in ("flight", "entry", "wake")}
    seconds = {name: values for name, values in columns.items() if name.endswith("_s")}
    clocks = {
        name.removesuffix("_s"): [None if time is None else timestamp(time, plan.date) for time in values]
        for name, values in seconds.items()
        if name != "deviation_s"
    }
    table = {"period": columns["period"], **names, **clocks, **seconds}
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
