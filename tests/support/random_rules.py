"""Seeded small problems with mixes of all rules, each drawn to cut off the best plan without it."""

import random
from dataclasses import replace
from functools import cache
from itertools import islice

from tests.support import brute_force, random_specs
from tests.support.rule_proposals import LaterProposals, Proposals
from tmadsl import ir

KINDS = tuple(name for name in vars(Proposals) if not name.startswith("_"))
INFEASIBLE_EVERY = 7  # seeds


@cache
def random_mix(seed, *, previous=False, by_distance=False, runways=1, scenarios=1, large=False, landed=True):
    """One problem for each scenario. Successive seeds take the rules in turn, and add others at random.

    They suit M1 without presolve; `large` ones suit the search and the brute force alone.
    With `previous` and one scenario, some have `Problem.landed`, unless `landed` is off.
    """
    rng = random.Random(f"mix {seed} {previous} {by_distance} {runways} {scenarios} {large}")
    absent = {"to", "staggered"} if runways == 1 else set()
    absent |= set() if landed and previous and scenarios == 1 else {"landed"}
    kinds = [kind for kind in KINDS if kind not in absent]
    focus, doomed = kinds[seed % len(kinds)], seed % INFEASIBLE_EVERY == INFEASIBLE_EVERY - 1
    for tries_left in reversed(range(8)):
        problems = _feasible(rng, focus, previous, by_distance, runways, scenarios, large)
        before = [rng.choice(kinds) for _ in range(rng.choice((0, 1, 1, 2)))]
        for kind in before:
            problems = tightened(rng, problems, kind, large, tries=1)[0]
        problems, binds = tightened(rng, problems, focus, large, tries=4, doomed=doomed)
        if binds or not tries_left:
            break
    after = [rng.choice(kinds) for _ in range(rng.choice((0, 1, 2, 3)))]
    after += [kind for kind in ("staggered", "min_distance") if runways > 1 and rng.random() < 0.3]
    for kind in after:
        if kind != focus and brute_force.shared_optimum(problems):
            problems = tightened(rng, problems, kind, large, tries=2, doomed=doomed)[0]
    return problems


def random_spec(seed, **kind):
    """A spec, its previous plan or None, and the problems that they pose. Takes `random_mix`'s arguments."""
    problems = random_mix(seed, landed=False, **kind)
    return *spec_of(problems), problems


def spec_of(problems):
    """The spec, and the previous plan if there is one, that pose a mix without `landed`."""
    assert not problems[0].landed, "only an earlier period can pose that: use random_spec"
    spec, previous = random_specs.spec_of(problems[0])
    if len(problems) == 1:
        return spec, previous
    periods = tuple(
        ir.Period(
            None, None, p.options, p.flights, scenario=f"S{n}", weight=p.weight, departures=p.departures
        )
        for n, p in enumerate(problems, 1)
    )
    flights = tuple(dict.fromkeys(flight for problem in problems for flight in problem.flights))
    departures = tuple(dict.fromkeys(each for problem in problems for each in problem.departures))
    return replace(spec, flights=flights, periods=periods, departures=departures), previous


def tightened(rng, problems, kind, large, tries, doomed=False):
    """With a rule of this kind, if one leaves a plan or need not, and whether it moved the optimum."""
    best, trees, kept = brute_force.shared_optimum(problems), list(brute_force.trees(problems[0])), problems
    for _ in range(tries):
        tighter = getattr(LaterProposals(rng, problems, best, trees), kind)()
        if not is_small(tighter[0], large):
            continue
        found = brute_force.shared_optimum(tighter)
        if (found is None and doomed) or (found and abs(found.objective - best.objective) > 1e-6):
            return tighter, True
        kept = tighter if found else kept
    return kept, False


def is_small(problem, large):
    """Rules can raise the default of max_edges."""
    if problem.options.max_edges is not None or problem.airspace.legs:
        return True
    most = 7 + 2 * large
    near = replace(problem, options=replace(problem.options, max_edges=most, max_detour=None))
    return (
        all(brute_force.legal_routes(near).values())
        and brute_force.max_edges_of(problem) <= most
        and len(some_trees(problem, large)) <= _most_trees(large)
    )


def _most_trees(large):
    return 600 if large else 100


def some_trees(problem, large):
    return list(islice(brute_force.trees(problem), _most_trees(large) + 1))


def _feasible(rng, focus, previous, by_distance, runways, scenarios, large):
    while True:
        entries = rng.choice((3, 3, 4) if focus == "merge_spacing" else (2, 2, 3, 3, 3 + large))
        empty = random_specs.empty_problem(
            rng, entries, rng.choice((135, 135, 135, 90, 90, 45)), large, runways
        )
        if empty.options.min_turn_angle == 135 and rng.random() < 0.35:
            detour = rng.choice((None, 6, 9, 12))
            empty = replace(empty, options=replace(empty.options, max_edges=None, max_detour=detour))
        trees = some_trees(empty, large) if is_small(empty, large) else []
        if not 5 <= len(trees) <= _most_trees(large):
            continue
        for _ in range(6):
            own_windows = rng.random() < (0.7 if focus == "deviation_weight" else 0.25)
            problem = random_specs.with_traffic(rng, empty, by_distance, own_windows, large)
            window, wider = problem.options.window, 120 if focus == "keeps_order" else rng.choice((0, 60))
            options = replace(problem.options, window=ir.Window(window.earliest, window.latest + wider))
            problem = replace(problem, options=options)
            problem = random_specs.after_a_plan(rng, problem, trees) if previous else problem
            problems = other_days(rng, problem, scenarios) if scenarios > 1 else (problem,)
            if brute_force.shared_optimum(problems):
                return problems


def other_days(rng, problem, count):
    """Other days: a flight may be common to all, and the rest come at other times and entries."""
    common, weights = problem.flights[: rng.randrange(2)], [rng.choice((1, 1, 2, 5)) for _ in range(count)]
    entries = [entry.name for entry in problem.airspace.entries]

    def day(number, weight):
        options = problem.options
        own = tuple(
            replace(
                _shifted(flight, rng.randrange(-90, 91, 15)),
                id=f"{flight.id}S{number}",
                entry=rng.choice((flight.entry, rng.choice(entries))),
                scenario=f"S{number}",
            )
            for flight in problem.flights[len(common) : rng.randint(2, len(problem.flights))]
        )
        window = ir.Window(options.window.earliest, options.window.latest + rng.choice((0, 0, 60)))
        wind = options.wind and ir.Wind(rng.randrange(0, 360, 10), rng.choice((20, 45)))
        options = replace(options, window=window, wind=wind)
        return replace(problem, flights=common + own, options=options, weight=weight / sum(weights))

    return tuple(day(number, weight) for number, weight in enumerate(weights, 1))


def _shifted(flight, seconds):
    times = {name: getattr(flight, name) for name in ("time", "earliest", "latest")}
    return replace(flight, **{name: time + seconds for name, time in times.items() if time is not None})
