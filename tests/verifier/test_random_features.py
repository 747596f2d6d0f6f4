"""The verifier beside the brute force, on random mixes of networks, choices, departures and altitude."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, islice

import pytest

from tests.support import brute_force, brute_trees
from tests.support.brute_plans import best_plan, period_plan
from tests.support.random_features import FEATURES, mix, mixed_spec
from tmadsl import ir, rules
from tmadsl.airspace.assemble import plans_of
from tmadsl.airspace.choices import Choice, Schedule
from tmadsl.verifier import measured, period_violations, violations
from tmadsl.verifier.figures import PRICING_RULES
from tmadsl.verifier.shortest import least_nm

IN_ONE_PERIOD = tuple(name for name in FEATURES if name != "scenarios")


def is_legal(problem, tree, picks):
    schedules, legal = brute_force.Schedules(problem), brute_force.legal_routes(problem)
    chosen = list(zip(schedules.movements, picks, strict=True))
    own = [schedules.passage(each, pick.route, pick.start, pick.profile) for each, pick in chosen]
    ends = [(f, min(at.values()), max(at.values())) for f, (_, at) in zip(problem.flights, own, strict=False)]
    pairs = [*combinations(own, 2), *((old, new) for old in schedules.fixed for new in own)]
    return (
        tree in brute_force.trees(problem)
        and all(pick.route in legal[f.entry] for f, pick in chosen[: len(ends)])
        and all(k.held in schedules.holds() and k.start - k.held in schedules.window(f) for f, k in chosen)
        and not any(schedules.barred(f, at) for (f, _), (_, at) in zip(chosen, own, strict=True))
        and not any(schedules.clash(*pair) for pair in pairs)
        and not any(schedules.out_of_order(*pair) for pair in combinations(ends, 2))
    )


def without_rules(problem):
    """Nor altitudes, nor a ban on crossings."""
    airspace, options = problem.airspace, problem.options
    airspace, options = rules.without(airspace, options, rules.rules_of(airspace, options))
    edges = (options.max_edges or brute_force.max_edges_of(problem)) + 1
    options = replace(options, max_edges=edges, descent=None, crossings=True)
    return replace(problem, airspace=airspace, options=options, landed=())


def near_misses(problem, rng):
    """The best plans with and without the rules, each also with one choice changed."""
    free, step = without_rules(problem), problem.options.time_step
    routes, trees = brute_force.legal_routes(free), list(islice(brute_force.trees(free), 100))
    found = [(best.routes, best.picks[0]) for best in [brute_force.optimum(problem)] if best]
    schedules = brute_force.Schedules(free)
    found += ((tree, schedules.cheapest(tree)[1]) for tree in rng.sample(trees, min(len(trees), 4)))
    for tree, picks in (each for each in found if each[1]):
        yield tree, picks
        for k in rng.choices(range(len(picks)), k=4):
            more = step * rng.choice((-2, -1, 1, 1, 2, 4))
            pick = picks[k]._replace(start=picks[k].start + more)
            if k < len(problem.flights):
                flight = problem.flights[k]
                route = rng.choice(routes[flight.entry]) if problem.options.per_flight else pick.route
                other = picks[k]._replace(route=route, profile=rng.choice(flight.profiles))
                pick = rng.choice((pick, pick._replace(held=pick.held + more), other))
                if not all(
                    brute_force.edge_times(problem, p, pick.route) for p in (flight.profile, pick.profile)
                ):
                    continue
            yield tree, (*picks[:k], pick, *picks[k + 1 :])


def broken_rules(seeds, *wanted):
    broken = Counter()
    for seed in seeds:
        (problem,) = mix(seed, *wanted, maybe=IN_ONE_PERIOD)
        for tree, picks in near_misses(problem, random.Random(seed)):
            found = period_violations(problem, period_plan(problem, tree, picks))
            assert (not found) == is_legal(problem, tree, picks), (seed, found)
            broken.update({each.rule for each in found} or ["none"])
    assert "figures" not in broken
    return broken


def test_near_misses_get_the_verdict_of_the_brute_force():
    broken = broken_rules(range(10))
    assert broken["none"] > 10
    assert broken.keys() >= {"hold", "descent", "window", "separation"}


@pytest.mark.long
def test_on_networks_every_rule_is_broken_by_some_near_miss_and_judged_alike():
    broken = broken_rules(range(100), "network") + broken_rules(range(70), "per_flight", "runways")
    others = {"none", "hold", "descent", "opposing", "overtaking", "tree", "max_edges"}
    assert broken.keys() >= set(rules.ALL_RULES) - set(PRICING_RULES) | others


@pytest.mark.long
def test_on_grids_too():
    assert broken_rules(range(60), "altitude", "departures").keys() >= {"none", "descent", "separation"}


def assembled(problems, best):
    """The brute force's choices with the figures that the methods would state."""

    def schedule(problem, picks):
        step, flights = problem.options.time_step, zip(problem.flights, picks, strict=False)
        departures = zip(problem.departures, picks[len(problem.flights) :], strict=True)
        return Schedule(
            {f.id: Choice(k.route, k.profile, k.start // step, k.held // step) for f, k in flights},
            {each.id: pick.start // step for each, pick in departures},
        )

    return plans_of(problems, "optimal", best.routes, list(map(schedule, problems, best.picks)))


@pytest.mark.parametrize("count", [10, pytest.param(120, marks=pytest.mark.long)])
def test_whole_plans_verify_with_all_their_figures(count):
    for seed in range(count):
        spec, previous, problems = mixed_spec(seed, maybe=FEATURES)
        if best := brute_force.shared_optimum(problems):
            plan = ir.Plan("optimal", assembled(problems, best), objective=best.objective)
            assert violations(spec, measured(spec, plan), previous) == [], seed
            assert violations(spec, best_plan(problems), previous) == [], seed


@pytest.mark.parametrize("count", [8, pytest.param(120, marks=pytest.mark.long)])
@pytest.mark.parametrize("wanted", [("network",), ("altitude", "runways")], ids="-".join)
def test_the_shortest_legal_route_is_that_of_the_brute_force(wanted, count):
    for seed in range(count):
        (problem,) = mix(seed, *wanted, maybe=("network", "altitude"))
        airspace, rng = problem.airspace, random.Random(seed)
        longer = [ir.Rule("at_least", (entry.name, rng.randint(10, 50))) for entry in airspace.entries]
        options = replace(
            problem.options,
            max_edges=problem.options.max_edges or (None if airspace.is_network else 6),
            max_detour=None,
            rules=(*problem.options.rules, *rng.sample(longer, rng.randrange(3))),
        )
        for name, routes in brute_force.legal_routes(replace(problem, options=options)).items():
            nm = min((brute_trees.length(airspace, route) for route in routes), default=None)
            asked = airspace, options, airspace.entry(name)
            assert least_nm(*asked, below=200) == pytest.approx(nm), seed
            if routes:
                assert (least_nm(*asked, nm), least_nm(*asked, nm + 0.01)) == (None, pytest.approx(nm)), seed
