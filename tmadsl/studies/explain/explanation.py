"""The answer, for a program and for a person."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from tmadsl.ir import Flight, Location, ScheduledFlight, Spec
from tmadsl.ir.text import clock, counted, duration, printable
from tmadsl.studies.explain.findings import Conflict, Remedy

Json = dict[str, Any]
_KEYS = {"window": "min_window_s", "max_tree_changes": "min_tree_changes", "max_edges": "min_max_edges"}


@dataclass(frozen=True)
class Explanation:
    spec: Spec
    status: Literal["feasible", "infeasible", "unknown"]
    index: int | None = None  # of the first period without a plan
    conflict: Conflict = field(default_factory=Conflict)
    remedies: tuple[Remedy, ...] = ()

    def to_json(self) -> Json:
        conflict = self.conflict
        least = {_KEYS[remedy.option]: remedy.works for remedy in self.remedies if remedy.decided}
        undecided = {
            _KEYS[r.option]: {"fails": r.fails, "works": r.works} for r in self.remedies if not r.decided
        }
        return {
            "status": self.status,
            "period": None if self.index is None else self.index + 1,
            **{key: least.get(key) for key in _KEYS.values()},
            "undecided": undecided,
            "conflict": [flight.id for flight in conflict.flights],
            "carried_over": [flight.id for flight in conflict.carried],
            "conflict_is_minimal": conflict.minimal if self.status == "infeasible" else None,
            "flights": [_flight_json(flight) for flight in conflict.flights],
            "causes": [
                {
                    "kind": cause.kind,
                    "name": cause.name,
                    "message": cause.message,
                    **_place_json(cause.location),
                }
                for cause in conflict.causes
            ],
        }

    def lines(self) -> list[str]:
        if self.status == "feasible":
            return [
                "This spec has a plan, so there is nothing to explain. `tmadsl solve` finds the best one."
            ]
        if self.status == "unknown":
            return [f"{self._subject()} is undecided: a limit was reached with no plan and no proof."]
        lines = [
            f"{self._subject()} has no plan.",
            "",
            *_conflict_lines(self.conflict),
            "",
            *self._remedy_lines(),
        ]
        return [printable(line) for line in lines]

    def _subject(self) -> str:
        index = self.index or 0
        period = self.spec.periods[index]
        if period.start is None or period.end is None:
            return "This spec"
        return (
            f"Period {index + 1} of {len(self.spec.periods)}, {clock(period.start)} to {clock(period.end)},"
        )

    def _remedy_lines(self) -> Iterator[str]:
        where = " in this period" if len(self.spec.periods) > 1 else ""
        yield f"The least change of one option{where} that gives a plan:"
        yield from _aligned([(remedy.option, _outcome(remedy)) for remedy in self.remedies])


def _outcome(remedy: Remedy) -> str:
    spell = duration if remedy.option == "window" else str
    if remedy.decided:
        return "no value helps" if remedy.works is None else spell(remedy.works)
    if remedy.out_of_reach:
        return f"none up to {remedy.fails}; give --time-limit to try more"
    known = [] if remedy.fails is None else [f"{spell(remedy.fails)} is too little"]
    known += [] if remedy.works is None else [f"{spell(remedy.works)} is enough"]
    return "; ".join(["undecided within the limit", *known])


def _conflict_lines(conflict: Conflict) -> Iterator[str]:
    if conflict.flights:
        yield _headline(conflict)
        yield from _aligned([*map(_flight_row, conflict.flights), *map(_carried_row, conflict.carried)])
    if conflict.causes:
        yield from ("", "Why:") if conflict.flights else ("No tree exists, whatever the flights:",)
        yield from (
            f"  {c.message}" + (f" ({_place(c.location)})" if c.location else "") for c in conflict.causes
        )
    if not conflict.minimal:
        yield "A limit stopped the search for a smaller conflict, so some of these may play no part."


def _headline(conflict: Conflict) -> str:
    count = len(conflict.flights) + len(conflict.carried)
    if count == 1:
        return "This flight has no plan even alone:"
    rest = " Without any one of them, the others can:" if conflict.minimal else ""
    return f"These {counted(count, 'flight')} cannot all be planned together.{rest}"


def _flight_row(flight: Flight) -> tuple[str, ...]:
    sides = (("from", flight.earliest), ("until", flight.latest))
    own_window = "".join(f" {word} {clock(time)}" for word, time in sides if time is not None)
    when = f"planned {clock(flight.time)}" + (f", free{own_window}" if own_window else "")
    return flight.id, flight.entry, flight.wake, when, _place(flight.location) if flight.location else ""


def _carried_row(flight: ScheduledFlight) -> tuple[str, ...]:
    when = f"flies {clock(flight.times[0])} to {clock(flight.times[-1])}"
    return flight.id, flight.entry, flight.wake, when, "carried over"


def _aligned(rows: Sequence[tuple[str, ...]]) -> Iterator[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _place(location: Location) -> str:
    return f"{location.file}:{location.line}"


def _flight_json(flight: Flight) -> Json:
    described = {"id": flight.id, "entry": flight.entry, "wake": flight.wake, "time": flight.time}
    return described | _place_json(flight.location)


def _place_json(location: Location | None) -> Json:
    return {"file": location and location.file, "line": location and location.line}
