"""Kernel helpers: the tolls that a state's later columns can still pay. Only those come off its bound."""

from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.bits import ONE, WORD, highest_bit
from tmadsl.search.choices.records import Columns, Occupancy, Task
from tmadsl.search.control import reserve
from tmadsl.search.jit import Floats, Ints, Longs, helper, kernel


class Tolls(NamedTuple):
    """The first five go by toll, in order of `stop`."""

    amount: Floats
    first: Longs  # the words of the columns that would pay it
    stop: Longs
    payers: Longs  # [toll, word from its first]
    regret_from: Floats  # likewise: the least of its payers from that word on
    from_word: Longs  # by word: the first toll with a payer there or later
    from_here: Floats  # by toll: the sum of it and the later ones
    credit: Floats  # by column: scratch, for the tolls of which it is the last useful payer


@helper
def _is_paid(tolls: Tolls, toll: int, placed: Ints) -> bool:
    for column in placed:
        word = column // WORD - tolls.first[toll]
        if word < 0:
            return False
        if tolls.payers[toll, word] >> column % WORD & 1:
            return True
    return False


@helper
def credit_tolls(
    tolls: Tolls, placed: Ints, useful: Longs, first: int, last: int, stop: int, slack: float
) -> float:
    """Returns the sum of those with a useful payer from the word `last` on. Earlier payers get a `credit`.

    `useful` holds from `first` to `stop`. `placed` are the last columns placed, the latest first.
    """
    later = tolls.from_here[tolls.from_word[stop]]
    for toll in range(tolls.from_word[first], tolls.from_word[stop]):
        at, payers, regret_from = tolls.first[toll], tolls.payers[toll], tolls.regret_from[toll]
        if regret_from[max(first - at, 0)] >= slack or _is_paid(tolls, toll, placed):
            continue
        word, bits = max(at, last), 0
        while not bits and word < tolls.stop[toll] and regret_from[word - at] < slack:
            word, bits = word + 1, payers[word - at] & useful[word]
        if bits:
            later += tolls.amount[toll]
            continue
        word = min(tolls.stop[toll], last)
        while not bits and word > max(at, first):
            word, bits = word - 1, payers[word - 1 - at] & useful[word - 1]
        if bits:
            tolls.credit[word * WORD + highest_bit(bits)] += tolls.amount[toll]
    return float(later)


@kernel
def _list_payers(
    occupancy: Occupancy, passage: Ints, step: Longs, regret: Floats, number: Longs, tolls: Tolls
) -> None:
    """`number` has each toll's, by resource and step, or else -1. It leaves the least regret in each word."""
    for column in range(len(step)):
        for use in range(occupancy.begin[passage[column]], occupancy.begin[passage[column] + 1]):
            enters = step[column] - occupancy.to_go[use]
            for occupied in range(enters, enters + occupancy.steps[use]):
                toll = number[occupancy.resource[use], occupied]
                if toll >= 0:
                    tolls.first[toll] = tolls.first[toll] if tolls.stop[toll] else column // WORD
                    tolls.stop[toll], word = column // WORD + 1, column // WORD - tolls.first[toll]
                    tolls.payers[toll, word] |= ONE << column % WORD
                    tolls.regret_from[toll, word] = min(tolls.regret_from[toll, word], regret[column])


def tolls_of(task: Task, toll: Floats, columns: Columns, regret: Floats, width: int) -> Tolls:
    """A toll's payers conflict with each other, so they lie within the widest reach, of `width` words."""
    amount, number = toll[toll > 0], np.where(toll > 0, np.cumsum(toll > 0).reshape(toll.shape) - 1, -1)
    reserve(40 * len(amount) * width)
    first, stop = np.zeros((2, len(amount)), np.int64)
    payers, least = np.zeros((len(amount), width), np.int64), np.full((len(amount), width), np.inf)
    found = Tolls(amount, first, stop, payers, least, first, amount, np.zeros(len(regret)))
    _list_payers(task.occupancy, task.ways.passage[columns.way], columns.step, regret, number, found)
    least[:, ::-1] = np.minimum.accumulate(least[:, ::-1], axis=1)
    order = np.argsort(stop, kind="stable")
    return Tolls(
        *(amount[order], first[order], stop[order], payers[order], least[order]),
        from_word=np.searchsorted(stop[order], np.arange(len(regret) // WORD + 2), "right"),
        from_here=np.append(np.cumsum(amount[order][::-1])[::-1], 0.0),
        credit=found.credit,
    )
