"""Sweeps over rules, scenarios and runways, and with the risk of each plan."""

import csv
import gc
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from tests.support.cli import CASES, TINY_OBJECTIVE
from tmadsl import language
from tmadsl.ir import Budget, memory
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.simulate import Trial
from tmadsl.studies.simulate.tally import Tally
from tmadsl.studies.sweep import swept

SCENARIOS = """
include "tiny.tma"
fleet {
  id  entry  time   wake  scenario
  D   E      08:07  M     busy
}
scenario busy { weight = 3 }
scenario calm { weight = 1 }
"""


def test_options_are_labelled_in_their_units(cli):
    varied = "--vary speed_error=0..7:7% --vary entry_error=0.5min --vary max_detour=none,18.52km"
    cli(f"sweep {varied} --vary final_approach=5..10:5NM --run-limit 0 -o out.nc")
    coords = xr.load_dataset("out.nc").coords
    assert {name: (c.values.tolist(), c.units) for name, c in coords.items() if c.dims != ("period",)} == {
        "speed_error": ([0, 7], "%"),
        "entry_error": ([30], "s"),
        "max_detour": (["none", "10"], "NM"),
        "final_approach": ([5, 10], "NM"),
    }


def test_each_spacing_has_its_own_grid(cli):
    spec = CASES / "airports/eidw.tma"
    rows = cli("sweep --vary spacing=6,8NM --json", spec).json["rows"]
    alone = cli("solve --set spacing=8 --json", spec).json["periods"][0]["objective"]
    assert [row["spacing"] for row in rows] == [6, 8]
    assert rows[0]["objective"] != rows[1]["objective"] == pytest.approx(alone)
    assert "--vary spacing=5" in cli("sweep --vary spacing=5").err


def test_a_row_has_the_risk_that_simulate_gives(cli):
    flags = "--entry-sd 20s --runs 50 --seed 3 --replan --json"
    rows = cli(f"sweep --vary window=0,1 {flags} -o out.csv --report out.svg").json["rows"]
    alone = cli(f"simulate {flags}").json
    assert rows[0]["loss_probability"] is None
    for key in ("loss_probability", "expected_losses", "replan_probability"):
        assert rows[1][key] == alone[key] > 0
    assert [rows[1]["loss_low"], rows[1]["loss_high"]] == alone["loss_interval"]
    assert list(next(csv.DictReader(Path("out.csv").read_text().splitlines()))) == list(rows[0])
    assert "Distance against risk" in Path("out.svg").read_text()
    again = cli(f"sweep --vary window=0,1 {flags} -o out.csv")
    assert (again.json["rows"], "2 runs of 2 kept" in again.err) == (rows, True)
    assert "kept" not in cli(f"sweep --vary window=0,1 {flags} --seed 4 -o out.csv").err


def test_a_run_whose_simulation_was_stopped_is_done_again(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Tally, "add", lambda tally, _lost: setattr(tally, "runs", 25))
        assert cli("sweep --vary window=1 --runs 50 -o out.csv").code == 3
    assert cli("sweep --vary window=1 --runs 50 -o out.csv --json").json["rows"][0]["simulated_runs"] == 50


def test_scenarios_have_a_row_each_in_files_and_their_mean_on_the_screen(cli):
    Path("days.tma").write_text(SCENARIOS)
    ended = cli("sweep days.tma --vary window=0,1 --runs 100 -o out.nc -o out.svg")
    runs = xr.load_dataset("out.nc").sel(window=1)
    assert (runs["scenario"].values.tolist(), runs["weight"].values.tolist()) == (
        ["busy", "calm"],
        [0.75, 0.25],
    )
    assert runs["objective"].values[1] == TINY_OBJECTIVE
    mean = cli("solve days.tma --json").json["objective"]
    assert ended.out.splitlines()[3].split()[:5] == ["3.8", "1", "-", "optimal", f"{mean:.4f}"]


def test_a_sweep_from_a_spec_in_memory_leaves_no_file(folder):
    spec = language.load(Path("tiny.tma"))
    Path("tiny.tma").unlink()
    varied = [("window", "0"), ("window", "1")]
    runs = swept(lambda texts: language.reloaded(spec, texts), varied, Budget(), trial=Trial(runs=100))
    assert runs["status"].sel(period=1).values.tolist() == ["infeasible", "optimal"]
    assert runs["loss_probability"].sel(window=1).item() > 0
    assert list(folder.parent.rglob("*.runs")) == []


def test_a_run_that_runs_out_of_memory_does_not_end_the_sweep(cli, monkeypatch):
    plan = MethodChoice.plan

    def hungry(choice, spec, previous, budget, **more):
        if spec.options.window.latest == 60:
            budget.run_out_of_memory()
        return plan(choice, spec, previous, budget, **more)

    monkeypatch.setattr(MethodChoice, "plan", hungry)
    assert [row["status"] for row in cli("sweep --vary window=1,2 --json").json["rows"]] == [
        "unknown",
        "optimal",
    ]


def test_what_a_run_held_is_free_for_the_next(cli, monkeypatch):
    plan, resident = MethodChoice.plan, []

    def wasteful(*arguments, **more):
        resident.append(memory.resident())
        cycle = [np.ones(25_000_000)]
        cycle.append(cycle)
        gc.collect()  # it is old now, as a model is by the end of its run
        return plan(*arguments, **more)

    monkeypatch.setattr(MethodChoice, "plan", wasteful)
    cli("sweep --vary window=1,2")
    assert resident[1] - resident[0] < 100e6


def test_decomposition_can_be_the_method(cli):
    result = cli("sweep --vary window=0,1 --decompose --json").json
    assert (result["method"], result["presolve"], result["decompose"]) == ("m2", "false", "true")
    assert [row["objective"] for row in result["rows"]] == [None, TINY_OBJECTIVE]
    for method in ("m1", "search"):
        assert "only M2" in cli(f"sweep --vary window=1 --decompose --method {method}").err
