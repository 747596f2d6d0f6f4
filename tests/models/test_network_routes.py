"""M1's rows allow just the legal routes, also where legs skip fixes in a line or bend by less than a turn."""

import random
from itertools import product

import pytest

from tests.support import brute_force, milp
from tests.support.network_corridors import network
from tmadsl import models


def lattice(seed):
    """Three columns of fixes, a little out of line. A leg goes down or across, and may skip a row."""
    rng = random.Random(seed)
    places = list(product((-4, 0, 4), (3, 6, 9)))
    names = {place: f"P{number}" for number, place in enumerate(places)} | {(0, 0): "R", (0, 12): "A"}
    lines = [f"fix {names[x, y]} at ({x + rng.choice((0, 0, 0.06, -0.12))}, {y})" for x, y in places]
    for tail, head in product(names, repeat=2):
        in_line, (across, down) = tail[0] == head[0], (abs(tail[0] - head[0]), tail[1] - head[1])
        near = 0 < down <= 6 if in_line else across == 4 and down in (0, 3) and tail[1] > 0 and head[1] < 12
        if near and ((in_line and down == 3) or rng.random() < 0.6):
            lines.append(f"legs {names[tail]}, {names[head]}")
    final, leg = rng.choice((0, 4, 7)), rng.choice((0, 4.5, 5.5))
    return network(
        "; ".join(["entry A at (0, 12)", *lines]), options=f"final_approach = {final} NM; min_leg = {leg} NM"
    )


def paths(legs, route):
    if route[-1] == (0, 0):
        yield route
    for tail, head in legs:
        if tail == route[-1] and head not in route:
            yield from paths(legs, (*route, head))


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=() if seed < 4 else pytest.mark.long) for seed in range(40)]
)
def test_the_rows_accept_a_path_just_if_it_is_legal(seed):
    problem = lattice(seed)
    built, legal = models.build(problem, "m1"), {tree["A"] for tree in brute_force.trees(problem)}
    program, legs = milp.program_of(built), [leg.edge for leg in problem.airspace.legs]
    every = set(paths(legs, (problem.airspace.entry("A").node,)))
    assert {path for path in every if program.accepts(built.values(milp.on_tree({"A": path})))} == legal
