"""M2's separation rows for one question: sets of landings of which any two conflict, at whichever node."""

from collections.abc import Iterator

import numpy as np

from tmadsl.decomposition.landing.chains import Chain
from tmadsl.decomposition.landing.question import Question, bits
from tmadsl.solvers.job import Indices

_BLOCK = 256  # landings whose conflicts are tabled at once


def cliques(
    question: Question, chains: list[Chain], chain_of: Indices, steps: Indices
) -> Iterator[list[int]]:
    """They cover every conflict. The possible landings are numbered in order of time."""
    neighbours = list(_neighbours(question, chains, chain_of, steps))
    uncovered = neighbours.copy()
    for number, chain in enumerate(chains):
        if len(chain.flights) == 1:  # it lands once, which needs no clique but can widen one
            own = sum(1 << landing for landing in np.flatnonzero(chain_of == number).tolist())
            for landing in bits(own):
                neighbours[landing] = (neighbours[landing] | own) & ~(1 << landing)
                uncovered[landing] &= ~own
    for first, candidates in enumerate(neighbours):
        while wanted := uncovered[first]:
            members, mask, left = [first], 1 << first, candidates
            while left:
                latest = (left & wanted or left).bit_length() - 1
                members.append(latest)
                mask |= 1 << latest
                left &= neighbours[latest]
            for member in members:
                uncovered[member] &= ~mask
            yield members


def _neighbours(question: Question, chains: list[Chain], chain_of: Indices, steps: Indices) -> Iterator[int]:
    streams, stream_of = np.unique([chain.stream for chain in chains], return_inverse=True)
    barred = [[list(question.between(one, other)) for other in streams.tolist()] for one in streams.tolist()]
    reach = 1 + max(max(each, default=0) for row in barred for each in row)
    table = np.zeros((len(streams), len(streams), 2 * reach + 1), dtype=bool)
    for one, other in np.ndindex(table.shape[:2]):
        table[one, other, [reach + difference for difference in barred[one][other]]] = True
    stream, alone = stream_of[chain_of], {chain.numbers[0]: number for number, chain in enumerate(chains)}
    for start in range(0, len(steps), _BLOCK):
        block = slice(start, start + _BLOCK)
        later = steps - steps[block, None]
        conflict = table[stream[block, None], stream, reach + later.clip(-reach, reach)]
        for first, second, gap in question.orders:
            for one, other, sign in ((first, second, 1), (second, first, -1)):
                pairs = np.ix_(chain_of[block] == alone[one], chain_of == alone[other])
                conflict[pairs] |= sign * later[pairs] < gap
        np.fill_diagonal(conflict[:, start:], False)
        for row in np.packbits(conflict, axis=1, bitorder="little"):
            yield int.from_bytes(row.tobytes(), "little")
