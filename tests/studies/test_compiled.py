"""The period method behind `compile`, with and without presolve."""

import random
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support import brute_force
from tests.support.programs import SOLVERS, needs
from tests.support.random_specs import random_problem, spec_of
from tmadsl import language, search, solvers
from tmadsl.airspace.assemble import period_plan
from tmadsl.ir import Budget, SolverError, SpecError, Window
from tmadsl.solvers import Settings
from tmadsl.studies.compiled import Compiled

ROOT = Path(__file__).parents[2]
TINY, TINY_OPTIMUM = ROOT / "specs/tiny.tma", pytest.approx(69.0122, abs=1e-4)
ARLANDA = ROOT / "tests/cases/arlanda"


def period_of(spec, budget=None, solver="highs", **choices):
    (period,) = Compiled(spec, **choices).run(Settings(solver), budget or Budget()).periods
    return period


@pytest.mark.parametrize("model", ["m1", "m2"])
def test_presolve_says_what_it_kept(model):
    plan = Compiled(language.load(ARLANDA / "0500.tma", {"window": "5"}), model).run(Settings(), Budget())
    assert (plan.status, plan.method, plan.solver) == ("optimal", model, "highs")
    assert plan.periods[0].objective == pytest.approx(837.4009, abs=1e-4)
    assert plan.periods[0].notes == ("presolve kept 4 of 3,821 routes",)


def test_presolve_says_when_it_proved_infeasibility():
    period = period_of(language.load(TINY, {"window": "0"}))
    assert period.status == "infeasible"
    assert "presolve proved infeasibility" in period.notes[0]


@pytest.mark.parametrize("model", ["m1", "m2"])
def test_without_presolve_the_search_is_not_used_even_for_auto(model, monkeypatch):
    monkeypatch.delattr("tmadsl.search")
    monkeypatch.setitem(sys.modules, "tmadsl.search", None)
    period = period_of(language.load(TINY, {"window": "auto"}), model=model, presolve=False)
    assert (period.status, period.objective, period.deviation_cost) == ("optimal", TINY_OPTIMUM, 2)
    assert period.options.window.latest == 60


@pytest.mark.long
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("model", ["m1", "m2"])
@pytest.mark.parametrize("seed", range(10))
def test_every_solver_matches_the_brute_force(seed, model, solver):
    problem = random_problem(seed, own_windows=seed % 2 == 1)
    try:
        period = period_of(spec_of(problem)[0], solver=solver, model=model, presolve=False)
    except SolverError as error:
        if "licence" not in str(error):
            raise
        pytest.skip(str(error))
    best = brute_force.optimum(problem)
    assert period.status == ("optimal" if best else "infeasible")
    if best:
        assert period.objective == pytest.approx(best.objective)
        assert period.deviation_cost == pytest.approx(brute_force.least_deviation(problem, period.routes))


def stopping_after_runs(count, monkeypatch):
    """A budget that Ctrl-C ends when the solver has run this often."""
    budget, run, runs = Budget(), solvers.run, []

    def counted_run(*arguments):
        budget.interrupted = len(runs) >= count
        runs.append(arguments)
        return run(*arguments)

    monkeypatch.setattr(solvers, "run", counted_run)
    return budget


def test_a_stop_in_the_deviation_step_leaves_the_objective_proved(monkeypatch):
    period = period_of(language.load(TINY), stopping_after_runs(1, monkeypatch), presolve=False)
    assert (period.status, period.objective, period.bound) == ("feasible", TINY_OPTIMUM, TINY_OPTIMUM)
    assert period.notes == ("Ctrl-C stopped the solver before it proved the deviation least",)


def test_a_stop_before_any_plan_is_unknown(monkeypatch):
    period = period_of(language.load(TINY), stopping_after_runs(0, monkeypatch), presolve=False)
    assert (period.status, period.notes) == ("unknown", ("Ctrl-C stopped the solver before it had a plan",))


def test_a_stopped_solver_takes_nothing_from_the_searchs_proof(monkeypatch):
    period = period_of(language.load(TINY), stopping_after_runs(0, monkeypatch))
    assert (period.status, period.objective) == ("optimal", TINY_OPTIMUM)
    assert "Ctrl-C stopped the solver before it confirmed that" in period.notes[1]


@pytest.mark.parametrize("presolve", [True, False])
def test_a_spent_budget_is_never_a_proof(presolve):
    period = period_of(language.load(ARLANDA / "hour.tma"), Budget(deadline=0), presolve=presolve)
    assert period.status == "unknown"


def test_a_solver_that_contradicts_the_search_is_an_error(monkeypatch):
    solve_all = search.solve_all

    def wrong(problems, budget):
        (problem,) = problems
        (best,) = solve_all(problems, budget)
        on_time = {flight.id: flight.planned // 60 for flight in best.flights}
        return (period_plan(problem, "optimal", best.routes, on_time),)

    monkeypatch.setattr(search, "solve_all", wrong)
    with pytest.raises(SolverError, match="M2 contradicts the search"):
        period_of(language.load(TINY))


def test_a_missing_solver_is_told_even_if_presolve_would_not_need_it():
    with pytest.raises(SpecError, match="unknown solver"):
        period_of(language.load(TINY, {"window": "0"}), solver="none")


def test_too_many_routes_are_refused_without_presolve():
    with pytest.raises(SpecError, match=r"too many routes.*widen the spacing"):
        period_of(language.load(ARLANDA / "hour-3nm.tma"), presolve=False)


def test_an_unknown_model_is_refused():
    with pytest.raises(SpecError, match=r"unknown model 'm3' \(use m1 or m2\)"):
        Compiled(language.load(TINY), "m3")


def test_the_file_of_several_periods_holds_the_first(tmp_path):
    spec, notes = language.load(TINY), []
    (whole,) = spec.periods
    first = replace(whole, start=28_800, end=29_000, flights=whole.flights[:2])
    spec = replace(spec, periods=(first, replace(whole, start=29_000, end=30_000, flights=whole.flights[2:])))
    compiled = Compiled(spec)
    compiled.emit(tmp_path / "first.lp", Budget(note=notes.append))
    assert notes == ["the file holds the first of 2 periods"]
    assert set(compiled.model.variables["tau"].coords["flight"].values) == {"A", "B"}


@needs("cbc")
def test_cbc_finds_the_plan_that_its_preprocessing_would_deny():
    compiled = Compiled(spec_of(random_problem(9113))[0], "m1", presolve=False)
    period = compiled.run(Settings("cbc"), Budget()).periods[0]
    assert (period.status, period.objective) == ("optimal", pytest.approx(70.970563))


@pytest.mark.parametrize("costs", [(1e-9, 2e-9), (1, 1e-7, 3e-7), (1e9, 1e-3, 2e-3)])
def test_the_deviation_is_least_whatever_the_size_of_the_costs(costs):
    problem, rng = random_problem(7015), random.Random(0)
    flights = (replace(f, early_cost=rng.choice(costs), late_cost=rng.choice(costs)) for f in problem.flights)
    options = replace(problem.options, window=Window(-240, 240))
    problem = replace(problem, flights=tuple(flights), options=options)
    period = Compiled(spec_of(problem)[0], presolve=False).run(Settings(), Budget()).periods[0]
    least = brute_force.least_deviation(problem, period.routes)
    assert (period.status, period.deviation_cost) == ("optimal", pytest.approx(least, abs=0, rel=1e-6))
