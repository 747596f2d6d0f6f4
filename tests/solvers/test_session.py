"""One process serves many programs, and no answer leaks from one to the next."""

from dataclasses import replace

import numpy as np
import psutil
import pytest

from tests.support.programs import cheapest_by_trying_all, cover, hard_cover, needs, within
from tmadsl import solvers
from tmadsl.ir import Budget, SolverError
from tmadsl.solvers import Program, Settings


def workers():
    return [child for child in psutil.Process().children() if "tmadsl.solvers.worker" in child.cmdline()]


@pytest.mark.parametrize(
    "solver",
    [
        "highs",
        pytest.param("glpk", marks=needs("glpk")),
        *(
            pytest.param(name, marks=[needs(name), pytest.mark.long])
            for name in ("scip", "cbc", "gurobi", "cplex")
        ),
    ],
)
def test_one_process_gives_each_program_its_own_answer(solver):
    model = cover()
    program, optimum = Program.of(model), cheapest_by_trying_all(model)
    with solvers.session(Settings(solver), Budget()) as session:
        assert session.run(program).objective == pytest.approx(optimum)
        first = workers()
        assert session.run(program.costing(0, optimum - 1)).status == "infeasible"
        assert session.run(program.relaxed()).objective < optimum - 1
        doubled = replace(program, cost=2 * program.cost)
        assert session.run(doubled, np.ones(12)).objective == pytest.approx(2 * optimum)
        assert len(first) == 1 and workers() == first
    assert not first[0].is_running()


def test_a_session_goes_on_after_a_stop_and_after_a_crash():
    budget = Budget()
    budget.progress = lambda message: setattr(budget, "interrupted", "HiGHS:" in message)
    with solvers.session(Settings(), budget) as session:
        assert session.run(hard_cover()).stopped_by == "Ctrl-C"
        budget.interrupted, budget.progress = False, lambda _: None
        assert session.run(cover()).status == "optimal"
        workers()[0].kill()
        with pytest.raises(SolverError, match="it crashed"):
            session.run(cover())
        assert session.run(cover()).status == "optimal"


def test_the_solvers_memory_counts_towards_the_limit():
    model, notes = hard_cover(), []
    budget = replace(within(60), memory_limit=20e6, note=notes.append)
    result = solvers.run(model, Settings(), budget)
    assert result.stopped_by == "the memory limit"
    assert "20 MB; --memory-limit" in notes[0]


def test_what_python_prints_as_it_starts_is_no_answer(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    assert solvers.run(cover(), Settings(), Budget()).status == "optimal"
