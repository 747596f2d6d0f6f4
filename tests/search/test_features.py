"""Networks, altitude, holding, profiles, fuel and departures on a tree, against trying everything."""

import pytest

from tests.search.test_rules import TEMPERS
from tests.support import brute_force
from tests.support.brute_plans import assert_optimal
from tests.support.random_features import mix
from tmadsl import search
from tmadsl.ir import Budget
from tmadsl.search import branch_and_bound, widening
from tmadsl.search.routes import catalogue
from tmadsl.verifier import period_violations

KINDS = [
    ("network",),
    ("network", "by_distance", "altitude"),
    ("altitude",),
    ("hold",),
    ("network", "hold", "by_distance"),
    ("network", "profiles"),
    ("departures",),
    ("network", "hold", "profiles", "departures"),
]
MAYBE = ("runways", "previous", "scenarios", "fuel", "by_distance", "departures")


def assert_agrees(seed, monkeypatch):
    kind, turn = KINDS[seed % len(KINDS)], seed // len(KINDS)
    problems = mix(seed, *kind, maybe=tuple(each for each in MAYBE if each not in kind))
    with monkeypatch.context() as patch:
        for name, value in TEMPERS[turn % len(TEMPERS)].items():
            patch.setattr(branch_and_bound, name, value)
        if turn % 3 == 1:  # as on a dense lattice: routes are listed a few at a time, within a near horizon
            patch.setattr(catalogue, "FIRST_LISTING", 1)
            patch.setattr(widening, "FIRST_DETOUR", 0.02)
        assert_optimal(problems, search.solve_all(problems, Budget()))
        some, best = search.find_any(problems, Budget()), brute_force.shared_optimum(problems)
    assert {plan.status for plan in some} == {"feasible" if best else "infeasible"}
    for problem, plan in zip(problems, some, strict=True) if best else ():
        assert period_violations(problem, plan) == []
    if best:
        assert (
            sum(p.weight * plan.bound for p, plan in zip(problems, some, strict=True))
            <= best.objective + 1e-6
        )


@pytest.mark.parametrize("seed", range(48))
def test_random_mixes(seed, monkeypatch):
    assert_agrees(seed, monkeypatch)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(48, 800))
def test_many_random_mixes(seed, monkeypatch):
    assert_agrees(seed, monkeypatch)
