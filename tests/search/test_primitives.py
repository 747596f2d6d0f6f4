"""Whatever `RouteLimits` can say of one entry, the search obeys, though no rule may say it yet."""

import math
import random
from itertools import pairwise, product
from types import SimpleNamespace

import pytest

from tests.support.lattices import lattice
from tmadsl import ir, rules, search
from tmadsl.airspace.crossings import crossings_of
from tmadsl.airspace.graph import graph_of
from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.routes import route_space
from tmadsl.search.routes import catalogue as catalogue_module
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.families import families_of
from tmadsl.search.routes.slots import slot_graph
from tmadsl.search.traffic import Traffic

GRID = ir.Airspace(4, 5, 6.0, ir.Runway("R", (2, 1)), (ir.Entry("A", (0, 4)), ir.Entry("B", (3, 4))))
PROFILES = ir.EdgeProfile("e", any_length=(60,)), ir.DistanceProfile("d", ((10, 223), (30, 527)))


def set_limit(into, entry, name, value):
    setattr(
        into.routes[entry],
        name,
        {"closed": set, "via": list, "shortest_to": dict, "closed_to_go": dict}.get(name, float)(value),
    )


@pytest.fixture(autouse=True)
def any_limit_is_a_rule(monkeypatch):
    kind_of = rules.kind_of
    monkeypatch.setattr(
        rules, "kind_of", lambda name: SimpleNamespace(lower=set_limit) if name == "limit" else kind_of(name)
    )


def random_limits(rng, airspace):
    graph, runway = graph_of(airspace, 0), airspace.runway.node
    spans = [(low := rng.uniform(-5, 25), low + rng.uniform(2, 15)) for _ in range(20)]
    limits = {
        "closed": tuple(rng.sample(graph.edges, 6)),
        "via": ((rng.choice(graph.nodes),),),
        "heading": rng.randrange(90, 270),
        "last_run_nm": rng.uniform(5, 13),
        "leg_nm": rng.uniform(5, 13),
        "shortest_nm": rng.uniform(20, 36),
        "longest_nm": rng.uniform(26, 40),
        "detour_nm": rng.uniform(0, 12),
        "shortest_to": ((runway, rng.uniform(20, 36)),),
        "closed_to_go": tuple(
            ((edge, runway), (span,)) for edge, span in zip(rng.sample(graph.edges, 20), spans, strict=True)
        ),
    }
    return rng.sample(sorted(limits.items()), rng.randint(1, 3))


def problem_of(seed):
    rng = random.Random(seed)
    airspace = lattice(seed, 4, 7.0, entries=2) if seed % 2 else GRID
    written = [
        ir.Rule("limit", (entry, *limit), "a limit")
        for entry in "AB"
        for limit in random_limits(rng, airspace)
    ]
    wind = ir.Wind(rng.randrange(360), 40) if seed % 5 == 0 else None
    options = ir.Options(max_edges=5, min_turn_angle=80, tree_weight=0.5, wind=wind, rules=tuple(written))
    # A day apart, so that every tree has a schedule. Sometimes B has no flight.
    flights = [
        ir.Flight(e, e, 86_400 * n, "M", rng.choice(PROFILES))
        for n, e in enumerate("AB"[: 1 + bool(seed % 3)])
    ]
    return ir.Problem(airspace, ir.Separation(("M",), ((60,),)), tuple(flights), options)


def routes_in(bundle, catalogue):
    if bundle.split:
        return {route for part in bundle.parts for route in routes_in(part, catalogue)}
    stages, found, paths = catalogue.store.stages, set(), [[bundle.root]]
    for path in paths:
        children = stages.children.items[slice(*stages.children.starts[path[-1] : path[-1] + 2])]
        paths += [[*path, child] for child in children]
        if catalogue.graph.entry[stages.slot[path[-1]]] >= 0:
            found.add(catalogue.graph.route(stages.slot[path]))
    return {route for route in found if len(set(route)) == len(route)}


def cost_if_a_tree(problem, routes):
    edges, spacing = {edge for route in routes for edge in pairwise(route)}, problem.airspace.spacing_nm
    crossing = crossings_of(problem.airspace)
    if (
        len(dict(edges)) < len(edges)
        or routes[0][-2] != routes[1][-2]
        or any(edges.intersection(crossing(e)) for e in edges)
    ):
        return math.inf
    flown = sum(length_nm(pairwise(route), spacing) for route in routes[: len(problem.flights)])
    return (length_nm(edges, spacing) + flown) / 2


@pytest.mark.parametrize("seeds", [range(40), pytest.param(range(40, 600), marks=pytest.mark.long)])
def test_the_bundles_hold_exactly_the_legal_routes_and_the_best_tree_is_found(seeds, monkeypatch):
    solved = 0
    for seed in seeds:
        monkeypatch.setattr(catalogue_module, "FIRST_LISTING", 2 if seed % 4 == 1 else 2_000)
        problem = problem_of(seed)
        space, traffic = route_space(problem.airspace, problem.options), Traffic([problem])
        families = [families_of(entry, traffic, slot_graph(space)) for entry in traffic.entries]
        for entry in traffic.entries if all(families) else ():
            catalogue = Catalogue(traffic, slot_graph(space), families)
            held = {
                route for bundle in catalogue.family_bundles(entry) for route in routes_in(bundle, catalogue)
            }
            assert held == set(space.listed[entry.name]), seed
        best = min(
            (cost_if_a_tree(problem, routes) for routes in product(*space.listed.values())), default=math.inf
        )
        plan = search.solve(problem, ir.Budget())
        assert (plan.status, plan.objective) == (
            ("optimal", pytest.approx(best)) if best < math.inf else ("infeasible", None)
        ), seed
        solved += best < math.inf
    assert solved > len(seeds) / 3
