"""The scheduler for each flight's choices, against the brute force and, beyond its reach, against M2."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from benchmarks.peaks import PEAKS, redrawn
from tests.support import brute_force, milp
from tests.support.brute_plans import assert_optimal
from tests.support.cli import CASES
from tests.support.random_features import FEATURES, mix
from tmadsl import language, models, search
from tmadsl.airspace.routes import route_space
from tmadsl.ir import Budget, Problem
from tmadsl.search.choices import ChoiceScheduler, dominance, follows, parts, prices, scheduler, strategy
from tmadsl.search.choices import search as widening
from tmadsl.search.control import Control
from tmadsl.verifier import period_violations

TWISTS = (
    "",
    "options { min_distance = 3 NM }",
    "options { entry_error = 10 s\n speed_error = 2% }",
    "options { overtaking = true }",
    "rules { entry NW keeps order\n entry NE keeps order\n flight F4 lands before F2 }",
    "rules { runway RWY closed 07:20 to 07:23\n entry NE spaced 3 min }",
)


def small(seed):
    return mix(seed, "network", "per_flight", maybe=FEATURES)


def problem_of(path, **options):
    spec = language.load(path, options)
    return Problem(spec.airspace, spec.separation, spec.flights, spec.options, departures=spec.departures)


def crowded(seed, folder):
    """A peak's airspace with ten movements or so, and maybe a rule, free delay or no holding."""
    rng, peak = random.Random(seed), PEAKS[seed % len(PEAKS)]
    text = redrawn(peak.read_text(), seed, 6 if "mixed" in peak.stem else 9, rng.choice((10, 16, 25)))
    (folder / "crowded.tma").write_text(text + rng.choice(TWISTS) + "\n")
    options = {"time_step": "30 s", "max_detour": "14 NM", "hold": rng.choice(("2 min to 6 min", "none"))}
    return problem_of(folder / "crowded.tma", **options, **rng.choice(({}, {}, {"deviation_weight": "0"})))


def routes_of(problem):
    space = route_space(problem.airspace, problem.options)
    return {entry.name: space.choices(entry.name) for entry in problem.airspace.entries}


def assert_same(problem, plan, objective):
    assert plan.status == ("infeasible" if objective is None else "optimal")
    assert plan.objective == (objective and pytest.approx(objective, rel=1e-6))
    assert not plan.has_plan or period_violations(problem, plan) == []


def cramp(monkeypatch):
    """Makes small problems do what otherwise only large ones do."""
    for module, values in {
        widening: {"FIRST_WIDTH": 1, "WIDENING": 2, "FIRST_QUOTA": 1, "QUOTA_GROWTH": 2},
        strategy: {"PASSES_BEFORE_PARTS": 1, "NEAR_DEAD_END": 1},
        parts: {"SMALLEST_PART": 1, "NARROWED_GAP": math.inf},
        prices: {"MOST_TUNED": 0, "TUNED_QUOTA": 1},
        follows: {"CACHE_BYTES": 512},
        dominance: {"MOST_RIVALS": 40},
    }.items():
        for name, value in values.items():
            monkeypatch.setattr(module, name, value)


@pytest.mark.parametrize(
    "seed", [*range(30), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(30, 300))]
)
def test_mixes_of_all_rules_and_features(seed, monkeypatch):
    problems = small(seed)
    assert_optimal(problems, search.solve_all(problems, Budget()))
    cramp(monkeypatch)
    assert_optimal(problems, search.solve_all(problems, Budget()))


@pytest.mark.parametrize("seed", range(10, 16))
def test_any_plan_is_found_exactly_if_there_is_one(seed):
    problems = small(seed)
    plans = search.find_any(problems, Budget())
    status = "feasible" if brute_force.shared_optimum(problems) else "infeasible"
    assert {plan.status for plan in plans} == {status}
    assert not any(period_violations(*pair) for pair in zip(problems, plans, strict=True) if pair[1].has_plan)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(24))
def test_crowded_traffic_has_the_optimum_of_m2(seed, tmp_path, monkeypatch):
    problem = crowded(seed, tmp_path)
    solved = milp.solution(models.build([problem], "m2", "tight"))
    assert_same(problem, search.solve(problem, Budget()), solved and solved[0])
    cramp(monkeypatch)
    assert_same(problem, search.solve(problem, Budget()), solved and solved[0])


@pytest.mark.parametrize(
    "seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(2, 48))]
)
def test_parts_prove_what_the_whole_does(seed, tmp_path, monkeypatch):
    peak = PEAKS[seed % len(PEAKS)]
    (tmp_path / "spells.tma").write_text(redrawn(peak.read_text(), seed, 16, 40) + TWISTS[seed // 2 % 6])
    problem = problem_of(tmp_path / "spells.tma", time_step="20 s", max_detour="14 NM")
    monkeypatch.setattr(strategy, "PASSES_BEFORE_PARTS", math.inf)
    whole = search.solve(problem, Budget())
    cramp(monkeypatch)
    assert_same(problem, search.solve(problem, Budget()), whole.objective)


def test_every_bound_on_the_way_is_true_and_every_plan_is_better(monkeypatch):
    problem, optimum, seen = problem_of(CASES / "peaks/trombone-26-mixed.tma"), 2039.3494, []
    solver = ChoiceScheduler(problem, Control(Budget()))

    def watched(*arguments):
        for step in strategy.advances(*arguments):
            yield step
            seen.append(solver.outcome)

    monkeypatch.setattr(scheduler, "advances", watched)
    last = solver.solve(routes_of(problem))
    assert last.bound == last.cost == pytest.approx(optimum, abs=1e-4)
    assert any(each.schedule and each.bound < optimum - 1 for each in seen)
    assert all(a.bound <= b.bound and a.cost >= b.cost for a, b in pairwise(seen))


def test_a_limit_leaves_the_best_plan_and_a_true_bound(monkeypatch):
    problem, budget = problem_of(CASES / "peaks/merge-40.tma"), Budget()

    def until_a_plan(running, *arguments):
        for step in strategy.advances(running, *arguments):
            yield step
            if running.best:
                running.control.stop[0] = True

    monkeypatch.setattr(scheduler, "advances", until_a_plan)
    plan = search.solve(problem, budget)
    assert (plan.status, period_violations(problem, plan)) == ("feasible", [])
    assert 0.9 * 3048.2323 < plan.bound < 3048.2323 < plan.objective + 1e-4


def test_a_spent_budget_proves_nothing():
    plan = search.solve(problem_of(CASES / "choices/free.tma"), Budget(interrupted=True))
    assert (plan.status, plan.has_plan) == ("unknown", False)


def test_only_what_is_under_the_cutoff_is_found():
    problem, optimum = problem_of(CASES / "choices/free-hold-priced.tma"), 209.6992
    solver, routes = ChoiceScheduler(problem, Control(Budget())), routes_of(problem)
    assert solver.solve(routes, optimum + 0.001).cost == pytest.approx(optimum, abs=1e-4)
    assert solver.solve(routes, optimum - 0.001) == (None, math.inf, optimum - 0.001)


def test_an_entry_without_routes_has_no_schedule_and_one_left_out_has_no_flights():
    problem = problem_of(CASES / "choices/free-hold.tma")
    solver, routes, entry = (
        ChoiceScheduler(problem, Control(Budget())),
        routes_of(problem),
        problem.flights[0].entry,
    )
    assert solver.solve(routes | {entry: ()}).bound == math.inf
    del routes[entry]
    assert solver.solve(routes).schedule.flights.keys() == {f.id for f in problem.flights if f.entry != entry}


@pytest.mark.parametrize("late_cost", [1e6, 1e12])
def test_one_huge_cost_hides_no_other(late_cost):
    problem = problem_of(CASES / "choices/free-hold-priced.tma")
    first, *others = problem.flights
    problems = [replace(problem, flights=(replace(first, late_cost=late_cost), *others))]
    assert_optimal(problems, search.solve_all(problems, Budget()))


def test_spells_that_cannot_meet_cost_what_they_do_apart(tmp_path):
    """They have more movements than a word has bits, and more steps than memory holds."""
    problem = crowded(1, tmp_path)
    problem = replace(problem, options=replace(problem.options, rules=()))
    spells = [
        replace(f, id=f"{f.id}-{n}", time=f.time + 5400 * n**5) for n in range(9) for f in problem.flights
    ]
    whole = replace(problem, flights=tuple(spells))
    assert_same(whole, search.solve(whole, Budget()), 9 * search.solve(problem, Budget()).objective)


@pytest.mark.long
def test_a_peak_that_needs_holding_is_proved_to_have_no_plan_without():
    assert (
        search.solve(problem_of(CASES / "peaks/trombone-40.tma", hold="none"), Budget()).status
        == "infeasible"
    )
