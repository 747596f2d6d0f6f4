"""M1 = M2 = brute force on seeded mixes of rules, runways and scenarios, in both formulations."""

import random
from itertools import product

import pytest

from tests.support import brute_force, milp
from tests.support.random_rules import random_mix
from tmadsl import models

KINDS = (
    {},
    {"runways": 2},
    {"previous": True},
    {"scenarios": 2},
    {"previous": True, "runways": 2},
    {"by_distance": True, "runways": 2, "scenarios": 2, "previous": True},
    {"by_distance": True, "previous": True},
    {"runways": 3, "scenarios": 3},
)
VARIANTS = list(product(("m2", "m1"), ("tight", "paper")))
NORMAL, LONG = range(24), range(1000, 1800)


def problems_of(seed):
    return random_mix(seed, **random.Random(seed).choice(KINDS))


@pytest.mark.parametrize("seed", NORMAL)
def test_the_variants_take_turns_to_agree(seed):
    problems = problems_of(seed)
    check_optimum(problems, models.build(problems, *VARIANTS[seed % len(VARIANTS)]))


@pytest.mark.long
@pytest.mark.parametrize("seed", LONG)
def test_all_variants_agree_also_on_other_trees(seed):
    problems = problems_of(seed)
    best, trees = brute_force.shared_optimum(problems), list(brute_force.trees(problems[0]))
    for variant in VARIANTS:
        built = models.build(problems, *variant)
        check_optimum(problems, built)
        for tree in random.Random(seed).sample(trees, min(2, len(trees))):
            check_tree(problems, built, tree)
        for tree in [best.routes] if best else trees[:1]:
            check_tree(problems, models.build(problems, *variant, milp.on_tree(tree, len(problems))), tree)


def check_optimum(problems, built):
    best, solved = brute_force.shared_optimum(problems), milp.solution(built)
    assert (solved and solved[0]) == (best and pytest.approx(best.objective, rel=1e-6))
    if solved:
        assert milp.checked_plans(problems, built, *solved)[0].routes in brute_force.trees(problems[0])


def check_tree(problems, built, tree):
    """Held to this tree, the model has a schedule if there is one, and the least deviation."""
    least = [brute_force.least_deviation(problem, tree) for problem in problems]
    solved = milp.solution(built, built.deviation(), fixed=(built.labels_outside(milp.on_tree(tree)), 0))
    assert (solved is None) == (None in least)
    if solved:
        mean = sum(problem.weight * cost for problem, cost in zip(problems, least, strict=True))
        assert solved[0] == pytest.approx(mean, abs=1e-6)
