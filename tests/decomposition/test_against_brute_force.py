"""The decomposition's optimum, and each of its cuts, against trying every tree."""

import math
from itertools import pairwise

import pytest

from tests.support import brute_force, random_features
from tests.support.programs import SOLVERS
from tests.support.random_rules import random_mix
from tmadsl import decomposition, verifier
from tmadsl.decomposition import branching
from tmadsl.decomposition.landing import scheduler
from tmadsl.ir import Budget, SolverError, SpecError
from tmadsl.solvers import Settings

KINDS = {
    "plain": {},
    "previous": {"previous": True},
    "by_distance": {"by_distance": True},
    "runways": {"runways": 2},
    "scenarios": {"scenarios": 2},
    "all": {"previous": True, "by_distance": True, "runways": 2, "scenarios": 2},
}
NAMES = list(KINDS)


def mix(seed):
    """Successive seeds take the kinds in turn, as well as the rules."""
    return random_mix(seed, **KINDS[NAMES[(seed + seed // 30) % len(NAMES)]])


def shared_edges(one, other):
    return len(set(pairwise(one)) & set(pairwise(other)))


def check_cuts(run, problems):
    trees = list(brute_force.trees(problems[0])) if run.cuts else []
    for cut in run.cuts:
        taken = {
            run.choices[b].name: {run.choices[b].routes[r] for r in own} for b, own in cut.routes.items()
        }
        for tree in trees:
            routes = [tree[own.name] for own in run.choices]
            meets = all(shared_edges(routes[b], routes[c]) >= edges for b, c, edges in cut.meetings)
            if meets and all(tree[entry] in own for entry, own in taken.items()):
                least = brute_force.least_deviation(problems[cut.scenario], tree)
                assert (math.inf if least is None else least + 1e-6) >= cut.least


def check(problems, runs, solver="highs"):
    plans, best = (
        decomposition.solve(problems, Settings(solver), Budget()),
        brute_force.shared_optimum(problems),
    )
    assert plans[0].status == ("optimal" if best else "infeasible")
    if best:
        assert sum(
            p.weight * plan.objective for p, plan in zip(problems, plans, strict=True)
        ) == pytest.approx(best.objective)
        for problem, plan in zip(problems, plans, strict=True):
            assert verifier.period_violations(problem, plan) == []
            assert plan.deviation_cost == pytest.approx(brute_force.least_deviation(problem, plan.routes))
    check_cuts(runs[-1], problems)


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=() if seed < 12 else pytest.mark.long) for seed in range(720)]
)
def test_the_optimum_and_every_cut_are_right(seed, runs, one_process, monkeypatch):
    monkeypatch.setattr(branching, "FIRST_WIDTH", [2, 1000][seed % 2])
    monkeypatch.setattr(scheduler, "FEW_FLIGHTS", [0, 10, 10][seed % 3])
    check(mix(seed), runs)


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=() if seed < 6 else pytest.mark.long) for seed in range(180)]
)
def test_networks_altitude_and_fuel(seed, runs, one_process, monkeypatch):
    monkeypatch.setattr(branching, "FIRST_WIDTH", [2, 1000][seed % 2])
    others = ("network", "altitude", "fuel", "by_distance", "runways", "previous", "scenarios")
    check(random_features.mix(seed, ["network", "network", "altitude"][seed % 3], maybe=others), runs)


@pytest.mark.parametrize(
    ("feature", "name"),
    [("per_flight", "routes = per flight"), ("hold", "hold"), ("profiles", "profiles"), ("departures",) * 2],
)
def test_what_it_does_not_take_is_refused_by_name(feature, name):
    with pytest.raises(SpecError, match=f"decomposition does not take .*{name}"):
        decomposition.solve(random_features.mix(0, feature, rules=False), Settings(), Budget())


@pytest.mark.long
@pytest.mark.parametrize("seed", range(120))
def test_larger_problems(seed, runs, one_process):
    check(random_mix(seed, large=True, **KINDS[NAMES[seed % 5]]), runs)


@pytest.mark.long
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(12))
def test_every_solver(seed, solver, runs):
    try:
        check(mix(seed), runs, solver)
    except SolverError as error:
        if "licence" not in str(error):
            raise
        pytest.skip(str(error))
