"""The three forms of a landing problem, against trying every time for every flight."""

import math
import random
from itertools import combinations_with_replacement
from types import SimpleNamespace

import pytest

from tmadsl.decomposition.landing.network import SlotNetwork
from tmadsl.decomposition.landing.question import Landing, Question, bits
from tmadsl.decomposition.landing.scheduler import independent_parts
from tmadsl.decomposition.landing.sequence import sequence
from tmadsl.decomposition.landing.slots import Slots

UNHURRIED = SimpleNamespace(polled=iter)


def random_question(seed):
    """About as many flights as fit. Some times are closed, and some conflicts lie apart from the others."""
    rng = random.Random(seed)
    streams, count, width = rng.randint(2, 6), rng.randint(5, 8), rng.randint(3, 8)
    barred = {}
    for u, v in combinations_with_replacement(range(streams), 2):
        steps = {*range(-rng.choice((1, 1, 2, 3)), rng.choice((2, 2, 3)))} | {rng.choice((0, 0, 0, 4, -5))}
        barred[u, v] = frozenset(steps | {-d for d in steps} if u == v else steps)
    flights = {}
    for number in range(count):
        stream, first = (
            rng.randrange(streams),
            2 * number + rng.randint(0, 3) + 20 * (number > 3 and seed % 5 == 0),
        )
        times = (1 << width + rng.choice((0, 0, 2))) - 1 << first
        times &= ~(1 << first + 1) if rng.random() < 0.2 else times
        targets = range(target := first + rng.randint(-1, width), target + rng.choice((1, 1, 3)))
        flights[number] = Landing(
            stream, 0, 0, times, targets, rng.choice((1, 1, 0)), rng.choice((1, 1, 2.5))
        )
    return Question(flights, barred)


def fits(question, number, step, landed):
    stream = question.flights[number].stream
    return all(
        step - t not in question.between(question.flights[n].stream, stream) for n, t in landed.items()
    )


def least(question, landed):
    number = next((n for n in question.flights if n not in landed), None)
    if number is None:
        return 0
    flight = question.flights[number]
    steps = (step for step in bits(flight.open) if fits(question, number, step, landed))
    return min((flight.cost(t) + least(question, landed | {number: t}) for t in steps), default=math.inf)


def cost_of(question, landings):
    assert landings.keys() == question.flights.keys()
    for number, step in landings.items():
        assert question.flights[number].open >> step & 1
        assert fits(question, number, step, {n: t for n, t in landings.items() if n != number})
    return sum(question.flights[number].cost(step) for number, step in landings.items())


@pytest.mark.parametrize(
    "seed", [pytest.param(s, marks=() if s < 8 else pytest.mark.long) for s in range(400)]
)
def test_each_form_agrees_with_the_brute_force(seed, highs):
    question = random_question(seed)
    best = least(question, {})
    assert sum(least(part, {}) for part in independent_parts(question)) == pytest.approx(best)
    for costed in (False, True):
        slots, network = Slots(question, costed, UNHURRIED), SlotNetwork(question, costed)
        for form, program in ((slots, slots.program), (network, network.program(UNHURRIED))):
            result = highs.run(program)
            assert result.status == ("infeasible" if best == math.inf else "optimal")
            if result.values is not None:
                cost = cost_of(question, form.landings(result.values))
                assert not costed or [cost, result.objective] == pytest.approx([best, best])
    if best < math.inf and (relaxation := sequence(question)):
        assert highs.run(relaxation).status == "optimal"


def test_the_sequence_sees_a_changeover_that_the_slots_lp_avoids(highs):
    """Eight landings two steps apart fill steps 0 to 14, but a change of kind takes three."""
    barred = {(0, 0): frozenset({-1, 0, 1}), (1, 1): frozenset({-1, 0, 1}), (0, 1): frozenset(range(-2, 3))}
    question = Question({n: Landing(n % 2, 0, 0, 2**15 - 1, range(1), 1, 1) for n in range(8)}, barred)
    assert highs.run(Slots(question, False, UNHURRIED).program.relaxed()).status == "optimal"
    assert highs.run(sequence(question)).status == "infeasible"
