"""A second relaxation of one runway's landings, which sees what it costs to change between kinds of flight.

The slots' LP can mix half a stream of fast flights with half a stream of slow ones, and never pay for a slow
one behind a fast one. Here a unit of flow runs from landing to landing, and has to visit each kind in time.
"""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from tmadsl.decomposition.landing.chains import Chain, chains_of
from tmadsl.decomposition.landing.question import Question, bits
from tmadsl.decomposition.pieces import Sheet
from tmadsl.solvers import Program
from tmadsl.solvers.job import Indices

MOST_CHAINS = 4  # more would seldom refute more, at many times the cost
MOST_ARCS = 20_000  # past them the LP takes longer than it saves
_NONE = -1  # the chain before the first landing and after the last


def sequence(question: Question) -> Program | None:
    """It is feasible if the question is. None where it could tell nothing new, or would be too large.

    Only the gaps between successive landings are kept, so each flight may as well land as soon as it can.
    """
    chains = chains_of(Question(question.flights, question.barred), costed=False)
    gaps = np.array([[question.gap(one.stream, other.stream) for other in chains] for one in chains])
    while len(chains) > MOST_CHAINS:
        chains, gaps = _merged(chains, gaps)
    if gaps.min() == gaps.max() or not gaps.min():
        return None
    found = [arc for arc, _ in zip(_arcs(chains, gaps), range(MOST_ARCS + 1), strict=False)]
    if len(found) > MOST_ARCS:
        return None
    leader, left, follower, reached = np.array(found, dtype=int).reshape(-1, 4).T
    sheet = Sheet()
    arcs = sheet.variables(len(found))
    ends = np.r_[left * (len(chains) + 1) + leader, reached * (len(chains) + 1) + follower]
    inner = np.r_[leader, follower] != _NONE
    nodes, node_of = np.unique(ends[inner], return_inverse=True)
    terms = np.repeat([1.0, -1.0], len(arcs))[inner], (node_of, np.r_[arcs, arcs][inner])
    sheet.rows(sparse.csr_array(terms, shape=(len(nodes), len(arcs))), arcs, 0, 0)
    sheet.row(arcs[leader == _NONE].tolist(), least=1, most=1)
    for number, chain in enumerate(chains):
        _count(sheet, chain, arcs[leader == number], left[leader == number])
    for kind in _kinds(gaps):
        from_kind, to_kind = np.isin(leader, kind), np.isin(follower, kind)
        for first, last in _innermost(_turns(chains, kind, int(gaps.min()))):
            # A flight of the kind lands within these steps, so some landing is the last such.
            leaving = from_kind & (first <= left) & (left <= last) & ~(to_kind & (reached <= last))
            sheet.row(arcs[leaving].tolist(), least=1)
    return sheet.program()


def _merged(chains: list[Chain], gaps: Indices) -> tuple[list[Chain], Indices]:
    """Takes the two most alike as one, with the lesser of their gaps."""
    sizes = np.array([len(chain.flights) for chain in chains])
    lost = sum((side[:, None] - side).clip(min=0) @ sizes for side in (gaps, gaps.T)) * sizes[:, None]
    lost = np.where(np.eye(len(chains), dtype=bool), np.inf, lost + lost.T)
    one, other = sorted(map(int, np.unravel_index(lost.argmin(), lost.shape)))
    a, b = chains[one], chains[other]
    both = Chain(a.numbers + b.numbers, a.flights + b.flights, a.open | b.open)
    gaps = gaps.copy()
    gaps[one] = gaps[[one, other]].min(axis=0)
    gaps[:, one] = gaps[:, [one, other]].min(axis=1)
    kept = [number for number in range(len(chains)) if number != other]
    return [both if number == one else chains[number] for number in kept], gaps[np.ix_(kept, kept)]


def _arcs(chains: list[Chain], gaps: Indices) -> Iterator[tuple[int, int, int, int]]:
    """From one landing to the next, which comes as soon as the gap allows, or as a flight's times open."""
    flights, least, all_gaps = [f for chain in chains for f in chain.flights], int(gaps.min()), gaps.tolist()
    firsts, lasts = sorted(f.first for f in flights), sorted(f.last for f in flights)
    openings = [sorted({t for f in chain.flights for t in bits(f.open & ~(f.open << 1))}) for chain in chains]
    before = {t: bisect_left(firsts, t + 1) for chain in chains for t in bits(chain.open)}
    before = {t: _most_by(firsts[:n], t, least) for t, n in before.items()}
    after = {t: _most_by([-last for last in reversed(lasts) if last >= t], -t, least) for t in before}
    for follower, own in enumerate(openings):
        yield from ((_NONE, 0, follower, t) for t in own if after[t] == len(flights))
    for leader, chain in enumerate(chains):
        for left in bits(chain.open):
            if before[left] == len(flights):
                yield leader, left, _NONE, 0
            deadline = min((f.last for f in flights if f.first > left), default=lasts[-1])
            for follower, own in enumerate(openings):
                soonest = left + all_gaps[leader][follower]
                times = [soonest] * (chains[follower].open >> soonest & 1) + own[
                    bisect_left(own, soonest + 1) :
                ]
                for t in times if follower != leader or chain.flights[1:] else ():
                    if t > deadline or before[left] + after[t] < len(flights):
                        break
                    yield leader, left, follower, t


def _most_by(firsts: list[int], step: int, gap: int) -> int:
    """How many flights, which can first land at these sorted steps, can have landed by this one."""
    landed, free = 0, firsts[0]
    for first in firsts:
        if (free := max(free, first)) > step:
            break
        landed, free = landed + 1, free + gap
    return landed


def _count(sheet: Sheet, chain: Chain, arcs: Indices, steps: Indices) -> None:
    """As for the slots, with a running total that keeps the rows short."""
    marks = sorted({f.first - 1 for f in chain.flights} | {f.last for f in chain.flights})
    totals = sheet.variables(
        len(marks),
        lower=[sum(f.last <= mark for f in chain.flights) for mark in marks],
        upper=[sum(f.first <= mark for f in chain.flights) for mark in marks],
    ).tolist()
    for index in range(1, len(marks)):
        since = arcs[(marks[index - 1] < steps) & (steps <= marks[index])].tolist()
        sheet.row([totals[index - 1], *since], [totals[index]], least=0, most=0)


def _kinds(gaps: Indices) -> list[tuple[int, ...]]:
    """Sets of chains that it takes extra time to leave, or to enter."""
    extra = gaps - gaps.min()
    near = (side <= most for most in (0, 1) for side in (extra, extra.T, extra + extra.T))
    kinds = {tuple(np.flatnonzero(row).tolist()) for table in near for row in table}
    return sorted(kind for kind in kinds if 0 < len(kind) < len(gaps))


def _turns(chains: list[Chain], kind: tuple[int, ...], gap: int) -> set[tuple[int, int]]:
    """The steps within which the kind's first landing lies, its second, and so on."""
    own, others = (
        [(f.first, f.last) for n, chain in enumerate(chains) if (n in kind) == inside for f in chain.flights]
        for inside in (True, False)
    )
    mirrored = [[(-last, -first) for first, last in spans] for spans in (own, others)]
    lasts = [-step for step in reversed(_soonest(mirrored[0], mirrored[1], gap))]
    return set(zip(_soonest(own, others, gap), lasts, strict=True))


def _soonest(own: list[tuple[int, int]], others: list[tuple[int, int]], gap: int) -> list[int]:
    """Before each landing come the kind's earlier ones, and all other flights that cannot come after it."""
    firsts, found = sorted(first for first, _ in own), list[int]()
    for landed, step in enumerate(firsts):
        while True:
            free = min(first for first, _ in own + others)
            for first in sorted(firsts[:landed] + [first for first, last in others if last < step + gap]):
                free = max(free, first) + gap
            if free <= step:
                break
            step = free
        found.append(step)
    return found


def _innermost(spans: set[tuple[int, int]]) -> list[tuple[int, int]]:
    return sorted(a for a in spans if not any(a != b and a[0] <= b[0] and b[1] <= a[1] for b in spans))
