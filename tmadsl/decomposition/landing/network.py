"""A crowded question as a cheapest path through its partial schedules. That LP has a whole optimum.

On a runway with hardly a free step, the slots' LP is too weak for a solver to branch from. But there the
partial schedules that miss no deadline are few, so they can be listed, as M2 lists routes.
"""

from array import array
from collections.abc import Iterator
from functools import cache, reduce
from operator import or_

import numpy as np
from scipy import sparse

from tmadsl.decomposition.landing.chains import chains_of
from tmadsl.decomposition.landing.question import Question, bits
from tmadsl.models.draft import Draft
from tmadsl.solvers import Program
from tmadsl.solvers.job import Floats

MOST_STATES = 300_000
CROWDED_FLIGHTS, CROWDED_SHARE = 20, 0.75  # of the time from the first possible landing to the last

Counts = tuple[int, ...]  # how many of each chain have landed
State = tuple[Counts, int]  # and the landings still possible: bit step x chains + chain
_WAIT = -1


def is_crowded(question: Question) -> bool:
    flights, gaps = question.flights.values(), question.gaps()
    span = max(f.last for f in flights) - min(f.first for f in flights)
    plain = not question.orders and not question.own_rows and min(gaps) < max(gaps)
    return plain and len(flights) >= CROWDED_FLIGHTS and len(flights) * min(gaps) >= CROWDED_SHARE * span


class SlotNetwork:
    def __init__(self, question: Question, costed: bool) -> None:
        self._chains = chains = chains_of(question, costed)
        self._width, self._gap = len(chains), min(question.gaps())
        self._barred = [
            sum(
                1 << later * len(chains) + number
                for number, follower in enumerate(chains)
                for later in question.between(leader.stream, follower.stream)
                if later >= 0
            )
            for leader in chains
        ]
        self._left, self._own = cache(self._find_left), cache(self._find_own)
        self._arcs = np.zeros((4, 0), dtype=int)  # from a state, to a state, a flight or _WAIT, a step
        self._flights, self._costed = question.flights, costed

    def program(self, model: Draft) -> Program | None:
        """None if the partial schedules are too many."""
        none, done = (0,) * self._width, (tuple(len(chain.flights) for chain in self._chains), 0)
        states = [done, (none, self._left(none)[0])]
        numbers, arcs = {done: 0, states[1]: 1}, array("i")
        for number, state in model.polled(enumerate(states)):  # which grow meanwhile
            for following, flight, step in self._after(*state):
                if (reached := numbers.setdefault(following, len(states))) == len(states):
                    states.append(following)
                arcs.extend((number, reached, flight, step))
            if len(states) > MOST_STATES:
                return None
        self._arcs = np.array(arcs).reshape(-1, 4).T
        return self._flow(len(states))

    def _flow(self, states: int) -> Program:
        """A unit of it, from state 1 to state 0."""
        tails, heads, flights, steps = self._arcs
        ones, supply = np.ones(len(tails)), np.r_[-1.0, 1.0, np.zeros(states - 2)]
        terms = np.r_[ones, -ones], (np.r_[tails, heads], np.tile(np.arange(len(tails)), 2))
        charged = zip(flights.tolist(), steps.tolist(), strict=True)
        cost = np.array(
            [self._flights[n].cost(t) if self._costed and n != _WAIT else 0.0 for n, t in charged]
        )
        return Program(
            cost,
            0 * ones,
            ones,
            ones < 0,
            sparse.csr_array(terms, shape=(states, len(tails))),
            supply,
            supply,
        )

    def landings(self, values: Floats) -> dict[int, int]:
        """Any path along arcs with flow is a cheapest one."""
        onward = {tail: rest for tail, *rest in self._arcs[:, values > 1e-4].T.tolist()}
        found, state = {}, 1
        while state:
            state, flight, step = onward[state]
            found[flight] = step
        return {flight: step for flight, step in found.items() if flight != _WAIT}

    def _after(self, counts: Counts, possible: int) -> Iterator[tuple[State, int, int]]:
        """At the first step with a possible landing, one of those is made, or none."""
        if not possible:
            return
        width = self._width
        step = ((possible & -possible).bit_length() - 1) // width
        for number in bits(possible >> step * width & (1 << width) - 1):
            chain, landed = self._chains[number], counts[number]
            more = (*counts[:number], landed + 1, *counts[number + 1 :])
            left, in_time = self._left(more)
            rest = possible & left & ~(self._barred[number] << step * width)
            if all(rest & each for each in in_time):
                yield (more, rest), chain.numbers[landed], step
        rest = possible >> (step + 1) * width << (step + 1) * width
        if all(rest & each for each in self._left(counts)[1]):
            yield (counts, rest), _WAIT, step

    def _find_left(self, counts: Counts) -> tuple[int, list[int]]:
        """The landings open to the flights left, and sets of which each must still hold a possible one."""
        lasts = sorted(
            f.last for chain, n in zip(self._chains, counts, strict=True) for f in chain.flights[n:]
        )
        if not lasts:
            return 0, []
        latest = min(last - place * self._gap for place, last in enumerate(lasts))
        own = [self._own(number, landed) for number, landed in enumerate(counts)]
        return sum(every for every, _ in own), [
            (1 << max(latest + 1, 0) * self._width) - 1,
            *(n for _, n in own if n),
        ]

    def _find_own(self, number: int, landed: int) -> tuple[int, int]:
        """The landings open to the rest of a chain, and to its next flight."""
        masks = [
            sum(1 << t * self._width + number for t in bits(f.open))
            for f in self._chains[number].flights[landed:]
        ]
        return reduce(or_, masks, 0), masks[0] if masks else 0
