"""A sweep's table on the screen and in files."""

import csv
import io
from collections.abc import Callable, Sequence
from pathlib import Path

from tmadsl import report
from tmadsl.files import atomic
from tmadsl.ir.text import clock
from tmadsl.report.cells import safe_cell
from tmadsl.report.plain_table import aligned, cell
from tmadsl.report.risk import percent
from tmadsl.studies.sweep.results import Row, columns_of, dataset_of, rows_of, rows_of_run
from tmadsl.studies.sweep.runs import UNITS
from tmadsl.studies.sweep.sweep import Sweep

SUFFIXES = (".csv", ".nc", *report.FIGURE_SUFFIXES)
_Column = tuple[str, Callable[[Row], str]]
_MEAN_COLUMNS = {
    *("flights", "objective", "bound", "mean_deviation_min"),
    *("loss_probability", "expected_losses", "replan_probability"),
    *("flown_distance", "extra_fuel_kg", "held_min", "mean_departure_deviation_min"),
}


def write(sweep: Sweep, path: Path) -> None:
    if path.suffix.lower() == ".csv":
        atomic.write_text(path, _as_csv(sweep))
    elif path.suffix.lower() == ".nc":
        with atomic.replacing(path) as scratch:
            dataset_of(sweep).to_netcdf(scratch, engine="scipy")  # netCDF-3, which every reader opens
    elif sweep.trial:
        from tmadsl.report.figures import trade_off

        trade_off.write(dataset_of(sweep), path)
    else:
        report.sweep_figure(dataset_of(sweep), path)


def _as_csv(sweep: Sweep) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*sweep.runs[0].texts, *columns_of(sweep)])
    writer.writerows(map(_csv_cell, row.values()) for row in rows_of(sweep))
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, float):
        return f"{round(value, 6):.15g}"
    return safe_cell(value) if isinstance(value, str) else value


def table_lines(sweep: Sweep) -> list[str]:
    scenarios = sweep.runs[0].spec.has_scenarios
    rows = [_mean([*rows_of_run(sweep, i)]) for i in sorted(sweep.outcomes)] if scenarios else rows_of(sweep)
    columns = [
        *_option_columns(list(sweep.runs[0].texts), rows),
        *_result_columns(sweep, rows),
        *_feature_columns(sweep, rows),
        *_risk_columns(sweep),
    ]
    heads = [head.partition("\n") for head, _ in columns]
    table = [[head[0] for head in heads], [head[2] for head in heads]]
    table += [[spell(row) for _, spell in columns] for row in rows]
    lines = aligned(table, left=[index for index, head in enumerate(heads) if head[0] == "Status"])
    return lines + ["Each row is the weighted mean of the scenarios; files have a row for each."] * scenarios


def _mean(scenarios: Sequence[Row]) -> Row:
    """Of a run's scenarios. Their windows have no mean, and show only if they are all the same."""
    row = dict(scenarios[0])
    for name in _MEAN_COLUMNS & row.keys():
        known = [each for each in scenarios if each[name] is not None]
        weight = sum(each["weight"] for each in known)
        row[name] = sum(each["weight"] * each[name] for each in known) / weight if known else None
    row["flights"] = round(row["flights"], 1) if round(row["flights"], 1) % 1 else round(row["flights"])
    if len({(each["window_early_min"], each["window_min"]) for each in scenarios}) > 1:
        row["window_min"] = None
    return row


def _option_columns(names: Sequence[str], rows: Sequence[Row]) -> list[_Column]:
    """The Window column already tells of a varied window, unless that is `auto` or a run failed early."""
    plain_window = all(row.get("window") == row["window_min"] or row["status"] == "not run" for row in rows)
    return [
        (f"{name}\n{UNITS.get(name, '')}", _field(name, ""))
        for name in names
        if name != "window" or not plain_window or any(row["period"] > 1 for row in rows)
    ]


def _result_columns(sweep: Sweep, rows: Sequence[Row]) -> list[_Column]:
    trees, unit = not all(run.spec.options.per_flight for run in sweep.runs), sweep.unit
    periods = any(row["start_s"] is not None for row in rows)
    stopped = any(row["status"] in ("feasible", "unknown") for row in rows)
    columns: list[tuple[bool, _Column]] = [
        (periods, ("Period", lambda row: clock(row["start_s"]))),
        (True, ("Flights", _field("flights", ","))),
        (True, ("Window\nmin", _window)),
        (trees, ("Changes", _field("tree_changes", "d"))),
        (True, ("Status", _field("status", ""))),
        (True, (f"Objective\n{unit}", _field("objective", ".4f"))),
        (stopped, (f"Bound\n{unit}", _field("bound", ".4f"))),
        (True, ("Time\ns", _field("time_s", ".2f"))),
        (True, ("Mean dev.\nmin", _field("mean_deviation_min", ".2f"))),
    ]
    return [column for wanted, column in columns if wanted]


def _feature_columns(sweep: Sweep, rows: Sequence[Row]) -> list[_Column]:
    """With fuel, holding or a network, runs' objectives may weigh different things, and these compare."""
    if not (sweep.feature_columns or sweep.runs[0].spec.airspace.is_network):
        return []
    heads = {
        "flown_distance": ("Flown\nNM", ",.1f"),
        "extra_fuel_kg": ("Extra fuel\nkg", ",.0f"),
        "held_min": ("Held\nmin", ".1f"),
        "mean_departure_deviation_min": ("Departures'\ndev. min", ".2f"),
    }
    known = [name for name in heads if any(row.get(name) is not None for row in rows)]
    return [(heads[name][0], _field(name, heads[name][1])) for name in known]


def _risk_columns(sweep: Sweep) -> list[_Column]:
    columns: dict[str, _Column] = {
        "loss_probability": ("Runs with\na loss", lambda row: percent(row["loss_probability"])),
        "expected_losses": ("Pairs\nin a run", _field("expected_losses", ".3f")),
        "replan_probability": ("Replanned", lambda row: percent(row["replan_probability"])),
    }
    return [columns[name] for name in columns_of(sweep) if name in columns]


def _field(name: str, style: str) -> Callable[[Row], str]:
    return lambda row: cell(row[name], style)


def _window(row: Row) -> str:
    early, late = row["window_early_min"], row["window_min"]
    if late is None:
        return "-"
    return f"{late:.4g}" if early == late else f"{0 - early:.4g} to {late:.4g}"
