"""Another solver, reading the file alone, gets the plan's objective."""

import os
import re
import subprocess
from pathlib import Path

import highspy
import linopy
import pandas as pd
import pyscipopt
import pytest

from tests.support.programs import cover, needs
from tmadsl import language, solvers
from tmadsl.ir import Budget, SpecError
from tmadsl.solvers.process import SolverProcess
from tmadsl.studies.compiled import Compiled

TINY = Path(__file__).parents[2] / "specs/tiny.tma"


def by_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal()


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue()


def by_cbc(path):
    output = subprocess.run(["cbc", path, "-solve"], capture_output=True, text=True, check=True).stdout
    assert not re.search("illegal|invalid", output, re.IGNORECASE)
    return float(re.search(r"Objective value: +(\S+)", output)[1])


def by_glpk(path):
    flag, solution = "--lp" if path.suffix == ".lp" else "--freemps", path.with_suffix(".txt")
    subprocess.run(["glpsol", flag, path, "-w", solution], capture_output=True, check=True)
    return float(re.search(r"^s mip \d+ \d+ o (\S+)", solution.read_text(), re.MULTILINE)[1])


READERS = [
    by_scip,
    by_highs,
    pytest.param(by_cbc, marks=needs("cbc")),
    pytest.param(by_glpk, marks=needs("glpk")),
]


@pytest.fixture(scope="module", params=["m1", "m2"])
def emitted(request, tmp_path_factory):
    """The tiny spec, with names that no format allows and that become one when spelled legally."""
    text = TINY.read_text().replace("  A   W", '  "é/1 +x"   W').replace("  B   E", '  "e:1 -x"   E')
    text = text.replace("  C   W", f'  "{"東" * 5}{"long" * 15}"   W')
    compiled = Compiled(language.load_text(text, TINY), request.param)
    folder = tmp_path_factory.mktemp(request.param)
    for suffix in ("lp", "mps", "nc"):
        compiled.emit(folder / f"model.{suffix}", Budget())
    return folder


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_the_file_alone_gives_the_objective(emitted, suffix, read):
    assert read(emitted / f"model.{suffix}") == pytest.approx(69.0122, abs=1e-4)


def test_netcdf_is_the_labelled_model(emitted):
    with linopy.options as options:
        options["semantics"] = "v1"
        model = linopy.read_netcdf(emitted / "model.nc")
    assert any(
        "é/1 +x" in v.coords["flight"].values for v in model.variables.data.values() if "flight" in v.coords
    )
    assert solvers.run(model, solvers.Settings(), Budget()).objective == pytest.approx(69.0122, abs=1e-4)


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_users_own_variables_survive(tmp_path, suffix, read):
    model, keys = linopy.Model(), pd.Index(["a b", "a-b", "-3"], name="key")
    count = model.add_variables(0, integer=True, coords=[keys], name="inflow")
    free = model.add_variables(name="free")
    model.add_constraints(count >= 2.5, name="1st")
    model.add_constraints(free >= -4, name="end")
    model.add_objective(count.sum() + free)
    solvers.emit(model, path := tmp_path / f"model.{suffix}")
    assert read(path) == 5
    assert {"_inflow(a_b)", "_inflow(a_b)#2", "_inflow(m3)", "free()"} <= set(path.read_text().split())


@pytest.mark.parametrize("read", READERS)
def test_a_model_without_costs_is_readable(tmp_path, read):
    model = cover()
    model.add_objective(0 * model.variables["x"].sum(), overwrite=True)
    solvers.emit(model, path := tmp_path / "free.lp")
    assert read(path) == 0


def test_a_maximum_stays_a_maximum(tmp_path):
    model = cover()
    model.add_objective(model.variables["x"].sum(), sense="max", overwrite=True)
    solvers.emit(model, tmp_path / "most.LP")
    assert by_highs((tmp_path / "most.LP").rename(tmp_path / "most.lp")) == 12


def test_an_unknown_suffix_or_folder_is_an_error(tmp_path):
    with pytest.raises(SpecError, match="cannot tell the format"):
        solvers.emit(cover(), tmp_path / "model.txt")
    with pytest.raises(SpecError, match="cannot write"):
        solvers.emit(cover(), tmp_path / "missing" / "model.lp")


@pytest.mark.parametrize("suffix", ["lp", "mps", "nc"])
def test_a_limit_stops_the_writing_and_keeps_the_old_file(tmp_path, monkeypatch, suffix):
    budget, answer_to = Budget(interrupted=suffix == "nc"), SolverProcess.answer_to

    def interrupted_at_once(process, job, *arguments):
        os.mkfifo(job.path)  # nobody reads it, so the writing cannot end before the stop
        budget.interrupted = True
        return answer_to(process, job, *arguments)

    monkeypatch.setattr(SolverProcess, "answer_to", interrupted_at_once)
    (path := tmp_path / f"model.{suffix}").write_text("old")
    with pytest.raises(SpecError, match="Ctrl-C came before the file was complete"):
        solvers.emit(cover(), path, budget)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
