"""The verifier beside the brute force, on random mixes of all rules."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, islice

import pytest

from tests.support import brute_force, brute_schedules, brute_trees
from tests.support.brute_plans import best_plan, period_plan
from tests.support.random_rules import random_mix, spec_of
from tmadsl import ir, rules
from tmadsl.verifier import approaches, measured, period_violations, violations
from tmadsl.verifier.figures import PRICING_RULES
from tmadsl.verifier.shortest import fewest_edges, least_nm

KIND = {"previous": True, "by_distance": True, "runways": 2}
FEW = range(0, 24, 3)


def passages(flights):
    return [(f.wake, dict(zip(f.route, f.times, strict=True))) for f in flights]


def has_legal_times(problem, plan):
    schedules, own = brute_force.Schedules(problem), passages(plan.flights)
    pairs = [*combinations(own, 2), *((old, new) for old in passages(problem.fixed) for new in own)]
    ends = [
        (f, flown.times[0], flown.times[-1]) for f, flown in zip(problem.flights, plan.flights, strict=True)
    ]
    return not (
        any(schedules.clash(*pair) for pair in pairs)
        or any(schedules.out_of_order(*pair) for pair in combinations(ends, 2))
        or any(schedules.barred(flight, at) for flight, (_, at) in zip(problem.flights, own, strict=True))
    )


def random_plans(problem, rng):
    """Trees and schedules that are legal without the rules, or nearly so."""
    airspace, options = rules.without(
        problem.airspace, problem.options, rules.rules_of(problem.airspace, problem.options)
    )
    edges = options.max_edges or brute_force.max_edges_of(problem) + 1
    free = replace(problem, airspace=airspace, options=replace(options, max_edges=edges), landed=())
    trees = list(islice(brute_force.trees(free), 150))
    bests = [best.routes for best in [brute_force.optimum(problem)] if best]
    schedules = brute_force.Schedules(problem), brute_force.Schedules(free)
    for tree in [*rng.sample(trees, min(len(trees), 8)), *bests * 3]:
        if all(brute_force.edge_times(problem, f.profile, tree[f.entry]) for f in problem.flights):
            drawn = tuple(
                brute_schedules.Pick(tree[f.entry], f.profile, rng.choice(schedules[0].window(f)))
                for f in problem.flights
            )
            kept = [(pick.route, 0) for pick in drawn]
            for picks in {drawn, *(each.calmest(kept)[1] or drawn for each in schedules)}:
                yield period_plan(problem, tree, picks)


def broken_rules(seeds, **kind):
    broken = Counter()
    for seed in seeds:
        (problem,) = random_mix(seed, **kind)
        legal_trees = list(brute_force.trees(problem))
        for plan in random_plans(problem, random.Random(seed)):
            found = {each.rule for each in period_violations(problem, plan)}
            assert (not found) == (plan.routes in legal_trees and has_legal_times(problem, plan)), (
                seed,
                found,
            )
            assert "figures" not in found, seed
            broken.update(found or ["none"])
    return broken


def test_random_plans_get_the_verdict_of_the_brute_force():
    broken = broken_rules(FEW, **KIND)
    assert broken["none"] > 10
    assert len(broken) > 10


@pytest.mark.long
def test_every_rule_is_broken_by_some_random_plan_and_judged_alike():
    broken = broken_rules(range(92), **KIND) + broken_rules(range(84))
    assert broken.keys() >= set(rules.ALL_RULES) - {*PRICING_RULES, "flight_to"} | {"none", "max_edges"}


def crowded_with_route_rules(rng):
    """One entry, and often rules that leave it only long routes, or ones that would cross themselves."""
    nodes = [(x, y) for x in range(5) for y in range(5)]
    start, first, second, hill, *others = rng.sample(nodes, 8)
    runways = [
        ir.Runway(name, node, rng.choice((None, 90, 180, 225)))
        for name, node in (("R", first), ("S", second))
    ]
    fixes = tuple(ir.Fix(name, node) for name, node in zip("FGH", others, strict=False))
    entry = ir.Entry("A", start, heading=rng.choice((None, None, rng.randrange(360))))
    airspace = ir.Airspace(
        *(5, 5, 3.0, runways[0], (entry,), (ir.Obstacle("Hill", frozenset({hill})),)),
        later_runways=tuple(runways[1 : rng.randint(1, 2)]),
        fixes=fixes,
        areas=(ir.Area("Z", frozenset(others[3:])),),
    )
    values = {"via": tuple(rng.choices("FGH", k=rng.randint(1, 2))), "avoids": "Z", "to": "R"}
    values |= {"at_least": rng.randint(6, 27), "at_most": rng.randint(15, 30)}
    options = ir.Options(
        max_edges=rng.randint(6, 8),
        min_turn_angle=rng.choice((135, 90, 90)),
        final_approach=rng.choice((0, 0, 4, 6)),
        min_leg=rng.choice((0, 0, 4, 6)),
        rules=tuple(ir.Rule(name, ("A", value)) for name, value in values.items() if rng.random() < 0.45),
    )
    return ir.Problem(airspace, None, (), options)


@pytest.mark.parametrize("count", [40, pytest.param(400, marks=pytest.mark.long)])
def test_the_shortest_legal_route_is_that_of_the_brute_force(count):
    found = 0
    for seed in range(count):
        problem = crowded_with_route_rules(random.Random(seed))
        routes, asked = (
            brute_force.legal_routes(problem)["A"],
            (problem.airspace, problem.options, *problem.airspace.entries),
        )
        nm = min((brute_trees.length(problem.airspace, route) for route in routes), default=None)
        assert least_nm(*asked, below=100) == pytest.approx(nm), seed
        assert fewest_edges(*asked, below=100) == min((len(route) - 1 for route in routes), default=None), (
            seed
        )
        if routes:
            assert (least_nm(*asked, below=nm), least_nm(*asked, below=nm + 0.01)) == (
                None,
                pytest.approx(nm),
            )
            found += 1
    assert count / 4 < found < count


def exact_passage(problem, flight, flown):
    seconds = brute_force.edge_times(problem, flight.profile, flown.route)
    return flight.wake, {node: flown.times[0] + sum(seconds[:k]) for k, node in enumerate(flown.route)}


def check_margins(problems):
    spec, previous = spec_of(problems)
    if plan := best_plan(problems):
        plan = measured(spec, replace(plan, carried=problems[0].fixed))
        assert violations(spec, plan, previous) == []
        for problem, period in zip(problems, plan.periods, strict=True):
            exact = [
                exact_passage(problem, *pair) for pair in zip(problem.flights, period.flights, strict=True)
            ]
            nm = [
                brute_schedules.least_distance(problem, a, b)
                for (_, a), (_, b) in pairs_of(problem, passages(period.flights))
            ]
            assert (period.closest.nm if period.closest else math.inf) == pytest.approx(min(nm), abs=1e-6)
            margins = [
                abs(a[n] - b[n]) - problem.separation.between(*((v, w) if a[n] < b[n] else (w, v)))
                for (v, a), (w, b) in pairs_of(problem, exact)
                for n in a.keys() & b.keys()
            ]
            assert period.least_margin_s == pytest.approx(min(margins, default=None), abs=1e-6)


def pairs_of(problem, own):
    return [*combinations(own, 2), *((old, new) for old in passages(problem.fixed) for new in own)]


def test_the_margins_are_those_of_the_brute_force(monkeypatch):
    monkeypatch.setattr(approaches, "PAIRS_AT_ONCE", 7)
    for seed in FEW:
        check_margins((replace(random_mix(seed, **KIND)[0], landed=()),))


@pytest.mark.long
@pytest.mark.parametrize("scenarios", [1, 3])
def test_the_margins_of_many_more_mixes(scenarios):
    for seed in range(46):
        check_margins(random_mix(seed, **KIND, scenarios=scenarios, landed=False))
