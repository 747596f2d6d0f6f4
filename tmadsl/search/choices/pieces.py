"""The conflicts of airspace/conflicts.py, for all passages at once: node by node and edge by edge."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tmadsl.airspace.conflicts import Passage
from tmadsl.airspace.crossings import crossings_of
from tmadsl.airspace.finals import finals_of
from tmadsl.airspace.proximity import exempt, may_be_near, near_delays, radius_of
from tmadsl.airspace.timing import ROUNDING_SLACK, Timing
from tmadsl.ir import Edge, Node
from tmadsl.search.choices.records import Pieces, begins_of, spread
from tmadsl.search.control import checkpoint, reserve
from tmadsl.search.jit import Floats, Longs

EDGES_AT_ONCE = 32  # against all others, under min_distance
Conflicts = tuple[Longs, Longs, Longs, Longs]  # a piece, another, and the least and most steps between them


class AtNode(NamedTuple):
    node: Node
    wake: str
    departs: bool
    flown: int  # steps since the entry, where a margin grows with them


class OnEdge(NamedTuple):
    edge: Edge
    steps: int
    final_to: Node | None


def departs(passage: Passage) -> bool:
    """A departure's passage is its runway alone."""
    return len(passage.route) == 1


def steps_apart(timing: Timing, leader: tuple[str, bool], follower: tuple[str, bool]) -> int:
    """At one node, without margins. Each is a wake category, and whether it departs."""
    tables = (
        (timing.separation, timing.departure_after_arrival),
        (timing.arrival_after_departure, timing.departure_after_departure),
    )
    return tables[leader[1]][follower[1]](leader[0], follower[0])


def pieces_of(timing: Timing, passages: Sequence[Passage]) -> Pieces:
    numbers: dict[AtNode | OnEdge, int] = {}
    visited, to_go = [], []
    for passage in passages:
        checkpoint()
        for piece, offset in _visits(timing, passage):
            visited.append(numbers.setdefault(piece, len(numbers)))
            to_go.append(passage.offsets[-1] - offset)
    nodes = {number: piece for piece, number in numbers.items() if isinstance(piece, AtNode)}
    edges = {number: piece for piece, number in numbers.items() if isinstance(piece, OnEdge)}
    found = [*_at_nodes(timing, nodes), *_on_edges(timing, edges), *_too_near(timing, edges)]
    conflicts = np.concatenate([np.array(each, np.int32) for each in found], axis=1)
    conflicts = conflicts[:, conflicts[2] <= conflicts[3]]
    one, other, least, most = np.ascontiguousarray(conflicts[:, np.argsort(conflicts[0], kind="stable")])
    return Pieces(
        begins_of([2 * len(passage.route) - 1 for passage in passages]),
        np.array(visited, np.int32),
        np.array(to_go, np.int32),
        begins_of(np.bincount(one, minlength=len(numbers))),
        *(other, least, most),
    )


def _visits(timing: Timing, passage: Passage) -> Iterator[tuple[AtNode | OnEdge, int]]:
    wake, route, offsets = passage
    for node, offset in zip(route, offsets, strict=True):
        yield AtNode(node, wake, departs(passage), offset if timing.rules.margin_share else 0), offset
    finals = finals_of(timing.problem, route) if timing.rules.min_distance_nm else [None] * (len(route) - 1)
    for edge, (enter, leave), final_to in zip(pairwise(route), pairwise(offsets), finals, strict=True):
        yield OnEdge(edge, leave - enter, final_to), enter


class _Places:
    """Pairs up pieces by where they are. They go by their place in the list."""

    def __init__(self, places: Sequence[Any]) -> None:
        self.number = {place: number for number, place in enumerate(dict.fromkeys(places))}
        of_piece = np.array([self.number[place] for place in places], np.int64)
        self._pieces, self._counts = np.argsort(of_piece, kind="stable"), np.bincount(of_piece)
        self._begins = begins_of(self._counts)

    def pairs(self, links: Sequence[tuple[Any, Any]]) -> tuple[Longs, Longs, Longs]:
        """Each piece at a link's first place with each at its second, and the link."""
        known = [
            (link, self.number[one], self.number[other])
            for link, (one, other) in enumerate(links)
            if one in self.number and other in self.number
        ]
        link, one, other = np.array(known, np.int64).reshape(-1, 3).T
        sizes = self._counts[one] * self._counts[other]
        reserve(128 * int(sizes.sum()))
        group, place = spread(sizes)
        row, column = np.divmod(place, self._counts[other][group])
        first, second = self._begins[one][group] + row, self._begins[other][group] + column
        return self._pieces[first], self._pieces[second], link[group]


def _up(steps: Floats) -> Longs:
    return np.ceil(steps - ROUNDING_SLACK).astype(np.int64)


def _at_nodes(timing: Timing, pieces: dict[int, AtNode]) -> Iterator[Conflicts]:
    number, places = np.array(list(pieces)), _Places([piece.node for piece in pieces.values()])
    classes = list(dict.fromkeys((piece.wake, piece.departs) for piece in pieces.values()))
    apart = np.array([[steps_apart(timing, leader, follower) for follower in classes] for leader in classes])
    of_class = np.array([classes.index((piece.wake, piece.departs)) for piece in pieces.values()])
    arrives = np.array([not piece.departs for piece in pieces.values()])
    error = arrives * np.array([timing.own_margin(piece.flown * timing.step) for piece in pieces.values()])

    i, j, _ = places.pairs([(node, node) for node in places.number])
    margin = _up((error[i] + error[j]) / timing.step)
    ahead, behind = apart[of_class[i], of_class[j]] + margin, apart[of_class[j], of_class[i]] + margin
    yield number[i], number[j], 1 - behind, ahead - 1

    i, j, link = places.pairs(list(timing.rules.node_gaps))
    gap = _up(np.array(list(timing.rules.node_gaps.values())) / timing.step)[link] * (arrives[i] & arrives[j])
    yield number[i], number[j], 1 - gap, gap - 1


def _on_edges(timing: Timing, pieces: dict[int, OnEdge]) -> Iterator[Conflicts]:
    options, places = timing.problem.options, _Places([piece.edge for piece in pieces.values()])
    number, steps = np.array([(n, piece.steps) for n, piece in pieces.items()], np.int64).reshape(-1, 2).T
    if not options.overtaking:
        i, j, _ = places.pairs([(edge, edge) for edge in places.number])
        slower = steps[i] - steps[j]
        yield number[i], number[j], np.minimum(slower, 0) + 1, np.maximum(slower, 0) - 1
    if options.per_flight:  # no tree has edges that are opposed or cross
        crossing = crossings_of(timing.problem.airspace, options)
        i, j, _ = places.pairs([(e, other) for e in places.number for other in (e[::-1], *crossing(e))])
        yield number[i], number[j], -steps[j], steps[i]


def _too_near(timing: Timing, pieces: dict[int, OnEdge]) -> Iterator[Conflicts]:
    if not timing.rules.min_distance_nm:
        return
    number, radius = np.array(list(pieces)), radius_of(timing)
    edges = np.array([piece.edge for piece in pieces.values()], float)
    steps, finals = np.array([p.steps for p in pieces.values()]), [p.final_to for p in pieces.values()]
    for start in range(0, len(pieces), EDGES_AT_ONCE):
        reserve(1024 * EDGES_AT_ONCE * len(pieces))
        some = slice(start, start + EDGES_AT_ONCE)
        i, j = np.nonzero(may_be_near(edges[some], edges, radius) & ~exempt(finals[some], finals))
        least, most = near_delays(edges[some][i], steps[some][i], edges[j], steps[j], radius)
        near = least <= most
        yield number[some][i[near]], number[j[near]], _up(least[near]), -_up(-most[near])
