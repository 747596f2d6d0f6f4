"""Kernel helpers: the movements that a state has yet to place, their columns, and their least regrets."""

from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.bits import ONE, WORD, lowest_bit
from tmadsl.search.choices.records import begins_of
from tmadsl.search.jit import Floats, Ints, Longs, helper


class Spans(NamedTuple):
    """The words from each movement's first column to its last. Movements are in order of `first`."""

    first: Longs
    stop: Longs
    at: Longs  # added to a word, this gives its place in the next three
    members: Longs
    regret_in: Floats  # the least of its columns in this word
    regret_from: Floats  # the least from this word on


class Unplaced(NamedTuple):
    """For the set of movements in hand."""

    spans: Spans
    placed: Longs  # as bits, with one to spare
    columns: Longs  # by word: those of the other movements
    known: Longs  # the first word for which that holds, and the stop
    regret: Floats  # by movement: scratch


@helper
def next_unplaced(unplaced: Unplaced, movement: int) -> int:
    """From this one on. Past the last, it is their number."""
    word = movement // WORD
    bits = ~unplaced.placed[word] & -ONE << movement % WORD
    while not bits:
        word += 1
        bits = ~unplaced.placed[word]
    return int(word * WORD + lowest_bit(bits))


@helper
def take_set(unplaced: Unplaced, placed: Longs, movement: int) -> bool:
    """Takes in hand this set and one more movement, or none for -1. Returns whether that is a change."""
    changed = False
    for word in range(len(placed)):
        bits = placed[word] | ONE * (movement // WORD == word) << movement % WORD
        changed |= bits != unplaced.placed[word]
        unplaced.placed[word] = bits
    if changed:
        unplaced.known[0] = unplaced.known[1] = 0
    return changed


@helper
def find_columns(unplaced: Unplaced, first: int, stop: int) -> None:
    """Makes `unplaced.columns` hold for these words."""
    spans, known = unplaced.spans, unplaced.known
    if not known[0] <= first <= known[1]:
        known[0] = known[1] = first
    if stop <= known[1]:
        return
    start, known[1] = known[1], stop
    for word in range(start, stop):
        unplaced.columns[word] = 0
    movement = next_unplaced(unplaced, 0)
    while movement < len(spans.first) and spans.first[movement] < stop:
        begin = max(start, spans.first[movement])
        words = unplaced.columns[begin : min(stop, spans.stop[movement])]
        members = spans.members[spans.at[movement] + begin :]
        for word in range(len(words)):
            words[word] |= members[word]
        movement = next_unplaced(unplaced, movement + 1)


@helper
def sum_regrets(
    unplaced: Unplaced, regret: Floats, useful: Longs, first: int, stop: int, most: float
) -> float:
    """Sets and sums each one's least regret from the first word on, but no more than `most` of it.

    Before the word `stop`, only useful columns count.
    """
    spans, total, movement = unplaced.spans, 0.0, next_unplaced(unplaced, 0)
    while movement < len(spans.first) and spans.first[movement] < stop:
        at, least = spans.at[movement], most
        if stop < spans.stop[movement]:
            least = min(most, spans.regret_from[at + stop])
        for word in range(max(first, spans.first[movement]), min(stop, spans.stop[movement])):
            if spans.regret_from[at + word] >= least:
                break
            bits = useful[word] & spans.members[at + word] if spans.regret_in[at + word] < least else 0
            while bits:
                bit = lowest_bit(bits)
                least, bits = min(least, regret[word * WORD + bit]), bits ^ ONE << bit
        unplaced.regret[movement] = least
        total += least
        movement = next_unplaced(unplaced, movement + 1)
    return total


def unplaced_of(movement: Ints, regret: Floats, movements: int) -> Unplaced:
    """From each column's movement and regret."""
    word, bit = np.divmod(np.arange(len(movement)), WORD)
    first, stop = np.full(movements, len(movement)), np.zeros(movements, np.int64)
    np.minimum.at(first, movement, word)
    np.maximum.at(stop, movement, word + 1)
    begins = begins_of(stop - first)
    at = begins[:-1] - first
    members, least = np.zeros(begins[-1], np.int64), np.full(begins[-1], np.inf)
    np.add.at(members, at[movement] + word, 1 << bit)
    np.minimum.at(least, at[movement] + word, regret)
    onward = [np.minimum.accumulate(own[::-1])[::-1] for own in np.split(least, begins[1:-1])]
    return Unplaced(
        Spans(first, stop, at, members, least, np.concatenate(onward)),
        placed=np.zeros(movements // WORD + 1, np.int64),
        columns=np.zeros(word[-1] + 1, np.int64),
        known=np.zeros(2, np.int64),
        regret=np.zeros(movements),
    )
