"""Routes of set lengths on a crowded grid: they get in each other's way, so the growth must jump back."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.support import brute_force
from tmadsl import ir, search
from tmadsl.airspace.routes import route_space
from tmadsl.search.control import Control
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.families import families_of
from tmadsl.search.routes.slots import slot_graph
from tmadsl.search.traffic import Traffic
from tmadsl.search.trees.facts import CLOSED
from tmadsl.search.trees.forest import Forest
from tmadsl.search.trees.nogoods import Learned, Learner

# Each of these fails if one of the search's rules prunes a little too much.
TELLING_SEEDS = (27, 61, 73, 288, 964, 1815, 2061, 2388, 3710, 3806)


def trees_of(choices, runway, edges=frozenset()):
    """Every way to take one of each entry's routes."""
    if not choices:
        yield {}
        return
    (entry, routes), *others = choices
    onward = dict(edges)
    for route in routes:
        if all(onward.get(tail, head) == head for tail, head in pairwise(route)):
            joined = edges | set(pairwise(route))
            if brute_force.is_tree(joined, runway):
                yield from ({entry: route, **rest} for rest in trees_of(others, runway, joined))


def crowded_airspace(rng):
    """With the trees in which each entry's route has the length drawn for it."""
    while True:
        angle, size = rng.choice(((90, 5), (90, 5), (135, 7)))
        runway, *nodes = rng.sample([(x, y) for x in range(size) for y in range(size)], rng.randint(4, 6))
        entries = tuple(map(ir.Entry, "ABCDE", nodes))
        airspace = ir.Airspace(size, size, 6.0, ir.Runway("R", runway, rng.randrange(45, 361, 45)), entries)
        choices = []
        for entry in entries:
            routes = brute_force.routes_of(airspace, entry, angle, rng.randint(size, size + 1))
            nodes_on_it = len(rng.choice(routes)) if routes else 0
            choices.append((entry.name, [route for route in routes if len(route) == nodes_on_it]))
        choices.sort(key=lambda choice: len(choice[1]))
        if len(choices[-1][1]) <= 100 and len(trees := list(trees_of(choices, runway))) >= 10:
            return airspace, ir.Options(max_edges=size + 1, min_turn_angle=angle), trees


def crowded_problem(seed):
    rng = random.Random(seed)
    airspace, options, trees = crowded_airspace(rng)
    flights = []
    for entry, route in rng.choice(trees).items():
        row = tuple(rng.choice((60, 60, 120)) for _ in route[1:])
        time = 3600 + 120 * rng.randrange(8) - sum(row)
        flights.append(ir.Flight(entry, entry, time, "M", ir.EdgeProfile(entry, (row,))))
    old = rng.choice(trees)
    fixed = []
    for entry, route in old.items():
        start = 3000 + 60 * rng.randrange(20)
        if rng.random() < 0.3:
            times = tuple(start + 120 * place for place in range(len(route)))
            fixed.append(ir.ScheduledFlight(f"P{entry}", entry, "M", route, times))
    options = replace(
        options,
        window=ir.Window(0, 60 * rng.randint(1, 3)),
        tree_weight=rng.choice((0.1, 0.5, 1.0)),
        overtaking=rng.random() < 0.5,
        max_tree_changes=rng.choice((None, rng.randint(4, 16))),
    )
    separation, edges = ir.Separation(("M",), ((60,),)), frozenset(brute_force.edges_of(old))
    return ir.Problem(airspace, separation, tuple(flights), options, tuple(fixed), edges), trees


def busy_problem(seed):
    """With flights timed by distance too, and all bound for the runway at once."""
    rng, (problem, trees) = random.Random(f"busy {seed}"), crowded_problem(seed)
    flights, fixed = [], []
    for flight in problem.flights:
        (row,) = flight.profile.rows
        flights.append(replace(flight, time=3600 + 60 * rng.randrange(8) - sum(row)))
        if rng.random() < 0.4:
            profile = ir.DistanceProfile("d", ((14, 140), (22, 380), (60, 760)))
            time = 3600 + 60 * (rng.randrange(8) - len(row))
            flights.append(ir.Flight(f"D{flight.entry}", flight.entry, time, "M", profile))
        route, start = rng.choice(trees)[flight.entry], 3300 + 60 * rng.randrange(8)
        if seed % 2:  # it waits short of the runway, so it bars times on some ways there and not on others
            times = [start + 60 * place + 9000 * (place > len(route) - 3) for place in range(len(route))]
            fixed.append(ir.ScheduledFlight(f"P{flight.entry}", flight.entry, "M", route, tuple(times)))
    options = replace(problem.options, window=ir.Window(0, 60 * rng.randint(2, 4)), max_tree_changes=None)
    return replace(problem, flights=tuple(flights), fixed=tuple(fixed), options=options), trees


def least_objective(problem, trees):
    schedules, most = brute_force.Schedules(problem), problem.options.max_tree_changes
    for tree in sorted(trees, key=lambda tree: brute_force.cost(problem, tree)):
        allowed = most is None or len(brute_force.edges_of(tree) ^ problem.previous_tree) <= most
        if allowed and schedules.least_cost(tree, any_schedule=True) is not None:
            return brute_force.cost(problem, tree)
    return None


@pytest.mark.parametrize("make", [crowded_problem, busy_problem])
@pytest.mark.parametrize(
    "seeds", [(*range(20), *TELLING_SEEDS), pytest.param(range(20, 2000), marks=pytest.mark.long)]
)
def test_the_cheapest_tree_is_found(make, seeds):
    for seed in seeds:
        problem, trees = make(seed)
        best, plan = least_objective(problem, trees), search.solve(problem, ir.Budget())
        assert plan.status == ("infeasible" if best is None else "optimal"), seed
        assert plan.objective == (best and pytest.approx(best)), seed


@pytest.mark.parametrize("seed", range(20))
def test_no_goods_that_tie_distant_branches_together(seed):
    """Each node closes a made-up time, one of eight. Each no-good is two facts of the last tree found."""
    rng, (problem, trees) = random.Random(seed), crowded_problem(seed)
    airspace, options = problem.airspace, replace(problem.options, max_tree_changes=None)
    traffic = Traffic([replace(problem, fixed=(), options=options)])
    graph = slot_graph(route_space(airspace, options))
    catalogue = Catalogue(traffic, graph, [families_of(e, traffic, graph) for e in traffic.entries])
    bundles = [catalogue.family_bundles(entry)[0].parts[0] for entry in traffic.entries]
    stages, forest = catalogue.store.stages, Forest(catalogue, Control(ir.Budget()))
    catalogue.store.stages = stages._replace(closed=np.uint8(1 << graph.node[stages.slot, None] % 8))
    learned, learner = Learned(forest.deepest), Learner(catalogue, None)

    def facts(tree):
        nodes = ((n, node) for n, entry in enumerate(airspace.entries) for node in tree[entry.name][:-1])
        return {(CLOSED, n, (x * airspace.rows + y) % 8) for n, (x, y) in nodes}

    trees.sort(key=lambda tree: brute_force.cost(problem, tree))
    while trees:
        assert forest.quick_bound(bundles) <= forest.bound(bundles, learned.deepest) + 1e-9
        grown = forest.grow(bundles, learner.packed(bundles, learned), math.inf, None)
        assert grown.tree.cost == pytest.approx(brute_force.cost(problem, trees[0]))
        rare = sorted(facts(trees[0]), key=lambda fact: (fact in facts(trees[-1]), rng.random()))
        learned.no_goods.append(frozenset(rare[:2]))
        trees = [tree for tree in trees if not learned.no_goods[-1] <= facts(tree)]
    assert forest.grow(bundles, learner.packed(bundles, learned), math.inf, None).tree is None
