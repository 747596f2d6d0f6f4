"""Kernel helpers: a state is dominated by a *rival* of the same movements that is as cheap, and as free."""

from typing import NamedTuple

import numpy as np

from tmadsl.search.jit import Longs, Records, helper, record

MOST_RIVALS, MOST_WORDS = 1 << 16, 1 << 22  # past these, states are no longer remembered
SAME_COST = 1 + 1e-12  # sums in another order round otherwise

RIVAL = record(cost=np.float64, first=np.int32, stop=np.int32, at=np.int64)
TALLY = record(rivals=np.int64, words=np.int64, stop=np.int64)


class Rivals(NamedTuple):
    """A rival has closed all before its `first` word, none from its `stop`, and else `closed[at + word]`."""

    each: Records
    closed: Longs
    tally: Records  # one record, whose `stop` is the furthest


def no_rivals() -> Rivals:
    return Rivals(np.empty(MOST_RIVALS, RIVAL), np.empty(MOST_WORDS, np.int64), np.zeros(1, TALLY))


@helper
def forget(rivals: Rivals) -> None:
    tally = rivals.tally[0]
    tally.rivals = tally.words = tally.stop = 0


@helper
def is_dominated(rivals: Rivals, cost: float, useful: Longs, first: int) -> bool:
    """The useful columns begin in the first word, and are known as far as any rival's stop."""
    for place in range(rivals.tally[0].rivals - 1, -1, -1):
        rival = rivals.each[place]
        if rival.cost <= cost * SAME_COST and rival.first <= first:
            own, closed, word = useful[first : rival.stop], rivals.closed[rival.at + first :], 0
            while word < len(own) and not own[np.uint64(word)] & closed[np.uint64(word)]:
                word += 1
            if word == len(own):
                return True
    return False


@helper
def remember(rivals: Rivals, cost: float, closed: Longs, first: int, stop: int) -> None:
    tally = rivals.tally[0]
    if tally.rivals < len(rivals.each) and tally.words + stop - first <= len(rivals.closed):
        rival = rivals.each[tally.rivals]
        rival.cost, rival.first, rival.stop, rival.at = cost, first, stop, tally.words - first
        for word in range(first, stop):
            rivals.closed[rival.at + word] = closed[word]
        tally.rivals += 1
        tally.words += stop - first
        tally.stop = max(tally.stop, stop)
