"""Seeded small problems with any of the features, mixed with all rules.

problems = mix(seed, "network", "hold", maybe=("runways", "previous"))
assert_optimal(problems, search.solve_all(problems, budget))  # from brute_plans
"""

import random
from dataclasses import replace
from functools import cache

from tests.support import brute_force, random_rules, random_specs
from tests.support.random_networks import empty_network
from tests.support.random_rules import INFEASIBLE_EVERY, KINDS, tightened
from tmadsl import ir

FEATURES = (
    "network",
    "per_flight",  # on a network
    "profiles",  # a choice of them, on a network
    "hold",
    "fuel",
    "departures",
    "altitude",
    "by_distance",  # profiles, mostly in wind
    "runways",
    "previous",  # carried flights and departures, a preceding tree, and flights that have landed
    "scenarios",
)
MOST_TREES, MOST_ROUTES = 60, 6


def features_of(seed, wanted, maybe):
    """Each of `maybe` joins about one seed in three."""
    assert {*wanted, *maybe} <= {*FEATURES}
    rng = random.Random(f"features {seed}")
    features = {*wanted, *(name for name in FEATURES if rng.random() < 0.35 and name in maybe)}
    return features | ({"network"} if features & {"per_flight", "profiles"} else set())


@cache
def mix(seed, *wanted, maybe=(), rules=True, landed=True):
    """One problem for each scenario, small enough for M1 without presolve. Some seeds have no plan.

    Successive seeds take the features in turn to make one matter, and likewise the rules.
    """
    features = features_of(seed, wanted, maybe)
    rng = random.Random(f"{seed} {sorted(features)}")
    watched = sorted(features & _MATTERS.keys())
    kinds = _kinds(features, landed)
    focus = kinds[seed % len(kinds)]
    for _ in range(10):
        problems = _feasible(rng, features, entries=3 if focus == "merge_spacing" else rng.choice((2, 2, 3)))
        best = brute_force.shared_optimum(problems)
        if not watched or _MATTERS[watched[seed % len(watched)]](problems[0], best.picks[0]):
            break
    drawn = ["entry_altitude", "band", "band"][rng.randrange(2) :] if "altitude" in features else []
    if rules:
        drawn += [focus, *rng.choices(kinds, k=rng.choice((0, 0, 1, 2)))]
        drawn += ["deviation_weight"] * (bool(watched) and rng.random() < 0.4)
    doomed = seed % INFEASIBLE_EVERY == INFEASIBLE_EVERY - 1
    for kind in drawn:
        if brute_force.shared_optimum(problems):
            problems = tightened(rng, problems, kind, large=False, tries=2, doomed=doomed)[0]
    return problems


def mixed_spec(seed, *wanted, **more):
    """A spec, its previous plan or None, and the problems that they pose."""
    problems = mix(seed, *wanted, landed=False, **more)
    return *random_rules.spec_of(problems), problems


def _picked(problem, picks):
    return zip((*problem.flights, *problem.departures), picks, strict=True)


_MATTERS = {
    "hold": lambda _, picks: any(pick.held for pick in picks),
    "profiles": lambda p, picks: any(
        pick.profile and pick.profile != f.profile for f, pick in _picked(p, picks)
    ),
    "per_flight": lambda _, picks: len({k.route for k in picks}) > len({k.route[0] for k in picks}),
    "departures": lambda p, picks: any(not k.profile and k.start > f.time + 45 for f, k in _picked(p, picks)),
}


def _kinds(features, landed):
    absent = set() if "runways" in features else {"to", "staggered", "flight_to"}
    absent |= {"merge_spacing", "no_merges"} if "per_flight" in features else {"flight_to"}
    absent |= set() if landed and "previous" in features and "scenarios" not in features else {"landed"}
    return [kind for kind in (*KINDS, "flight_to") if kind not in absent]


def _feasible(rng, features, entries):
    while True:
        empty, trees = _empty(rng, features, entries)
        for _ in range(3):
            problem = random_specs.with_traffic(
                rng, empty, "by_distance" in features, rng.random() < 0.35, False
            )
            problem = _with_choices(rng, problem, features)
            problem = _after_a_plan(rng, problem, trees) if "previous" in features else problem
            problem = _with_departures(rng, problem, trees) if "departures" in features else problem
            problems = _scenarios(rng, problem) if "scenarios" in features else (problem,)
            if brute_force.shared_optimum(problems):
                return problems


def _empty(rng, features, entries):
    """And its trees, or with routes per flight some choices of a route for each entry."""
    while True:
        runways = 1 + ("runways" in features)
        if "network" in features:
            empty = empty_network(rng, entries, runways)
        else:
            empty = random_specs.empty_problem(rng, entries, rng.choice((135, 135, 90)), False, runways)
        if "altitude" in features:
            empty = _with_descent(rng, empty)
        if "per_flight" in features:
            legal = brute_force.legal_routes(empty)
            if all(legal.values()) and 2 <= max(map(len, legal.values())) <= MOST_ROUTES:
                trees = [{name: rng.choice(routes) for name, routes in legal.items()} for _ in range(4)]
                return replace(empty, options=replace(empty.options, routes="per flight")), trees
        elif random_rules.is_small(empty, False):
            trees = random_rules.some_trees(empty, False)
            if 3 <= len(trees) <= MOST_TREES:
                return empty, trees


def _with_descent(rng, empty):
    first, *later = (
        replace(r, elevation_ft=rng.choice((0.0, 340.0, 1500.0))) for r in empty.airspace.runways
    )
    airspace = replace(empty.airspace, runway=first, later_runways=tuple(later))
    return replace(empty, airspace=airspace, options=replace(empty.options, descent=rng.choice((2.5, 3, 3))))


def _with_choices(rng, problem, features):
    options, flights = problem.options, problem.flights
    if options.per_flight:
        options = replace(options, tree_weight=0.0)
    if "hold" in features:
        shortest = rng.choice((30, 60, 100, 120, 180))
        options = replace(options, hold=ir.Hold(shortest, shortest + rng.choice((90, 90, 120, 180))))
    if "fuel" in features:
        options = replace(options, minimize="fuel")
    if "fuel" in features or rng.random() < 0.5:
        flights = tuple(replace(flight, burn=rng.choice((5.0, 8.8, 8.8, 21.3))) for flight in flights)
    if "profiles" in features:
        own = dict.fromkeys(flight.profile for flight in flights)
        others = {
            p: (_paced(rng, p, "slow", rng.choice((1.15, 1.4))), _paced(rng, p, "fast", 0.8)) for p in own
        }
        flights = tuple(
            replace(f, other_profiles=tuple(rng.sample(others[f.profile], rng.choice((0, 1, 2, 2)))))
            for f in flights
        )
    return replace(problem, options=options, flights=flights)


def _paced(rng, profile, name, factor):
    name = f"{profile.name}_{name}"
    if isinstance(profile, ir.DistanceProfile):
        return ir.DistanceProfile(
            name, tuple((nm, round(seconds * factor)) for nm, seconds in profile.points)
        )
    rows = tuple(tuple(round(s * factor) for s in row) for row in profile.rows if rng.random() < 0.8)
    if not (rows or profile.any_length):
        return ir.EdgeProfile(name, (), (round(60 * factor),))
    return ir.EdgeProfile(name, rows, tuple(round(s * factor) for s in profile.any_length))


def _after_a_plan(rng, problem, trees):
    """On a network, a fixed flight may skip a fix, by a leg that is there no more."""
    after = random_specs.after_a_plan(rng, problem, trees)
    if problem.options.per_flight:
        after = replace(after, previous_tree=None, options=replace(after.options, max_tree_changes=None))
    if not problem.airspace.legs:
        return after
    fixed = []
    for flight in after.fixed:
        later, skipped = 180 * rng.randrange(3), rng.randrange(1, 8)
        kept = [k for k in range(len(flight.route)) if k != skipped or k == len(flight.route) - 1]
        route, times = tuple(flight.route[k] for k in kept), tuple(flight.times[k] + later for k in kept)
        fixed.append(replace(flight, route=route, times=times))
    return replace(after, fixed=tuple(fixed))


def _with_departures(rng, problem, trees):
    """At about the times when flights land."""
    wakes, runways = problem.separation.wakes, [runway.name for runway in problem.airspace.runways]

    def table():
        return ir.Separation(
            wakes, tuple(tuple(rng.choice((0, 45, 60, 60, 75, 120)) for _ in wakes) for _ in wakes)
        )

    def time():
        flight = rng.choice(problem.flights)
        seconds = brute_force.edge_times(problem, flight.profile, rng.choice(trees)[flight.entry]) or [300]
        return round(flight.time + sum(seconds)) + rng.randrange(-90, 61, 10)

    def departure(number):
        plain = ir.Departure(rng.choice("DDF") + str(number), rng.choice(runways), time(), rng.choice(wakes))
        return random_specs.with_own_window(rng, plain) if rng.random() < 0.3 else plain

    fixed = tuple(
        ir.ScheduledDeparture(f"Q{n}", rng.choice(runways), rng.choice(wakes), None, time() // 20 * 20)
        for n in range(rng.randint(0, 2) if problem.fixed else 0)
    )
    window = ir.Window(*rng.choice(((0, 120), (0, 180), (0, 300), (-60, 130))))
    return replace(
        problem,
        separation=ir.Separation(wakes, problem.separation.seconds, table(), table(), table()),
        options=replace(problem.options, departure_window=window),
        flights=problem.flights[:4],
        departures=tuple(departure(number) for number in range(1, 1 + rng.randint(1, 3))),
        fixed_departures=fixed,
    )


def _scenarios(rng, problem):
    """A departure may be in the first alone."""
    first, second = random_rules.other_days(rng, problem, 2)
    common = problem.departures[: rng.randint(0, 2)]
    own = tuple(replace(each, scenario="S1") for each in problem.departures[len(common) :])
    return replace(first, departures=common + own), replace(second, departures=common)
