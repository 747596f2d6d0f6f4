"""Every solver gives the true status, whichever way a run ends."""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from tests.support.programs import (
    LICENSED,
    SOLVERS,
    cheapest_by_trying_all,
    cover,
    hard_cover,
    market_split,
    within,
)
from tmadsl import solvers
from tmadsl.ir import Budget, SolverError, SpecError
from tmadsl.solvers import Program, Settings
from tmadsl.solvers.job import Answer
from tmadsl.solvers.process import SolverProcess

every_solver = pytest.mark.parametrize("solver", SOLVERS)


@every_solver
def test_finds_the_optimum_and_prints_nothing(solver, capfd):
    model = cover()
    result = solvers.run(model, Settings(solver, threads=2, seed=0), Budget())
    assert result.status == "optimal"
    assert result.objective == result.bound == pytest.approx(cheapest_by_trying_all(model))
    assert set(result.values) == {0, 1}
    assert capfd.readouterr() == ("", "")


@every_solver
def test_solves_the_relaxation(solver):
    model = cover()
    expected = linprog(model.matrices.c, -model.matrices.A, -model.matrices.b, bounds=(0, 1)).fun
    result = solvers.run(model, Settings(solver), Budget(), relax=True)
    assert (result.status, result.objective) == ("optimal", pytest.approx(expected))


@every_solver
def test_proves_infeasibility_that_only_whole_numbers_cause(solver):
    model = cover()
    model.add_constraints(2 * model.variables["x"].sum() == 13)
    assert solvers.run(model, Settings(solver), Budget()).status == "infeasible"


@every_solver
def test_takes_unused_unbounded_and_continuous_variables_and_a_maximum(solver):
    model = linopy.Model()
    model.add_variables(binary=True, name="unused")
    count, rest = model.add_variables(0, integer=True, name="count"), model.add_variables(name="rest")
    model.add_constraints(2 * count <= 15)
    model.add_constraints(3 * rest + count <= 0)
    model.add_objective(count + rest, sense="max")
    result = solvers.run(model, Settings(solver), Budget())
    assert result.status == "optimal"
    assert result.values[1:] == pytest.approx([7, -7 / 3])


@every_solver
def test_a_plan_within_the_gap_is_only_feasible(solver):
    result = solvers.run(hard_cover(), Settings(solver, gap=0.2), within(60))
    assert (result.status, result.stopped_by) == ("feasible", "the allowed gap")
    assert 0.75 * result.objective < result.bound < result.objective


@every_solver
def test_a_limit_without_a_plan_is_unknown(solver):
    result = solvers.run(market_split(), Settings(solver), within(1))
    assert (result.status, result.values, result.stopped_by) == ("unknown", None, "the time limit")


@pytest.mark.long
@every_solver
def test_a_limit_keeps_the_plan_and_its_bound(solver):
    result = solvers.run(hard_cover(), Settings(solver), within(8))
    assert (result.status, result.stopped_by) == ("feasible", "the time limit")
    assert result.bound < result.objective


def test_a_gap_set_in_the_solvers_own_words_is_seen_through():
    result = solvers.run(hard_cover(), Settings(options={"mip_rel_gap": "0.2"}), within(60))
    assert result.status == "feasible"


def test_another_limit_of_the_solver_is_named():
    result = solvers.run(market_split(), Settings("scip", options={"limits/nodes": 1}), within(60))
    assert (result.status, result.stopped_by) == ("unknown", "a limit in SCIP (nodelimit)")


@pytest.mark.parametrize("solver", LICENSED)
def test_a_licence_limit_has_its_own_message(solver):
    try:
        result = solvers.run(cover(items=2500), Settings(solver, gap=0.5), within(60))
    except SolverError as error:
        assert "2,500 columns, is over the size limit of this" in str(error)
    else:
        assert result.values is not None  # a full licence


def test_an_unbounded_model_is_not_called_infeasible():
    model = cover()
    model.add_objective(model.add_variables(integer=True, name="endless") * 1, overwrite=True)
    with pytest.raises(SolverError, match="unbounded"):
        solvers.run(model, Settings(), Budget())


def test_fixed_variables_are_decided_without_the_solver():
    program, spent = Program.of(cover()), Budget(interrupted=True)
    assert solvers.run(program.fixed(np.arange(12), 0), Settings(), spent).status == "infeasible"
    result = solvers.run(program.fixed(np.arange(12), 1), Settings(), spent)
    assert (result.status, result.objective) == ("optimal", pytest.approx(program.cost.sum()))


def test_values_go_by_label_under_masks_and_scaling():
    model, index = linopy.Model(), pd.RangeIndex(3, name="i")
    model.add_variables(1, 1, coords=[index], mask=pd.Series([True, False, True], index), name="masked")
    y = model.add_variables(0, 10, name="y", scaling=100)
    model.add_constraints(2 * y >= 3)
    model.add_objective(4 * y)
    result = solvers.run(model, Settings(), Budget())
    assert (list(result.values), result.objective) == ([1, 0, 1, 1.5], pytest.approx(6))


def test_what_the_matrices_would_drop_is_refused():
    model = cover()
    x = model.variables["x"]
    model.add_objective((x * x).sum(), overwrite=True)
    with pytest.raises(SpecError, match="quadratic objective"):
        Program.of(model)
    model = cover()
    model.add_sos_constraints(model.variables["x"], 1, "item")
    with pytest.raises(SpecError, match="SOS"):
        Program.of(model)
    model = cover()
    model.add_constraints(1e16 * model.variables["x"].sum() >= 1)
    with pytest.raises(SpecError, match=r"coefficient 1e\+16"):
        Program.of(model)


def test_the_start_is_the_answer_when_the_solver_has_no_time():
    result = solvers.run(cover(), Settings(), Budget(interrupted=True), start=np.ones(12))
    assert (result.status, list(result.values), result.stopped_by) == ("feasible", [1] * 12, "Ctrl-C")
    assert solvers.run(cover(), Settings(), Budget(interrupted=True), start=np.zeros(12)).status == "unknown"


@pytest.mark.parametrize(
    ("lie", "message"),
    [
        (Answer("infeasible"), "calls the model infeasible, but it has a solution"),
        (Answer("finished", np.zeros(12), 0), "without a solution that satisfies the model"),
        (Answer("stopped", None, 1e6), "but a cheaper solution exists"),
    ],
)
def test_an_answer_that_cannot_be_true_is_an_error(lie, message, monkeypatch):
    monkeypatch.setattr(SolverProcess, "answer_to", lambda *_: lie)
    with pytest.raises(SolverError, match=message):
        solvers.run(cover(), Settings(), Budget(), start=np.ones(12))


def test_a_stopped_run_proves_nothing_by_an_infinite_bound(monkeypatch):
    monkeypatch.setattr(SolverProcess, "answer_to", lambda *_: Answer("stopped", np.ones(12), np.inf))
    result = solvers.run(cover(), Settings(), Budget())
    assert (result.status, result.bound) == ("feasible", None)


def test_a_tie_is_broken_the_same_way_every_time():
    program = Program.of(cover(items=30))
    tied = replace(program, cost=np.ones(30))
    first, second = (solvers.run(tied, Settings(), Budget()).values for _ in range(2))
    assert list(first) == list(second)
