"""An airport's runways, STARs and approaches from its ARINC 424 records."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from tmadsl.inputs.airports.bearings import bearing_and_nm, degrees_apart
from tmadsl.inputs.procedures.arinc_file import ArincFile, Record
from tmadsl.inputs.procedures.records import (
    Procedure,
    Published,
    PublishedRunway,
    PublishedWaypoint,
    append,
    within_limit,
)
from tmadsl.ir import LatLon, SpecError

_PARTS = {"1": 0, "4": 0, "7": 0, "F": 0, "2": 1, "5": 1, "8": 1, "M": 1, "3": 2, "6": 2, "9": 2, "S": 2}
_ARCS = ("RF", "AF")
_TO_A_FIX = ("IF", "TF", "CF", "DF", *_ARCS)
_VECTORS = ("FM", "VM")
_AT_THE_AIRPORT = ("PA", "PG")  # sections: its reference point, and its runways
_REVERSALS = ("PI", "HF")
_MOST_OFF_BEARING_DEG = 25  # between the line to the far end and the stated bearing, which may be stale
_RUNWAY = re.compile(r"RW(\d\d[A-Z]?)")

Transitions = dict[tuple[str, str], list[Record]]  # by route type and name


def read_arinc(text: str, file_name: str, wanted: str) -> Published:
    file = ArincFile(text, file_name)
    return _Airport(file, file.airport_code(wanted), file_name).published()


class _Airport:
    def __init__(self, file: ArincFile, code: str, file_name: str) -> None:
        self._file, self._code = file, code
        reference = next(file.records(code, "A"), None)
        ends = [record for record in file.records(code, "G") if _RUNWAY.fullmatch(record.field(14, 18))]
        if reference is None or not ends:
            lacking = "reference record" if reference is None else "runway"
            count = sum(1 for _ in file.records(code, "E"))
            hint = f"it has {count:,} records of its STARs. The file is cut short, or lacks this airport"
            raise SpecError.of(f'"{file_name}" has no {lacking} of {code}', hint=hint)
        self._reference = reference
        variation = (reference.number("magnetic variation", 53, 56) or 0) / 10
        self._variation = {"E": variation, "W": -variation}.get(reference.field(52, 52), 0.0)
        self._ends = {record.field(16, 18): record for record in ends}

    def published(self) -> Published:
        source = (
            "the FAA's Coded Instrument Flight Procedures" if self._file.is_from_faa else "ARINC 424 data"
        )
        return Published(
            self._code,
            self._reference.field(94, 123).title(),
            source + (f", cycle {self._file.cycle}" if self._file.cycle else ""),
            tuple(map(self._runway, self._ends)),
            within_limit(way for name, parts in self._procedures("E") for way in self._star(name, parts)),
            within_limit(way for name, parts in self._procedures("F") for way in self._approach(name, parts)),
        )

    def _runway(self, name: str) -> PublishedRunway:
        record = self._ends[name]
        position, heading = record.position(), self._true(record, 28) or int(name[:2]) * 10 + self._variation
        opposite = f"{(int(name[:2]) + 17) % 36 + 1:02}" + {"L": "R", "R": "L"}.get(name[2:], name[2:])
        if far := self._ends.get(opposite):
            surveyed = bearing_and_nm(position, far.position())[0]
            heading = surveyed if degrees_apart(surveyed, heading) < _MOST_OFF_BEARING_DEG else heading
        elevation = record.number("elevation", 67, 71)
        if elevation is None:
            elevation = self._reference.number("elevation", 57, 61) or 0
        return PublishedRunway(name, position, heading % 360, elevation, record.number("length", 23, 27) or 0)

    def _true(self, record: Record, first: int) -> float | None:
        """A course is in tenths of a degree magnetic, or in degrees true before a T."""
        if record.field(first + 3, first + 3) == "T":
            return record.number("course", first, first + 2)
        tenths = record.number("course", first, first + 3)
        return None if tenths is None else (tenths / 10 + self._variation) % 360

    def _procedures(self, subsection: str) -> list[tuple[str, Transitions]]:
        found: dict[str, Transitions] = defaultdict(lambda: defaultdict(list))
        once = {record.text[:123]: record for record in self._file.records(self._code, subsection)}
        for record in sorted(once.values(), key=lambda each: each.field(14, 29)):
            found[record.field(14, 19)][record.field(20, 20), record.field(21, 25)].append(record)
        return list(found.items())

    def _star(self, name: str, transitions: Transitions) -> Iterator[Procedure]:
        """Each way from an en-route transition, by the common route, to a runway transition."""
        parts: list[list[tuple[str, list[Record]]]] = [[], [], []]
        for (kind, transition), legs in transitions.items():
            if kind not in _PARTS:
                yield Procedure(name, frozenset(self._ends), (), fault=f'its route type "{kind}" is unknown')
                return
            parts[_PARTS[kind]].append((transition, legs))
        none: list[tuple[str, list[Record]]] = [("", [])]
        for (_, first), (common, middle), (last, end) in product(*(part or none for part in parts)):
            runways = self._served(common) & self._served(last)
            # An en-route transition may join the common route, or a runway transition, after its start.
            legs = _joined(_joined(first, middle), end)
            fault = next(filter(None, map(_unfinished, (first, middle, end))), "")
            way = self._way(name, runways, legs)
            yield replace(way, fault=way.fault or fault)

    def _served(self, transition: str) -> frozenset[str]:
        """`RW16B` is all the parallels; `ALL` and a blank are all runways."""
        if not (found := _RUNWAY.fullmatch(transition)):
            return frozenset(self._ends)
        name = found[1]
        return frozenset(end for end in self._ends if end == name or name in (end[:2] + "B", end[:2]))

    def _approach(self, name: str, transitions: Transitions) -> Iterator[Procedure]:
        found = re.match(r"[A-Z](\d\d[LRC]?)", name)
        final = next((legs for (kind, _), legs in transitions.items() if kind not in "AZ"), None)
        if found is None or found[1] not in self._ends:
            yield Procedure(name, frozenset(), ())
            return
        runways = frozenset([found[1]])
        if final is None:
            yield Procedure(name, runways, (), fault="the file lacks its final")
            return
        missed = next((i for i, leg in enumerate(final) if leg.field(43, 43) == "M"), len(final))
        final = final[:missed]
        starts = {start: legs for (kind, start), legs in transitions.items() if kind == "A"}
        for start, legs in {"": [], **starts}.items():
            reverses = any(leg.field(48, 49) in _REVERSALS for leg in legs)
            yield replace(self._way(name, runways, _joined(legs, final)), transition=start, reverses=reverses)

    def _way(self, name: str, runways: frozenset[str], legs: Sequence[Record]) -> Procedure:
        waypoints: list[PublishedWaypoint] = []
        vector = None
        for leg in legs:
            kind, fix = leg.field(48, 49), leg.field(30, 34)
            if kind in _VECTORS:
                vector = self._true(leg, 71)
            # The fix of a VM leg is the airport, which no leg goes to. Other kinds start from their fix.
            if (
                not fix
                or kind == "VM"
                or (waypoints and kind not in _TO_A_FIX)
                or leg.field(37, 38) in _AT_THE_AIRPORT
            ):
                continue
            if (position := self._place(leg)) is None:
                return Procedure(name, runways, (), fault=f'the file lacks its fix "{fix}"')
            append(waypoints, PublishedWaypoint(fix, position, *_limits(leg), after_arc=kind in _ARCS))
            vector = vector if kind in _VECTORS else None
        return Procedure(name, runways, tuple(waypoints), vector, "" if waypoints else "it names no fix")

    def _place(self, leg: Record) -> LatLon | None:
        section = leg.field(37, 38)
        airport = self._code if section.startswith("P") else ""
        record = self._file.fix((leg.field(30, 34), leg.field(35, 36), section, airport))
        return record.position() if record else None


def _joined(first: list[Record], second: list[Record]) -> list[Record]:
    names = [leg.field(30, 34) for leg in second]
    if first and (last := first[-1].field(30, 34)) in names:
        return first + second[names.index(last) :]
    before = [leg.field(30, 34) for leg in first]
    return first[: before.index(names[0])] + second if names and names[0] in before else first + second


def _unfinished(legs: Sequence[Record]) -> str:
    """Each part of a procedure starts with an initial fix, and its last record is marked."""
    if legs and legs[-1].field(41, 41) not in ("E", "B"):
        return f"its records stop at line {legs[-1].line:,}, before its end"
    if legs and legs[0].field(48, 49) == "TF":
        return f"its records start at line {legs[0].line:,}, after its first fix"
    return ""


def _limits(leg: Record) -> tuple[float | None, float | None]:
    """The floor and the ceiling. An approach's second altitude is that of the glide path, and no limit."""
    kind, first = leg.field(83, 83), _feet(leg, 85)
    if kind == "B":
        return _feet(leg, 90), first
    if kind in ("-", "Y"):
        return None, first
    return first, first if kind in ("", "@", "G", "I", "X") else None


def _feet(leg: Record, first: int) -> float | None:
    if leg.field(first, first + 1) == "FL":
        return 100 * (leg.number("flight level", first + 2, first + 4) or 0)
    return leg.number("altitude", first, first + 4)
