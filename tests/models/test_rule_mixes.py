"""M1 = M2 = brute force on seeded mixes of rules, runways and scenarios, in both formulations."""

import random
from itertools import product

import numpy as np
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
NORMAL, LONG = range(24), range(1000, 1800)


@pytest.mark.parametrize("seed", [*NORMAL, *(pytest.param(seed, marks=pytest.mark.long) for seed in LONG)])
def test_the_models_agree_with_brute_force(seed):
    problems = random_mix(seed, **KINDS[random.Random(seed).randrange(len(KINDS))])
    best, trees = brute_force.shared_optimum(problems), list(brute_force.trees(problems[0]))
    names = ("m2", "m1") if models.obstacle(problems, "m1") is None else ("m2",)
    for model, formulation in product(names, ("tight", "paper")):
        if seed in NORMAL and (model, formulation) == ("m1", "paper") and seed % 3:
            continue  # it takes longer than the other three together
        built = models.build(problems, model, formulation)
        solved = milp.solution(built)
        assert (solved and solved[0]) == (best and pytest.approx(best.objective, rel=1e-6)), model
        if solved:
            routes, entry_steps = built.read(solved[1])
            assert routes in trees
            values = built.values(routes, entry_steps)
            assert milp.accepts(built, values)
            assert built.model.matrices.c @ values == pytest.approx(best.objective)
        if seed not in NORMAL:
            for tree in random.Random(seed).sample(trees, min(2, len(trees))):
                check_tree(problems, built, tree)
    for tree in [best.routes] if best else trees[:1]:
        only = {entry: [route] for entry, route in tree.items()}
        check_tree(problems, models.build(problems, names[seed % len(names)], routes=only), tree)


def check_tree(problems, built, tree):
    """Held to this tree, the model has a schedule if there is one, and the least deviation."""
    least = [brute_force.least_deviation(problem, tree) for problem in problems]
    costs = np.zeros(built.size.columns)
    np.add.at(costs, *built.deviation())
    outside = built.labels_outside({entry: [route] for entry, route in tree.items()})
    solved = milp.solution(built, costs, fixed=(outside, 0))
    assert (solved is None) == (None in least)
    if solved:
        mean = sum(problem.weight * cost for problem, cost in zip(problems, least, strict=True))
        assert solved[0] == pytest.approx(mean, abs=1e-6)
