"""The search, with every rule that it prunes by, gives what trying everything gives."""

import pytest

from tests.support import brute_force
from tests.support.random_specs import random_problem
from tmadsl import search
from tmadsl.ir import Budget
from tmadsl.search import branch_and_bound, screening
from tmadsl.search.routes import catalogue
from tmadsl.verifier import period_violations

KINDS = [
    {},
    {"large": True},
    {"previous": True},
    {"previous": True, "large": True},
    {"own_windows": True, "large": True},
    {"by_distance": True, "large": True},
    {"by_distance": True, "previous": True, "own_windows": True},
]
each_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "-".join(kind) or "plain")


def assert_agrees(problem):
    best, plan, some = (
        brute_force.optimum(problem),
        search.solve(problem, Budget()),
        search.find_any([problem], Budget())[0],
    )
    if best is None:
        assert (plan.status, some.status) == ("infeasible", "infeasible")
        return
    assert (plan.status, some.status) == ("optimal", "feasible")
    assert plan.objective == pytest.approx(best.objective, rel=1e-9)
    assert plan.deviation_cost == pytest.approx(brute_force.least_deviation(problem, plan.routes))
    assert some.bound <= best.objective + 1e-6 <= some.objective + 2e-6
    assert period_violations(problem, plan) == period_violations(problem, some) == []


@each_kind
@pytest.mark.parametrize("seed", range(20))
def test_random_problems(kind, seed):
    assert_agrees(random_problem(seed, **kind))


@pytest.mark.long
@each_kind
@pytest.mark.parametrize("seed", range(20, 220))
def test_many_random_problems(kind, seed):
    assert_agrees(random_problem(seed, **kind))


@each_kind
def test_what_only_long_searches_do(kind, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "STEPS_BEFORE_DIVING", -1)
    monkeypatch.setattr(branch_and_bound, "DIVE_MOVES", 2)
    monkeypatch.setattr(branch_and_bound, "FIRST_REACH", 0.001)
    monkeypatch.setattr(branch_and_bound, "MANY_CHOICES", -1)
    monkeypatch.setattr(screening, "SAMPLED_FAILURES", 1)
    for seed in range(20):
        assert_agrees(random_problem(seed, **kind))


@pytest.mark.parametrize("splits", [0, 0.2])
@pytest.mark.parametrize("shape_first", [False, True])
def test_starting_again_with_closed_times(splits, shape_first, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "SPLITS_BEFORE_CLOSING", splits)
    if shape_first:
        monkeypatch.setattr(branch_and_bound, "MANY_CHOICES", -1)
    for seed in range(20):
        assert_agrees(random_problem(seed, previous=True, large=True))


def test_routes_too_many_to_list_never_give_a_false_proof(monkeypatch):
    monkeypatch.setattr(catalogue, "MAX_FAMILY_TIMINGS", 1)
    unproved = 0
    for seed in range(20):
        problem = random_problem(seed, by_distance=True, large=True)
        best, plan = brute_force.optimum(problem), search.solve(problem, Budget())
        if plan.status in ("feasible", "unknown"):
            unproved += 1
            assert "too many routes" in plan.notes[0]
            assert best is None or plan.bound <= best.objective + 1e-6
        else:
            assert plan.objective == (best and pytest.approx(best.objective))
    assert unproved >= 5
