"""Networks, each flight's choices and departures: in `--vary`, in `--set` and as Python's keywords."""

import json
import shlex
from datetime import timedelta
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

import tmadsl
from tests.support.cli import CASES
from tmadsl.ir import Hold, OpenWindow, Window

MIXED = CASES / "departures/free-hold-priced-departures.tma"
SPEEDS = CASES / "choices/free-speeds.tma"


@pytest.mark.parametrize(
    ("name", "spellings", "meant"),
    [
        ("hold", ["3 to 20", (3, 20), ("180 s", timedelta(minutes=20)), Hold(180, 1200)], Hold(180, 1200)),
        ("hold", [None, "none"], None),
        ("window", ["-1 to auto", (-1, "auto"), OpenWindow(-60)], OpenWindow(-60)),
        ("departure_window", ["0 to 5", (0, 5), Window(0, 300)], Window(0, 300)),
        ("departure_window", [2, timedelta(minutes=2)], Window(-120, 120)),
        ("descent", [3, "3 deg"], 3),
        ("crossings", [True], True),
        ("routes", ["Per Entry"], "per entry"),
    ],
)
def test_python_values_mean_what_the_text_does(name, spellings, meant):
    spec = tmadsl.load(MIXED)
    assert {getattr(spec.replace(**{name: each}).options, name) for each in spellings} == {meant}


def test_a_list_of_profiles_is_a_choice():
    names = [profile.name for profile in tmadsl.load(SPEEDS).flights[0].profiles][::-1]
    assert [profile.name for profile in tmadsl.load(SPEEDS, profile=names).flights[0].profiles] == names
    runs = tmadsl.sweep(tmadsl.load(SPEEDS), profile=[names[0], names], hold=(2, 5))
    assert runs["profile"].values.tolist() == [names[0], " or ".join(names)]
    assert runs["hold"].values.tolist() == ["2 min to 5 min"]


def test_the_new_options_are_labelled(cli):
    varied = (
        "--vary 'hold=none,2 to 4..5' --vary departure_window=1..2 --vary descent=3 --vary crossings=true"
    )
    cli(
        f"sweep {varied} --vary 'window=-1 to auto' --vary 'routes=per flight' --run-limit 0 -o out.nc", MIXED
    )
    coords = xr.load_dataset("out.nc").coords
    assert {name: c.values.tolist() for name, c in coords.items() if c.dims != ("period",)} == {
        "hold": ["none", "2 min to 4 min", "2 min to 5 min"],
        "departure_window": [1, 2],
        "descent": [3],
        "crossings": ["true"],
        "window": ["-1 min to auto"],
        "routes": ["per flight"],
    }
    assert (coords["departure_window"].units, coords["descent"].units) == ("min", "deg")


def test_a_row_has_the_plans_figures_in_their_units(cli):
    spec = CASES / "choices/hold-fuel.tma"
    ended = cli("sweep --vary minimize=fuel,distance -o out.nc", spec)
    runs, (period,) = xr.load_dataset("out.nc").squeeze("period"), cli("solve --json", spec).json["periods"]
    period["held_min"] = sum(flight.get("held_s", 0) for flight in period["flights"]) / 60
    for name in ("flown_distance", "tree_length", "extra_nm", "extra_fuel_kg", "extra_co2_kg", "held_min"):
        assert runs[name].values[0] == pytest.approx(period[name]) != 0
    assert (runs["objective"].units, runs["objective_unit"].values.tolist()) == ("NM or kg", ["kg", "NM"])
    assert "Extra fuel" in ended.out
    still = tmadsl.sweep(tmadsl.load(spec, window=0), hold=(1, 20))
    assert (still["held_min"].item() > 0, still["mean_deviation_min"].item()) == (True, 0)
    assert tmadsl.sweep(tmadsl.load(spec), tree_weight=[0])["bound"].units == "kg"


def test_a_row_has_the_departures_deviation_and_the_risk(cli):
    (row,) = cli("sweep --vary 'departure_window=1 to 3' --runs 100 --json", MIXED).json["rows"]
    flags = "--set 'departure_window=1 to 3' --json"
    departures = cli(f"solve {flags}", MIXED).json["periods"][0]["departures"]
    assert row["mean_departure_deviation_min"] == sum(d["time"] - d["planned"] for d in departures) / 120 >= 1
    assert row["expected_losses"] == cli(f"simulate --runs 100 {flags}", MIXED).json["expected_losses"] > 0


@pytest.mark.parametrize(
    "flags",
    [
        "--set 'hold=7 min to 9 min' --set 'window=0 min'",
        "--set 'routes=per entry' --set tree_weight=0.5 --set 'departure_window=3 min to 9 min'",
    ],
)
def test_verify_names_just_the_options_that_the_plan_was_made_with(cli, flags):
    assert cli(f"solve {flags} -o plan.json", MIXED).code == 0
    ended = cli("verify", MIXED, "plan.json")
    assert sorted(shlex.split(ended.err.partition(", add ")[2])) == sorted(shlex.split(flags))


def test_no_option_is_blamed_where_none_differs(cli):
    plan = cli("solve --json", MIXED).json
    plan["periods"][0]["objective"] += 1
    Path("plan.json").write_text(json.dumps(plan))
    for spec in (MIXED, "tiny.tma"):
        ended = cli("verify", spec, "plan.json")
        assert (ended.code, "--set" in ended.err) == (1, False)


def test_a_frame_replaces_the_departures():
    spec = tmadsl.load(MIXED)
    other = spec.replace(departures=pd.DataFrame({"id": ["Z"], "time": ["08:30"], "wake": "M"}))
    assert ([each.id for each in other.periods[0].departures], other.flights) == (["Z"], spec.flights)
    with pytest.raises(TypeError, match="departures must be a pandas DataFrame"):
        spec.replace(departures=[])


def test_a_projects_folder_loads(folder):
    assert tmadsl.load(folder) == tmadsl.load("tiny.tma")


@pytest.mark.parametrize(
    ("call", "start"),
    [
        (lambda spec: spec.replace(windw=2), "windw=2: "),
        (lambda spec: spec.replace(routes="per flight"), "routes=per flight: "),
        (lambda spec: tmadsl.load(spec.file, hold=3), "hold=3: "),
        (lambda spec: tmadsl.sweep(spec, tree_weight=[2]), "tree_weight=2: "),
        (lambda spec: tmadsl.sweep(spec, window="1..x"), "cannot read window=1..x"),
    ],
)
@pytest.mark.usefixtures("folder")
def test_errors_in_python_name_the_argument_and_no_flag(call, start):
    with pytest.raises(tmadsl.SpecError) as caught:
        call(tmadsl.load("tiny.tma"))
    assert caught.value.diagnostics[0].message.startswith(start)
