"""Landing problems that are long enough for the band to slide, against an exhaustive oracle."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest

from tmadsl import ir, search
from tmadsl.airspace.timing import Timing
from tmadsl.search.landing import sequencer
from tmadsl.search.landing.forward_pass import OUT_OF_ROOM
from tmadsl.verifier import period_violations

ROUTES = {"A": ((0, 4), (1, 3), (1, 2), (1, 1), (1, 0)), "B": ((2, 3), (1, 2), (1, 1), (1, 0))}
AIRSPACE = ir.Airspace(3, 5, 6.0, ir.Runway("R", (1, 0)), tuple(ir.Entry(n, r[0]) for n, r in ROUTES.items()))
# Each of these rough problems fails if one of the rules prunes a little too much.
TELLING_SEEDS = (581, 873, 1378, 2521)
each_sample = pytest.mark.parametrize(
    "seeds", [range(300), pytest.param(range(300, 5000), marks=pytest.mark.long)]
)


def landing_problem(seed):
    rng = random.Random(seed)
    wakes = "HML"[: rng.randint(1, 3)]
    gaps = tuple(tuple(60 * rng.choice((1, 1, 1, 2, 3)) for _ in wakes) for _ in wakes)
    profiles = [
        ir.EdgeProfile(n, any_length=tuple(60 * rng.choice((1, 1, 2, 4)) for _ in range(3))) for n in "pq"
    ]
    count, uneven = rng.randint(8, 14), rng.random() < 0.5
    spread = round(count * rng.uniform(2, 3.5))

    def flight(number):
        time = 3600 + 60 * rng.randrange(spread)
        own = (time - 60 * rng.randrange(4), time + 60 * rng.randrange(7), rng.randrange(3), rng.randrange(3))
        common = f"F{number}", rng.choice("AB"), time, rng.choice(wakes), rng.choice(profiles), None
        return ir.Flight(*common, *(own if uneven and rng.random() < 0.6 else ()))

    passing = 3600 + 60 * rng.randrange(spread)
    fixed = ir.ScheduledFlight("P", "B", wakes[0], ROUTES["B"], tuple(range(passing, passing + 240, 60)))
    options = ir.Options(ir.Window(-120, 60 * rng.randint(1, 4)), 4, overtaking=rng.random() < 0.5)
    flights = tuple(map(flight, range(count)))
    return ir.Problem(
        AIRSPACE, ir.Separation(tuple(wakes), gaps), flights, options, (fixed,) * (seed % 3 == 0)
    )


def rough_problem(seed):
    """Alike but for a few long gaps, with earlier flights that bar times on one branch alone."""
    rng, problem = random.Random(f"rough {seed}"), landing_problem(seed)
    gaps = tuple(tuple(60 * rng.choice((1, 1, 1, 1, 1, 4)) for _ in "HML") for _ in "HML")
    profiles = [ir.EdgeProfile("p", any_length=(60,)), ir.EdgeProfile("q", any_length=(60, 240, 60))]
    profiles = profiles[: rng.randint(1, 2)]
    flights = [replace(f, wake=rng.choice("HML"), profile=rng.choice(profiles)) for f in problem.flights]
    passing = [rng.choice(flights).time for _ in range(rng.randrange(4))]
    fixed = [
        ir.ScheduledFlight("P", "B", "M", ROUTES["B"], (time, 9000, 9060, 9120))
        for time in passing * problem.options.overtaking
    ]
    separation = ir.Separation(tuple("HML"), gaps)
    return replace(problem, separation=separation, flights=tuple(flights), fixed=tuple(fixed))


@cache
def least_cost(problem):
    """Tries each time of each flight in planned order, remembering only which times are left to the rest."""
    timing = Timing(problem)

    def compatible(a, b):
        (wake_a, times_a), (wake_b, times_b) = a, b
        leads = [times_b[node] - times_a[node] for node in times_a if node in times_b]
        ahead, behind = timing.separation(wake_a, wake_b), -timing.separation(wake_b, wake_a)
        in_order = problem.options.overtaking or min(leads) > 0 or max(leads) < 0
        return in_order and all(lead >= ahead or lead <= behind for lead in leads)

    choices, left = [], []
    for flight in sorted(problem.flights, key=lambda flight: flight.time):
        route, first = ROUTES[flight.entry], len(choices)
        for step in timing.window(flight):
            times = [step + offset for offset in timing.offsets(flight.profile, route)]
            flown = flight.wake, dict(zip(route, times, strict=True))
            fixed = [
                (f.wake, {n: t // 60 for n, t in zip(f.route, f.times, strict=True)}) for f in problem.fixed
            ]
            if all(compatible(flown, other) for other in fixed):
                choices.append((timing.deviation_cost(flight, step), flown))
        left.append(frozenset(range(first, len(choices))))
    clashes = [{n for n, (_, b) in enumerate(choices) if not compatible(a, b)} for _, a in choices]

    @cache
    def finish(left):
        if not left or not all(left):
            return math.inf if left else 0
        return min(choices[n][0] + finish(tuple(rest - clashes[n] for rest in left[1:])) for n in left[0])

    return finish(tuple(left))


def assert_least(problem):
    (plan,) = search.schedule_all([problem], ROUTES, ir.Budget())
    if least_cost(problem) == math.inf:
        assert plan.status == "infeasible"
    else:
        assert (plan.status, plan.deviation_cost) == ("optimal", pytest.approx(least_cost(problem)))
        assert period_violations(problem, plan) == []


def test_the_problems_are_a_mix():
    assert 60 <= sum(least_cost(landing_problem(seed)) == math.inf for seed in range(300)) <= 240


@each_sample
def test_the_forward_pass_without_the_help_of_beams(seeds, monkeypatch):
    """Beams find most optima, which would hide a rule that prunes too much."""
    run = sequencer.Sequencer._run

    def full_pass_only(self, task, bound, beam, *rest):
        return run(self, task, bound, beam, *rest) if beam == sequencer.NO_BEAM else OUT_OF_ROOM

    monkeypatch.setattr(sequencer.Sequencer, "_run", full_pass_only)
    for seed in seeds:
        assert_least(landing_problem(seed))
    for seed in (*seeds[::10], *TELLING_SEEDS):
        assert_least(rough_problem(seed))


def test_a_beam_that_finds_nothing_proves_nothing(monkeypatch):
    run = sequencer.Sequencer._run

    def one_state_wide(self, task, bound, beam, *rest):
        return run(self, task, bound, beam if beam == sequencer.NO_BEAM else 1, *rest)

    monkeypatch.setattr(sequencer.Sequencer, "_run", one_state_wide)
    for seed in range(100):
        assert_least(landing_problem(seed))


@each_sample
def test_the_forward_pass_from_a_room_that_is_too_small(seeds, monkeypatch):
    monkeypatch.setattr(sequencer, "SMALL_ROOM", 2)
    for seed in seeds:
        assert_least(landing_problem(seed))


def test_the_milp(monkeypatch):
    monkeypatch.setattr(sequencer.Sequencer, "_run", lambda *_: OUT_OF_ROOM)
    for seed in range(60):
        assert_least(landing_problem(seed))


def test_hundreds_of_flights_and_of_steps_in_a_window():
    """Pairs that are planned together: the cheaper of each gives way by the whole separation."""
    profile = ir.EdgeProfile("p", any_length=(30,))
    flights = tuple(
        ir.Flight(f"F{n}", "A", 600 * (n // 2), "M", profile, early_cost=9, late_cost=1 + n % 2)
        for n in range(200)
    )
    options = ir.Options(ir.Window(-200, 200), 4, time_step=1)
    plan = search.solve(ir.Problem(AIRSPACE, ir.Separation(("M",), ((90,),)), flights, options), ir.Budget())
    assert (plan.status, plan.deviation_cost) == ("optimal", pytest.approx(100 * 1.5))


@pytest.mark.parametrize("by_milp", [False, True])
def test_a_huge_cost_does_not_hide_the_small_ones(by_milp, monkeypatch):
    if by_milp:
        monkeypatch.setattr(sequencer.Sequencer, "_run", lambda *_: OUT_OF_ROOM)
    for seed in range(15 if by_milp else 60):
        problem = landing_problem(seed)
        first, *others = problem.flights
        assert_least(replace(problem, flights=(replace(first, early_cost=1e9, late_cost=1e9), *others)))


@pytest.mark.parametrize("days", [1, 400, 30_000])
def test_flights_many_days_apart_in_steps_of_a_second(days):
    """Each pair is planned together, so one of the two gives way by a minute and a half."""
    profile, later = ir.EdgeProfile("p", any_length=(30,)), 86_400 * days
    flights = tuple(ir.Flight(f"F{n}", "A", later * (n // 2), "M", profile) for n in range(6))
    far_from_planned = ir.Flight("G", "B", -later, "M", profile, earliest=900, latest=960, late_cost=1 / days)
    options = ir.Options(ir.Window(-100, 100), 4, time_step=1)
    problem = ir.Problem(AIRSPACE, ir.Separation(("M",), ((90,),)), (*flights, far_from_planned), options)
    plan = search.solve(problem, ir.Budget())
    assert (plan.status, plan.deviation_cost) == ("optimal", pytest.approx(3 * 1.5 + 1440 + 15 / days))
    assert period_violations(problem, plan) == []
