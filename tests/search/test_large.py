"""Problems beyond a brute force, and searches that are cut short."""

import math
import os
import signal
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import tmadsl
from benchmarks import samples
from tmadsl import ir, search
from tmadsl.search import branch_and_bound, control
from tmadsl.search.landing import scheduler
from tmadsl.studies.periods import first_problems
from tmadsl.verifier import period_violations

ARLANDA = Path(__file__).parents[1] / "cases" / "arlanda"
HOUR_AT_7 = 1954.3080


def arlanda(name, **options):
    return first_problems(tmadsl.load(ARLANDA / name, **options))[0]


def turned(problem):
    """The same problem a quarter turn on, with entries and flights in reverse order."""
    old = problem.airspace

    def turn(place):
        return replace(place, node=(place.node[1], old.columns - 1 - place.node[0]))

    runway = replace(turn(old.runway), heading=old.runway.heading % 360 + 90)
    airspace = ir.Airspace(old.rows, old.columns, old.spacing_nm, runway, tuple(map(turn, old.entries[::-1])))
    return replace(problem, airspace=airspace, flights=problem.flights[::-1])


def test_the_fine_grid_is_proved_and_no_worse_than_the_coarse():
    problem = arlanda("hour-3nm.tma")
    plan = search.solve(problem, ir.Budget())
    assert plan.status == "optimal"
    assert plan.objective <= 1882.5651
    assert period_violations(problem, plan) == []
    assert search.solve(turned(problem), ir.Budget()).objective == pytest.approx(plan.objective)


@pytest.mark.parametrize("sample", [samples.six_entries(4), samples.real_airport(1)], ids=["six", "real"])
def test_the_optimum_does_not_depend_on_how_the_airport_is_drawn(sample, tmp_path):
    (tmp_path / "sample.tma").write_text(sample)
    problem = first_problems(tmadsl.load(tmp_path / "sample.tma"))[0]
    plan, other = search.solve(problem, ir.Budget()), search.solve(turned(problem), ir.Budget())
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(other.objective))


def test_the_same_plan_on_every_run():
    problem = arlanda("hour.tma", tree_weight=0)
    assert search.solve(problem, ir.Budget()) == search.solve(problem, ir.Budget())


def test_a_spent_budget_proves_nothing():
    assert search.solve(arlanda("hour.tma"), ir.Budget(deadline=-math.inf)).status == "unknown"


def test_wherever_the_search_stops_its_plan_and_bound_hold(monkeypatch):
    problem, check, statuses = arlanda("hour.tma", window=7), control.Control.check, []
    monkeypatch.setattr(branch_and_bound, "STEPS_BEFORE_DIVING", 0)
    while "optimal" not in statuses:
        budget, steps = ir.Budget(), iter(range(round(1.2 ** len(statuses))))

        def spend(self, budget=budget, steps=steps):
            self.stop[0] = budget.interrupted = budget.interrupted or next(steps, None) is None
            check(self)

        monkeypatch.setattr(control.Control, "check", spend)
        plan = search.solve(problem, budget)
        statuses.append(plan.status)
        assert plan.bound <= HOUR_AT_7 + 1e-3
        assert not plan.routes or period_violations(problem, plan) == []
    assert set(statuses) == {"unknown", "feasible", "optimal"}


def test_a_stop_before_the_least_deviation_is_not_called_optimal(monkeypatch):
    def stopped(*_, **__):
        raise control.Stopped

    monkeypatch.setattr(scheduler.Scheduler, "minimise", stopped)
    plan = search.solve(arlanda("0500.tma"), ir.Budget())
    assert (plan.status, plan.bound) == ("feasible", pytest.approx(plan.objective))
    assert "least deviation" in plan.notes[0]


def test_ctrl_c_in_a_script_ends_the_search(request):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    problem, sent = arlanda("hour.tma", tree_weight=1), []

    def interrupt(_message):
        if not sent:
            sent.append(True)
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        search.solve(problem, ir.Budget(progress=interrupt))
    for thread in threading.enumerate():
        if thread.name == "tmadsl-search":
            thread.join(60)
            assert not thread.is_alive()


def test_a_stop_while_the_deviation_is_weighed_keeps_the_plan(monkeypatch):
    minimise = scheduler.Scheduler.minimise

    def stopped(*arguments, **keywords):
        yield next(minimise(*arguments, **keywords))
        raise control.Stopped

    monkeypatch.setattr(scheduler.Scheduler, "minimise", stopped)
    problem = arlanda("0500.tma", deviation_weight=0.5)
    plan = search.solve(problem, ir.Budget())
    assert plan.status == "feasible"
    assert plan.bound < plan.objective
    assert period_violations(problem, plan) == []


@pytest.mark.parametrize("refused_by_the_system", [False, True])
def test_at_the_memory_limit_the_search_keeps_its_plan(refused_by_the_system, monkeypatch):
    def too_large(*_, **__):
        if refused_by_the_system:
            raise MemoryError
        control.reserve(1 << 50)

    monkeypatch.setattr(scheduler.Scheduler, "minimise", too_large)
    problem, notes = arlanda("0500.tma"), []
    plan = search.solve(problem, ir.Budget(note=notes.append))
    assert (plan.status, period_violations(problem, plan)) == ("feasible", [])
    assert "memory limit" in notes[-1]
