"""The rules for pairs of flights and departures, within periods and across them.

Passages are sorted by time at each place, so only flights near in time are ever compared.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from tmadsl.ir import Edge, Node, Options, Problem
from tmadsl.ir.text import clock, counted, duration
from tmadsl.verifier.ground import ground_of
from tmadsl.verifier.movements import Flown, RequiredGaps
from tmadsl.verifier.moves import crossing_pairs
from tmadsl.verifier.rounding import up
from tmadsl.verifier.violation import Violation

PREVIOUS = 0  # the period of the previous plan's flights


class _Passage(NamedTuple):
    """Of an edge, or of a node as an edge that takes no time."""

    start: int
    end: int
    edge: Edge
    period: int
    flight: Flown


_Fault = tuple[str, _Passage, _Passage, str]  # the rule, the pair in order of time, and the message


class Encounters:
    def __init__(self, problem: Problem, options: Mapping[int, Options]) -> None:
        self._gaps, self._options = RequiredGaps(problem.separation), options
        self._ground, self._label = ground_of(problem.airspace), problem.airspace.label
        self._at_node: dict[Node, list[_Passage]] = defaultdict(list)
        self._on_edge: dict[Edge, list[_Passage]] = defaultdict(list)  # in either direction

    def add(self, period: int, movements: Iterable[Flown]) -> None:
        for flight in movements:
            for node, time in zip(flight.route, flight.times, strict=True):
                self._at_node[node].append(_Passage(time, time, (node, node), period, flight))
            for (a, b), (start, end) in zip(pairwise(flight.route), pairwise(flight.times), strict=True):
                self._on_edge[(a, b) if a < b else (b, a)].append(
                    _Passage(start, end, (a, b), period, flight)
                )

    def violations(self) -> Iterator[Violation]:
        """One for each pair and rule, told at the first place where the rule is broken."""
        edges = {edge: on for edge, on in self._on_edge.items() if self._ground.could_link(*edge)}
        for passages in (*self._at_node.values(), *edges.values()):
            passages.sort(key=_start)
        found = defaultdict(list)
        for rule, first, second, message in (*self._too_close(), *self._on_one(edges), *self._across(edges)):
            earlier, later = sorted((p.period, p.flight.id, p.flight.departs) for p in (first, second))
            found[rule, earlier, later].append((first.start, message))
        for (rule, (_, one, _), (period, other, _)), places in found.items():
            more = f"; likewise at {counted(len(places) - 1, 'more place')}" if places[1:] else ""
            yield Violation(rule, min(places)[1] + more, (one, other), period)

    def _too_close(self) -> Iterator[_Fault]:
        reach = self._gaps.longest + max((options.time_step for options in self._options.values()), default=0)
        for first, second, options in self._pairs(self._at_node.values(), reach):
            written = self._gaps.between(first.flight.kind, second.flight.kind)
            needed, gap = max(options.time_step, up(written, options.time_step)), second.start - first.start
            if gap < needed:
                who = f"{_name(second, first)} is {duration(gap)} behind {_name(first, second)}"
                where = f"at {self._label(second.edge[0])} at {clock(second.start)}"
                rule = f"{second.flight.wake} behind {first.flight.wake} needs {duration(needed)}"
                yield "separation", first, second, f"{who} {where}, but {rule}"

    def _on_one(self, edges: Mapping[Edge, list[_Passage]]) -> Iterator[_Fault]:
        for first, second, options in self._pairs(edges.values(), 0):
            if first.edge != second.edge:
                yield self._on_its_way("opposing", "flies against", first, second)
            elif not options.overtaking and first.start < second.start and second.end < first.end:
                yield self._on_its_way("overtaking", "overtakes", first, second)

    def _across(self, edges: Mapping[Edge, list[_Passage]]) -> Iterator[_Fault]:
        if self._ground.airspace.is_network and all(each.crossings for each in self._options.values()):
            return
        for one, other in crossing_pairs(edges):
            # Each pair is found from the one that starts first, and a tie from `one`.
            for firsts, seconds, bisect in ((one, other, bisect_left), (other, one, bisect_right)):
                later = edges[seconds]
                for first in edges[firsts]:
                    start = bisect(later, first.start, key=_start)
                    for second in later[start : bisect_right(later, first.end, key=_start)]:
                        if self._between(first, second):
                            yield self._on_its_way("opposing", "crosses", first, second)

    def _on_its_way(self, rule: str, verb: str, first: _Passage, second: _Passage) -> _Fault:
        tail, head = map(self._label, second.edge)
        who = f"{_name(second, first)} {verb} {_name(first, second)}"
        return rule, first, second, f"{who} on its way from {tail} at {clock(second.start)} to {head}"

    def _pairs(
        self, places: Iterable[list[_Passage]], reach: float
    ) -> Iterator[tuple[_Passage, _Passage, Options]]:
        """Those at most `reach` apart that must heed each other."""
        for passages in places:
            recent: list[_Passage] = []
            for second in passages:
                recent = [first for first in recent if second.start <= first.end + reach]
                for first in recent:
                    if options := self._between(first, second):
                        yield first, second, options
                recent.append(second)

    def _between(self, first: _Passage, second: _Passage) -> Options | None:
        """The options of the later period, if the two must heed each other."""
        options = self._options.get(max(first.period, second.period))
        if first.period == second.period:
            return options if first.flight.name != second.flight.name else None
        return options if options and options.carry_over else None


def _start(passage: _Passage) -> int:
    return passage.start


def _name(passage: _Passage, other: _Passage) -> str:
    if passage.period >= other.period:
        return passage.flight.name
    origin = "the previous plan" if passage.period == PREVIOUS else f"period {passage.period}"
    return f"{passage.flight.name} of {origin}"
