"""The rules for pairs of flights, within periods and across them.

Passages are sorted by time at each place, so only flights near in time are ever compared.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from tmadsl.ir import Edge, Node, Options, ScheduledFlight, Separation
from tmadsl.ir.text import clock, counted, duration
from tmadsl.verifier.moves import are_neighbours, midpoint
from tmadsl.verifier.rounding import up
from tmadsl.verifier.violation import Violation

PREVIOUS = 0  # the period of the previous plan's flights


class _Passage(NamedTuple):
    """Of an edge, or of a node as an edge that takes no time."""

    start: int
    end: int
    edge: Edge
    period: int
    flight: ScheduledFlight


class Encounters:
    def __init__(self, separation: Separation, options: Mapping[int, Options]) -> None:
        self._separation, self._options = separation, options
        self._at_node: dict[Node, list[_Passage]] = defaultdict(list)
        self._at_midpoint: dict[Node, list[_Passage]] = defaultdict(list)

    def add(self, period: int, flights: Iterable[ScheduledFlight]) -> None:
        """Skips what cannot be placed in time or has no separation; other rules report that."""
        for flight in flights:
            if len(flight.times) != len(flight.route) or flight.wake not in self._separation.wakes:
                continue
            for node, time in zip(flight.route, flight.times, strict=True):
                self._at_node[node].append(_Passage(time, time, (node, node), period, flight))
            for edge, (start, end) in zip(pairwise(flight.route), pairwise(flight.times), strict=True):
                if are_neighbours(*edge):
                    self._at_midpoint[midpoint(edge)].append(_Passage(start, end, edge, period, flight))

    def violations(self) -> Iterator[Violation]:
        """One for each pair and rule, told at the first place where the rule is broken."""
        found = defaultdict(list)
        for rule, first, second, message in (*self._too_close(), *self._on_edges()):
            earlier, later = sorted((passage.period, passage.flight.id) for passage in (first, second))
            found[rule, earlier, later].append((first.start, message))
        for (rule, (_, one), (period, other)), places in found.items():
            more = f"; likewise at {counted(len(places) - 1, 'more place')}" if places[1:] else ""
            yield Violation(rule, min(places)[1] + more, (one, other), period)

    def _too_close(self) -> Iterator[tuple[str, _Passage, _Passage, str]]:
        longest = max((gap for row in self._separation.seconds for gap in row), default=0)
        reach = longest + max((options.time_step for options in self._options.values()), default=0)
        for first, second, options in self._pairs(self._at_node, reach):
            written = self._separation.between(first.flight.wake, second.flight.wake)
            needed, gap = max(options.time_step, up(written, options.time_step)), second.start - first.start
            if gap < needed:
                who = f"{_name(second, first)} is {duration(gap)} behind {_name(first, second)}"
                where = f"at {second.edge[0]} at {clock(second.start)}"
                rule = f"{second.flight.wake} behind {first.flight.wake} needs {duration(needed)}"
                yield "separation", first, second, f"{who} {where}, but {rule}"

    def _on_edges(self) -> Iterator[tuple[str, _Passage, _Passage, str]]:
        for first, second, options in self._pairs(self._at_midpoint, 0):
            if first.edge != second.edge:
                rule, verb = "opposing", "flies against" if first.edge == second.edge[::-1] else "crosses"
            elif not options.overtaking and first.start < second.start and second.end < first.end:
                rule, verb = "overtaking", "overtakes"
            else:
                continue
            place = f"from {second.edge[0]} at {clock(second.start)} to {second.edge[1]}"
            yield (
                rule,
                first,
                second,
                f"{_name(second, first)} {verb} {_name(first, second)} on its way {place}",
            )

    def _pairs(
        self, places: Mapping[Node, list[_Passage]], reach: float
    ) -> Iterator[tuple[_Passage, _Passage, Options]]:
        """Those at most `reach` apart that must heed each other, with the options of the later period."""
        for passages in places.values():
            recent: list[_Passage] = []
            for second in sorted(passages, key=lambda passage: passage.start):
                recent = [first for first in recent if second.start <= first.end + reach]
                for first in recent:
                    options = self._options.get(max(first.period, second.period))
                    same_period = first.period == second.period
                    if options and (
                        first.flight.id != second.flight.id if same_period else options.carry_over
                    ):
                        yield first, second, options
                recent.append(second)


def _name(passage: _Passage, other: _Passage) -> str:
    if passage.period >= other.period:
        return passage.flight.id
    origin = "the previous plan" if passage.period == PREVIOUS else f"period {passage.period}"
    return f"{passage.flight.id} of {origin}"
