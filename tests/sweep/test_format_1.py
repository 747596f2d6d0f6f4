"""Release 0.2.0 wrote the files in format-1. They must open, and the same sweep must give them again."""

import csv
import json
import shutil
from pathlib import Path

import xarray as xr

from tmadsl import report
from tmadsl.studies.sweep.journal import Journal

OLD = Path(__file__).with_name("format-1")
SWEEP = "sweep tiny.tma --vary window=0..2 --vary tree_weight=0.1,0.5"


def timeless(rows, columns):
    """Later releases add columns at the end."""
    return [list((row | {"time_s": 0}).items())[:columns] for row in rows]


def test_the_same_sweep_gives_the_released_files(cli):
    found = cli(f"{SWEEP} -o runs.csv -o runs.nc --json").json
    old = json.loads((OLD / "runs.json").read_text())
    columns = len(old["rows"][0])
    assert (found.keys(), found["format"]) == (old.keys(), 1)
    assert timeless(found["rows"], columns) == timeless(old["rows"], columns)
    tables = (csv.DictReader((at / "runs.csv").read_text().splitlines()) for at in (OLD, Path()))
    assert timeless(next(tables), columns) == timeless(next(tables), columns)
    before, now = (xr.load_dataset(at / "runs.nc").drop_vars("time_s") for at in (OLD, Path()))
    xr.testing.assert_identical(*(each.assign_attrs(tmadsl_version="") for each in (before, now[[*before]])))


def test_an_interrupted_released_sweep_goes_on(cli):
    shutil.copy(OLD / "interrupted.runs", "runs.csv.runs")
    ended = cli(f"{SWEEP} -o runs.csv --json")
    assert "4 runs of 6 kept" in ended.err and "--fresh" in ended.err
    assert [row["flown_distance"] is None for row in ended.json["rows"]] == 4 * [True] + 2 * [False]
    assert "kept" not in cli(f"{SWEEP} -o runs.csv --set 'hold=1 to 2' --run-limit 0").err


def test_the_released_dataset_and_stored_runs_open(tmp_path):
    report.sweep_figure(xr.load_dataset(OLD / "runs.nc"), tmp_path / "runs.svg")
    assert "69.0" in (tmp_path / "runs.svg").read_text()
    stored = Journal(OLD / "runs.csv.runs").read().values()
    assert [outcome.last_status for outcome in stored] == 2 * ["infeasible"] + 4 * ["optimal"]
