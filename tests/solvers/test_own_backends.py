"""Solvers reached through linopy: no stopped run passes for infeasible, and no limit for a failure."""

import math
import time
from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from linopy.constants import Status

from tests.support.programs import cheapest_by_trying_all, cover, hard_cover, market_split, needs, within
from tmadsl import solvers
from tmadsl.ir import Budget, SpecError
from tmadsl.solvers import Program, Settings, worker
from tmadsl.solvers.backends import backend_for, self_contained
from tmadsl.solvers.drivers import highs, linopy
from tmadsl.solvers.job import Answer, Job, Outbox
from tmadsl.solvers.process import SolverProcess

NAMES = "highs", "scip", "cbc", "glpk", "gurobi", "cplex"
every_solver = pytest.mark.parametrize(
    "solver", [pytest.param(name, marks=[needs(name), pytest.mark.long]) for name in NAMES]
)


def own_file(folder, solver, **more):
    names = dict(backend_for(Settings(solver)).names)
    path = folder / "mine.yaml"
    path.write_text(
        yaml.safe_dump({"title": "Mine", "linopy": solver, "install": "-", "names": names, **more})
    )
    return str(path)


def job_of(program, **changes):
    return replace(Job("highs", "highs", program.arrays(), None, {}, True, "time_limit", math.inf), **changes)


@every_solver
def test_proofs_hold_under_a_time_limit(solver, tmp_path):
    model = cover()
    program, optimum = Program.of(model), cheapest_by_trying_all(model)
    with solvers.session(Settings(own_file(tmp_path, solver)), within(60.5)) as session:
        result = session.run(program)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
        assert session.run(program.costing(0, optimum - 1)).status == "infeasible"


@every_solver
@pytest.mark.parametrize(
    ("model", "seconds", "statuses"),
    [(market_split, 0, "unknown"), (market_split, 1, "unknown"), (hard_cover, 3, "feasible")],
)
def test_the_solvers_own_limit_is_a_stop(solver, model, seconds, statuses, tmp_path):
    option = backend_for(Settings(solver)).names["time_limit"]
    result = solvers.run(
        model(), Settings(own_file(tmp_path, solver), options={option: seconds}), within(120)
    )
    assert result.status == statuses


@pytest.mark.parametrize(
    ("verdict", "own_words", "ending"),
    [
        ("infeasible", "time limit exceeded, no integer solution", "stopped"),
        ("infeasible", "integer infeasible", "infeasible"),
        ("unknown", "Stopped on time - objective value 1e+50", "stopped"),
        ("unknown", "Integer infeasible - objective value 3", "infeasible"),
        ("unknown", "solution limit exceeded", "stopped"),
        ("unknown", "integer non-optimal", "stopped"),
        ("unknown", "error termination, no integer solution", "failed"),
        ("unknown", "optimal with unscaled infeasibilities", "failed"),
        ("infeasible_or_unbounded", "integer undefined", "stopped"),
        ("optimal", "gaplimit", "finished"),
    ],
)
def test_the_solvers_own_words_beat_linopys(verdict, own_words, ending):
    status = replace(Status.from_termination_condition(verdict), legacy_status=own_words)
    assert linopy.ending_of(status)[0] == ending


def test_the_limit_leaves_time_for_the_file(tmp_path, monkeypatch):
    build, solvers_built = linopy.Solver.from_name, []

    def slowly(*arguments, **keywords):
        time.sleep(0.4)
        solvers_built.append(build(*arguments, **keywords))
        return solvers_built[0]

    monkeypatch.setattr(linopy.Solver, "from_name", slowly)
    linopy.solve(job_of(Program.of(cover()), deadline=time.time() + 1000.5), Outbox(tmp_path, None))
    limit = solvers_built[0].options["time_limit"]
    assert isinstance(limit, int) and limit < 999


@pytest.mark.parametrize(
    ("clock", "ending"),
    [({}, "infeasible"), ({"options": {"time_limit": "0"}}, "stopped"), ({"deadline": 0}, "stopped")],
)
def test_infeasible_is_no_proof_once_the_solvers_time_is_up(clock, ending, monkeypatch):
    monkeypatch.setattr(highs, "solve", lambda *_: Answer("infeasible"))
    assert worker._answer(job_of(Program.of(cover()), **clock), None).ending == ending


def test_counting_solutions_is_refused_on_scip_however_it_is_reached(tmp_path):
    counting = {"constraints/countsols/active": True}
    for solver in ("scip", own_file(tmp_path, "scip")):
        with pytest.raises(SpecError, match="is refused"):
            solvers.check(Settings(solver, options=counting), Budget())
    with pytest.raises(SpecError, match="is refused"):
        solvers.check(Settings(own_file(tmp_path, "scip", defaults=counting)), Budget())


@needs("cbc")
def test_an_own_file_keeps_the_shipped_precautions(tmp_path):
    assert backend_for(Settings(own_file(tmp_path, "cbc"))).defaults["preprocess"] == "off"


def test_any_option_that_makes_a_trivial_model_infeasible_is_refused(monkeypatch):
    monkeypatch.setattr(SolverProcess, "answer_to", lambda *_: Answer("infeasible"))
    with pytest.raises(SpecError, match="calls any model infeasible"):
        solvers.check(Settings(options={"unheard_of": 1}), Budget())


def test_settings_can_carry_their_file(tmp_path):
    settings = self_contained(Settings(own_file(tmp_path, "highs")))
    Path(settings.solver).unlink()
    assert backend_for(settings).title == "Mine"


def test_a_name_that_linopy_does_not_know_is_bad_input():
    answer = linopy.solve(job_of(Program.of(cover()), solver="Highs."), None)
    assert (answer.ending, "which finds" in answer.detail) == ("bad option", True)
