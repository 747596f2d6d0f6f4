"""Release 0.2.0 wrote the files in format-1. They must open, and the same sweep must give them again."""

import csv
import json
import shutil
from pathlib import Path

import xarray as xr

from tmadsl import report
from tmadsl.studies.sweep.journal import Journal

OLD = Path(__file__).with_name("format-1")


def timeless(rows):
    return [list((row | {"time_s": 0}).items()) for row in rows]


def test_the_same_sweep_gives_the_released_files(cli):
    shutil.copy(OLD / "runs.csv.runs", ".")
    found = cli(
        "sweep tiny.tma --vary window=0..2 --vary tree_weight=0.1,0.5 -o runs.csv -o runs.nc --json"
    ).json
    old = json.loads((OLD / "runs.json").read_text())
    assert (found.keys(), found["format"], timeless(found["rows"])) == (old.keys(), 1, timeless(old["rows"]))
    tables = (timeless(csv.DictReader((at / "runs.csv").read_text().splitlines())) for at in (OLD, Path()))
    assert next(tables) == next(tables)
    datasets = (xr.load_dataset(at / "runs.nc").drop_vars("time_s") for at in (OLD, Path()))
    xr.testing.assert_identical(*(dataset.assign_attrs(tmadsl_version="") for dataset in datasets))


def test_the_released_dataset_and_stored_runs_open(tmp_path):
    report.sweep_figure(xr.load_dataset(OLD / "runs.nc"), tmp_path / "runs.svg")
    assert "69.0" in (tmp_path / "runs.svg").read_text()
    stored = Journal(OLD / "runs.csv.runs").read().values()
    assert [outcome.last_status for outcome in stored] == 2 * ["infeasible"] + 4 * ["optimal"]
