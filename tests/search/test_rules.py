"""Random mixes of all rules, with several runways and scenarios, against trying everything."""

import pytest

from tests.support import brute_force
from tests.support.random_rules import random_mix
from tmadsl import search
from tmadsl.ir import Budget
from tmadsl.search import branch_and_bound
from tmadsl.verifier import period_violations

KINDS = [
    {},
    {"previous": True},
    {"by_distance": True},
    {"runways": 2},
    {"scenarios": 2},
    {"runways": 2, "previous": True, "by_distance": True},
    {"runways": 3, "scenarios": 2, "previous": True, "by_distance": True},
]
# What only large problems would call for: growing trees before their times are fixed, and diving for a plan.
TEMPERS = [
    {},
    {"MANY_CHOICES": -1},
    {"MANY_CHOICES": -1, "DIVE_MOVES": 2, "UNTIMED_MOVES": 10, "STEPS_OF_A_DIVE": 3},
    {"STEPS_BEFORE_DIVING": -1, "WIDE_GAP": 0, "DIVE_MOVES": 2, "FIRST_REACH": 0.001},
]


def assert_agrees(problems, monkeypatch):
    best = brute_force.shared_optimum(problems)
    for temper in TEMPERS:
        with monkeypatch.context() as patch:
            for name, value in temper.items():
                patch.setattr(branch_and_bound, name, value)
            plans, some = search.solve_all(problems, Budget()), search.find_any(problems, Budget())
        if best is None:
            assert {plan.status for plan in plans + some} == {"infeasible"}
            continue
        assert ({plan.status for plan in plans}, {plan.status for plan in some}) == (
            {"optimal"},
            {"feasible"},
        )
        assert mean(problems, plans, "objective") == pytest.approx(best.objective, abs=1e-6)
        assert mean(problems, some, "bound") <= best.objective + 1e-6
        for problem, plan, other in zip(problems, plans, some, strict=True):
            assert plan.routes == plans[0].routes
            assert plan.deviation_cost == pytest.approx(brute_force.least_deviation(problem, plan.routes))
            assert period_violations(problem, plan) == period_violations(problem, other) == []


def mean(problems, plans, figure):
    return sum(problem.weight * getattr(plan, figure) for problem, plan in zip(problems, plans, strict=True))


@pytest.mark.parametrize("seed", range(70))
def test_random_mixes(seed, monkeypatch):
    assert_agrees(random_mix(seed, **KINDS[seed % len(KINDS)]), monkeypatch)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(70, 3000))
def test_many_random_mixes(seed, monkeypatch):
    assert_agrees(random_mix(seed, **KINDS[seed % len(KINDS)], large=seed % 50 == 0), monkeypatch)
