"""M1 = M2 = search = brute force on seeded problems, without presolve, in both formulations."""

import pytest

from tests.support import brute_force, milp
from tests.support.random_specs import random_problem
from tmadsl import models, search
from tmadsl.ir import Budget

KINDS = (
    {},
    {"previous": True},
    {"own_windows": True},
    {"previous": True, "own_windows": True},
    {"by_distance": True},
    {"previous": True},
    {"by_distance": True, "previous": True, "own_windows": True},
)
NORMAL, LONG = [*range(28)], [*range(28, 57), *range(1000, 1700)]


def problem_of(seed):
    return random_problem(seed, **KINDS[seed % len(KINDS)])


@pytest.mark.parametrize("seed", [*NORMAL, *(pytest.param(seed, marks=pytest.mark.long) for seed in LONG)])
def test_all_methods_agree(seed):
    problem = problem_of(seed)
    best, searched = brute_force.optimum(problem), search.solve(problem, Budget())
    assert searched.objective == (best and pytest.approx(best.objective, rel=1e-6))
    for model in ("m2", "m1"):
        for formulation in ("tight", "paper"):
            built = models.build(problem, model, formulation)
            solved = milp.solution(built)
            assert (solved is None) == (best is None), (model, formulation)
            if solved:
                assert solved[0] == pytest.approx(best.objective, rel=1e-6), (model, formulation)
                check_solution(problem, built, *solved)
                check_takes_plan(built, searched)


def check_solution(problem, built, objective, values):
    """The plan is legal, costs what the model says, and its tree gives the least deviation."""
    (plan,) = milp.checked_plans([problem], built, objective, values)
    deviation, values = milp.solution(built, built.deviation(), fixed=(built.labels_outside([plan]), 0))
    assert deviation == pytest.approx(brute_force.least_deviation(problem, plan.routes), abs=1e-6)
    assert milp.plan_of(built, values).routes == plan.routes


def check_takes_plan(built, plan):
    values = built.values([plan])
    assert milp.accepts(built, [plan])
    assert built.costs @ values == pytest.approx(plan.objective)
    assert not values[built.labels_outside([plan])].any()


@pytest.mark.parametrize(
    ("seeds", "least"),
    [
        (NORMAL, 20),
        pytest.param(range(57), 40, marks=pytest.mark.long),
        pytest.param(LONG, 500, marks=pytest.mark.long),
    ],
)
def test_the_schedule_decides_most_trees(seeds, least):
    problems = list(map(problem_of, seeds))
    feasible = [best for best in map(brute_force.optimum, problems) if best]
    assert least <= len(problems)
    assert len(feasible) < len(problems)
    assert sum(not best.cheapest_is_schedulable for best in feasible) >= len(feasible) / 2
