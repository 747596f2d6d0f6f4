"""The verifier beside the paper's schedules and the brute force."""

import random
from dataclasses import replace
from itertools import combinations, islice
from pathlib import Path

import pytest

from tests.support import brute_force
from tests.support.random_specs import random_problem, spec_of
from tests.support.toy import flown, period, plan_of, toy
from tmadsl import ir, language, planfile
from tmadsl.verifier import encounters, period_violations, violations

ARLANDA = Path(__file__).parents[1] / "cases/arlanda"


def test_the_published_schedules_verify():
    first, second = (planfile.read(ARLANDA / f"published-{time}.json") for time in ("0500", "0530"))
    assert violations(language.load(ARLANDA / "0500.tma"), first) == []
    assert violations(language.load(ARLANDA / "0530.tma", {"window": "9"}), second, first) == []
    too_late = violations(language.load(ARLANDA / "0530.tma", {"window": "8"}), second, first)
    assert [found.flights for found in too_late] == [("A5",), ("A61",), ("A52",)]


def random_plans(problem, rng):
    """Legal trees with entry times in or just outside the windows, each with the brute force's verdict."""
    schedules = brute_force.Schedules(problem)
    fixed = [(f.wake, dict(zip(f.route, f.times, strict=True))) for f in problem.fixed]
    best = brute_force.optimum(problem)
    for tree in [*islice(brute_force.trees(problem), 10), *([best.routes] * 20 if best else [])]:
        if not all(brute_force.edge_times(problem, f.profile, tree[f.entry]) for f in problem.flights):
            continue
        flights, passages, in_time = [], [], True
        for flight in problem.flights:
            window = schedules.window(flight)
            start = rng.choice(
                [*window] * 8 + [window.start - window.step, window.start + len(window) * window.step]
            )
            in_time &= start in window
            passages.append(schedules.passage(flight, tree[flight.entry], start))
            times = tuple(passages[-1][1].values())
            flights.append(
                ir.ScheduledFlight(flight.id, flight.entry, flight.wake, tree[flight.entry], times)
            )
        pairs = [*combinations(passages, 2), *((old, new) for old in fixed for new in passages)]
        yield period(*flights, routes=tree), in_time and not any(schedules.clash(*pair) for pair in pairs)


@pytest.mark.parametrize("by_distance", [False, True])
def test_random_plans_get_the_verdict_of_the_brute_force(by_distance):
    verdicts = []
    for seed in range(20):
        problem = random_problem(seed, previous=True, by_distance=by_distance, own_windows=by_distance)
        spec, previous = spec_of(problem)
        for plan, legal in random_plans(problem, random.Random(seed)):
            assert (
                (not period_violations(problem, plan))
                == legal
                == (not violations(spec, plan_of(plan), previous))
            )
            verdicts.append(legal)
    assert min(verdicts.count(True), verdicts.count(False)) > 30


def damaged(items, rng, junk):
    items = list(items)
    where = rng.randrange(len(items))
    items[where : where + rng.choice((0, 1, 1, 9))] = rng.choice(([junk], [junk, junk], [items[where]] * 3))
    return tuple(items)


def test_any_damage_is_reported_and_never_raises():
    rng, more = random.Random(0), "profile even by distance in s {\n 6 NM: 60\n}"
    spec, good = toy("A W 08:00 M even", "B E 08:09", more=more), (flown("A", "W", 0), flown("B", "E", 9))
    for _ in range(300):
        route = damaged(good[0].route, rng, rng.choice(((9, 9), (-1, 3), (0, 3), (2, 0), (10**15, 0))))
        times = damaged(good[0].times, rng, rng.choice((0, -(10**15), 10**15, 28_801)))
        flight = replace(good[0], route=route, times=times, wake=rng.choice("MX"))
        plan = plan_of(period(flight, good[1], routes={"W": route, "E": good[1].route}, objective=1))
        assert violations(spec, replace(plan, carried=rng.choice(((), (flight,)))))


def test_a_flight_is_compared_only_with_those_near_it_in_time(monkeypatch):
    spec = toy(*(f"F{n} W {n // 30:02}:{n % 30 * 2:02}" for n in range(600)), more="periods every 30 min")
    flights = [flown(f"F{n}", "W", 2 * n - 480) for n in range(600)]
    roundings = []
    monkeypatch.setattr(encounters, "up", lambda seconds, step: roundings.append(step) or seconds)
    assert violations(spec, plan_of(*(period(*flights[n : n + 15]) for n in range(0, 600, 15)))) == []
    assert 599 * 4 <= len(roundings) <= 600 * 4 * 2
