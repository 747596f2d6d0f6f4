"""Long landing problems under the rules on time, on one runway and on two, against an exhaustive oracle."""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import product

import pytest

from tests.search.test_scheduling import landing_problem
from tmadsl import ir, search
from tmadsl.airspace.closed_times import ClosedTimes
from tmadsl.airspace.conflicts import Passage, barred_delays
from tmadsl.airspace.timing import Timing
from tmadsl.search.landing import sequencer
from tmadsl.search.landing.forward_pass import OUT_OF_ROOM
from tmadsl.verifier import period_violations

FROM_A = (0, 4), (1, 3), (1, 2), (1, 1), (1, 0)
FROM_B = {"R": ((2, 3), (1, 2), (1, 1), (1, 0)), "S": ((2, 3), (2, 2), (2, 1), (2, 0))}


@cache
def ruled_problem(seed):
    rng, plain = random.Random(f"ruled {seed}"), landing_problem(seed)
    runway, flights = rng.choice("RSS"), plain.flights[:11]
    one, other = (flight.id for flight in rng.sample(sorted(flights, key=lambda flight: flight.time)[:4], 2))
    rules = [
        ir.Rule("keeps_order", (rng.choice("AB"),)),
        ir.Rule("lands_before", (one, other)),
        ir.Rule("spaced", (rng.choice("AB"), 60.0 * rng.randint(2, 3))),
        ir.Rule("staggered", (("R", "S"), 60.0 * rng.randint(1, 2))),
    ]
    options = replace(
        plain.options,
        rules=tuple(rule for rule in rules if rng.random() < 0.35),
        min_distance=rng.choice((0, 0, 4, 6.5, 8)),
        entry_error=rng.choice((0, 0, 0, 20)),
        speed_error=rng.choice((0, 0, 0, 0.05)),
    )
    airspace = replace(plain.airspace, later_runways=(ir.Runway("S", (2, 0)),))
    return replace(plain, airspace=airspace, flights=flights, options=options), {
        "A": FROM_A,
        "B": FROM_B[runway],
    }


@cache
def least_cost(seed):
    """Tries each time of each flight in planned order, remembering only which times are left to the rest."""
    problem, routes = ruled_problem(seed)
    timing, choices, left = Timing(problem), [], []
    closed, barred = ClosedTimes(timing), cache(lambda one, other: barred_delays(timing, one, other))
    for flight in sorted(problem.flights, key=lambda flight: flight.time):
        passage = Passage(
            flight.wake, routes[flight.entry], timing.offsets(flight.profile, routes[flight.entry])
        )
        steps = closed.open_steps(flight, passage.route, passage.offsets)
        left.append(frozenset(range(len(choices), len(choices) + len(steps))))
        choices += [(flight, passage, step) for step in steps]
    clashes = [set() for _ in choices]
    for (i, (a, one, first)), (j, (b, other, second)) in product(enumerate(choices), repeat=2):
        apart = {"entry": second - first, "landing": second + other.offsets[-1] - first - one.offsets[-1]}
        out_of_order = any(o[:2] == (a.id, b.id) and apart[o.at] < o.steps for o in timing.rules.orders)
        if out_of_order or any(second - first in steps for steps in barred(one, other)):
            clashes[i].add(j)
            clashes[j].add(i)

    @cache
    def finish(left):
        if not left or not all(left):
            return math.inf if left else 0
        return min(
            timing.deviation_cost(choices[n][0], choices[n][2])
            + finish(tuple(r - clashes[n] for r in left[1:]))
            for n in left[0]
        )

    return finish(tuple(left))


def assert_least(seed):
    problem, routes = ruled_problem(seed)
    (plan,) = search.schedule_all([problem], routes, ir.Budget())
    assert search.can_schedule(problem, routes, ir.Budget()) == (least_cost(seed) < math.inf), seed
    if least_cost(seed) == math.inf:
        assert plan.status == "infeasible", seed
    else:
        assert (plan.status, plan.deviation_cost) == ("optimal", pytest.approx(least_cost(seed))), seed
        assert period_violations(problem, plan) == [], seed


def test_the_problems_are_a_mix():
    assert 30 <= sum(least_cost(seed) == math.inf for seed in range(150)) <= 120


@pytest.mark.parametrize("seeds", [range(150), pytest.param(range(150, 3000), marks=pytest.mark.long)])
def test_the_forward_pass_without_the_help_of_beams(seeds, monkeypatch):
    run = sequencer.Sequencer._run

    def full_pass_only(self, task, bound, beam, *rest):
        return run(self, task, bound, beam, *rest) if beam == sequencer.NO_BEAM else OUT_OF_ROOM

    monkeypatch.setattr(sequencer.Sequencer, "_run", full_pass_only)
    for seed in seeds:
        assert_least(seed)


def test_the_milp(monkeypatch):
    monkeypatch.setattr(sequencer.Sequencer, "_run", lambda *_: OUT_OF_ROOM)
    for seed in range(20):
        assert_least(seed)
