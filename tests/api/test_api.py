import inspect
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

import tmadsl
from tests.support.cli import CASES, TINY_OBJECTIVE
from tmadsl.ir import Window


def test_the_public_names_are_these():
    assert tmadsl.__all__ == [
        *("Compiled", "Diagnostic", "Plan", "SolverError", "Spec", "SpecError", "Violation", "__version__"),
        *("compile", "crosscheck", "design", "explain", "load", "loads", "new", "read_plan", "simulate"),
        *("solve", "sweep", "verify", "versus"),
    ]
    assert not any(inspect.ismodule(getattr(tmadsl, name)) for name in tmadsl.__all__)
    assert not hasattr(tmadsl, "nothing")


def test_importing_the_package_imports_nothing_else():
    code = "import sys, tmadsl; print([name for name in sys.modules if name.startswith(('tmadsl', 'numpy'))])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "['tmadsl']\n"


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("window", "8 min", Window(-480, 480)),
        ("window", 8, Window(-480, 480)),
        ("window", np.int64(10), Window(-600, 600)),
        ("window", timedelta(seconds=90), Window(-90, 90)),
        ("window", (-2, 8), Window(-120, 480)),
        ("window", [timedelta(minutes=-2), 8], Window(-120, 480)),
        ("window", (-2, timedelta(minutes=8)), Window(-120, 480)),
        ("window", Window(-60, 0), Window(-60, 0)),
        ("window", "auto", "auto"),
        ("tree_weight", 1e-7, 1e-7),
        ("max_edges", 10, 10),
        ("time_step", timedelta(seconds=30), 30),
        ("overtaking", True, True),
        ("carry_over", np.False_, False),
        ("max_tree_changes", None, None),
        ("wind", None, None),
    ],
)
def test_options_are_text_or_python_values(folder, name, value, expected):
    assert getattr(tmadsl.load("tiny.tma", **{name: value}).periods[0].options, name) == expected


def test_wind_is_a_pair(cli):
    cli("new starter")
    spec = tmadsl.load("starter/airport.tma", wind=(270, 35))
    assert spec == tmadsl.load("starter/airport.tma", wind="270/35")
    assert spec == tmadsl.load("starter/airport.tma", wind=spec.options.wind)


@pytest.mark.parametrize("value", [object(), (1, 2, 3), float("nan"), float("inf"), True, -1])
def test_a_value_that_cannot_be_meant_is_refused(folder, value):
    with pytest.raises(tmadsl.SpecError, match="window"):
        tmadsl.load("tiny.tma", window=value)


def test_an_error_holds_every_diagnostic(folder):
    with pytest.raises(tmadsl.SpecError) as raised:
        tmadsl.load(Path("tiny.tma"), windw=3, tree_weight=2)
    assert [type(each) for each in raised.value.diagnostics] == [tmadsl.Diagnostic] * 2


def test_a_plan_is_solved_verified_tabulated_saved_and_read(folder):
    spec = tmadsl.load("tiny.tma")
    plan = tmadsl.solve(spec)
    assert (repr(plan), plan.periods[0].objective) == (
        "<Plan: optimal, 3 flights in 1 period>",
        TINY_OBJECTIVE,
    )
    assert sorted(plan.to_dataframe()["flight"]) == ["A", "B", "C"]
    assert plan.to_xarray()["scheduled_s"].sel(flight="C") == 8 * 3600 + 300
    assert "<td>08:05</td>" in plan._repr_html_()
    plan.save("plan.json")
    again = tmadsl.read_plan("plan.json")
    assert (type(again), again.periods[0].flights) == (tmadsl.Plan, plan.periods[0].flights)
    assert tmadsl.verify(spec, plan) == tmadsl.verify(spec, "plan.json") == []
    assert {type(each) for each in tmadsl.verify(tmadsl.load("tiny.tma", window=0), plan)} == {
        tmadsl.Violation
    }


def test_no_plan_is_an_answer(folder):
    plan = tmadsl.solve(tmadsl.load("tiny.tma", window=0))
    assert (plan.status, len(plan.to_dataframe())) == ("infeasible", 0)
    assert tmadsl.solve(tmadsl.load("tiny.tma"), time_limit=0).status == "unknown"


def test_previous_is_a_plan_or_its_path():
    spec, path = tmadsl.load(CASES / "arlanda/0530.tma", window=9), CASES / "arlanda/published-0500.json"
    plan = tmadsl.solve(spec, previous=path)
    assert plan.periods[0].objective == pytest.approx(1005.3113, abs=1e-4)
    assert plan == tmadsl.solve(spec, previous=tmadsl.read_plan(path))
    assert tmadsl.verify(spec, plan, previous=path) == []


def test_a_compiled_model_is_solved_and_written(folder):
    compiled = tmadsl.compile(tmadsl.load("tiny.tma"), model="m2")
    assert "rho" in compiled.model.variables
    plan = compiled.solve(solver="highs", time_limit=600)
    assert (type(plan), plan.periods[0].objective) == (tmadsl.Plan, TINY_OBJECTIVE)
    compiled.emit("tiny.lp")
    assert "rho" in Path("tiny.lp").read_text()


def test_wrong_arguments_are_named(folder):
    spec = tmadsl.load("tiny.tma")
    with pytest.raises(TypeError, match=r"tmadsl\.load"):
        tmadsl.solve("tiny.tma")
    with pytest.raises(TypeError, match="Plan"):
        tmadsl.verify(spec, {"format": 1})
    with pytest.raises(tmadsl.SpecError, match="time_limit"):
        tmadsl.solve(spec, time_limit="10 s")
    with pytest.raises(tmadsl.SpecError, match="m3"):
        tmadsl.compile(spec, model="m3")


def test_a_solver_may_be_the_path_of_its_file(folder):
    backend = Path(__file__).parents[2] / "backends/highs.yaml"
    assert tmadsl.compile(tmadsl.load("tiny.tma")).solve(backend).status == "optimal"
