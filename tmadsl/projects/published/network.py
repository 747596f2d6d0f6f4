"""From an airport's procedures to a network: STARs, then approaches, then vectors."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from tmadsl.inputs.procedures.records import Procedure, Published, PublishedRunway, listed
from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_ENTRIES_PER_FLIGHT
from tmadsl.ir.units import slope_ft_per_nm
from tmadsl.projects.published.approaches import Approach
from tmadsl.projects.published.chart import SAME_PLACE_NM, Added, Leg, Point, ProcedureChart, turn
from tmadsl.projects.published.final import Final
from tmadsl.projects.published.streams import ABOUT, Stream, altitude_at, links, settle_entries, stream_of
from tmadsl.projects.published.vectors import Vectors

DESCENT_DEG = 3.0
_FARTHEST_NM = 300.0
_STAGGER_NM = 0.3
_PARALLEL_DEG = 15.0
_INDEPENDENT_NM = 0.56  # 1,035 m, the least between runways with independent approaches


@dataclass(frozen=True)
class PublishedNetwork:
    runways: dict[Point, PublishedRunway]
    entries: dict[Point, float | None]  # with their altitudes
    legs: dict[Leg, Added | None]
    stars: list[str]
    notes: list[str]


def network_of(airport: Published, runways: Sequence[PublishedRunway], ring_nm: float) -> PublishedNetwork:
    return _Builder(airport, runways, ring_nm).network()


class _Builder:
    def __init__(self, airport: Published, runways: Sequence[PublishedRunway], ring_nm: float) -> None:
        self._airport, self._ring_nm = airport, ring_nm
        self._chart = ProcedureChart(runways[0].position)
        self._finals = {each: Final(self._chart, each, n % 3 * _STAGGER_NM) for n, each in enumerate(runways)}
        self._notes: list[str] = []

    def network(self) -> PublishedNetwork:
        chart, streams = self._chart, self._streams()
        entries = chart.entries = settle_entries(streams, self._ring_nm)
        if not entries:
            raise SpecError.of("each STAR starts at a fix that another passes, so none gives an entry")
        if len(entries) > MAX_ENTRIES_PER_FLIGHT:
            message = f"the STARs have {len(entries)} entries, and the limit is {MAX_ENTRIES_PER_FLIGHT}"
            raise SpecError.of(message, hint="try a smaller --ring")
        for stream in streams:
            chart.join(stream.points)
        served = {r: [each for each in streams if r.name in each.star.runways] for r in self._finals}
        approaches = {runway: self._approach(runway) for runway in self._finals}
        gaps = {runway: approach.join(served[runway]) for runway, approach in approaches.items()}
        for runway, final in self._finals.items():
            # With no STAR of its own, a runway takes flights from those of the others.
            Vectors(chart, final).add(served[runway] or streams, gaps[runway] if served[runway] else streams)
        ends = {final.runway: runway for runway, final in self._finals.items()}
        chart.keep_routes()
        chart.thread()
        for approach in approaches.values():
            self._note(f"transitions to the approach {approach.name} left out: {{}}", approach.left_out())
        circling = (way.name for way in self._airport.approaches if not way.runways)
        self._note("approaches left out, as they circle or name no runway of the file: {}", circling)
        entries.sort(key=lambda entry: math.atan2(entry.at.real, entry.at.imag) % math.tau)
        inner = (f"{e.name} ({abs(e.at):.0f} NM)" for e in entries if abs(e.at) < (1 - ABOUT) * self._ring_nm)
        self._note("entries well inside the ring, where their STARs start: {}", inner)
        self._note(
            "close parallels are planned as independent, unless a rule has them staggered: {}",
            self._close_parallels(),
        )
        altered = (f"{name} as {point.name}" for name, point in chart.renamed)
        self._note("fixes that share a name or a place are written otherwise: {}", altered)
        stars = list(dict.fromkeys(stream.star.name for stream in streams))
        return PublishedNetwork(ends, self._altitudes(entries, streams, ends), chart.legs, stars, self._notes)

    def _note(self, text: str, names: Iterable[str]) -> None:
        if names := list(dict.fromkeys(names)):
            self._notes.append(text.replace("{}", ", ".join(names)))

    def _close_parallels(self) -> Iterator[str]:
        for one, other in combinations(self._finals.values(), 2):
            apart = abs(one.local(other.runway.at).imag)
            if turn(one.inbound, other.inbound) < _PARALLEL_DEG and apart < _INDEPENDENT_NM:
                yield f"{one.runway.name} and {other.runway.name} ({apart:.1f} NM apart)"

    def _streams(self) -> list[Stream]:
        wanted = {runway.name for runway in self._finals}
        stars = [self._off_runways(star) for star in self._airport.stars if star.runways & wanted]
        usable = [star for star in stars if not self._is_faulty("STAR", star)]
        if not usable:
            raise self._no_star(wanted)
        others = (star.name for star in self._airport.stars if star.name not in {s.name for s in stars})
        self._note("STARs left out, as they serve other runways: {}", others)
        unserved = (name for name in sorted(wanted) if not any(name in star.runways for star in usable))
        self._note("no STAR serves runway {}, so it gets vectors from the others' STARs", unserved)
        streams = [stream_of(star, self._chart, self._ring_nm) for star in usable]
        swaps = links(streams)
        named = (f"{each.star.name} from {each.points[0].name}" for each in swaps)
        self._note("STARs left out, as they lead from the end of one STAR to that of another: {}", named)
        curved = (each.star.name for each in streams if any(w.after_arc for w in each.limits.values()))
        self._note("arcs are written as straight legs in {}", curved)
        return [stream for stream in streams if not any(stream is swap for swap in swaps)]

    def _off_runways(self, star: Procedure) -> Procedure:
        """A threshold is reached by the final alone."""
        places = [runway.at for runway in self._chart.runways]
        away = [min(abs(self._chart.place(each.position) - at) for at in places) for each in star.waypoints]
        kept = tuple(each for each, nm in zip(star.waypoints, away, strict=True) if nm >= SAME_PLACE_NM)
        return replace(star, waypoints=kept, fault=star.fault or ("" if kept else "it has only the runway"))

    def _is_faulty(self, kind: str, way: Procedure) -> bool:
        fault = way.fault
        if not fault and (nm := abs(self._chart.place(way.waypoints[-1].position))) > _FARTHEST_NM:
            fault = f"it ends {nm:,.0f} NM from the runway"
        note = f"a branch of the {kind} {way.name} is left out: {fault}"
        if fault and note not in self._notes:
            self._notes.append(note)
        return bool(fault)

    def _no_star(self, wanted: set[str]) -> SpecError:
        airport = self._airport
        served = sorted({name for star in airport.stars if not star.fault for name in star.runways})
        hint = f"it has STARs for {listed(served)}" if served else "without --procedures, `new` lays a grid"
        message = f"{airport.code} has no usable STAR for runway {' or '.join(sorted(wanted))}"
        return SpecError.of(message, hint="; ".join([*self._notes[:3], hint]))

    def _approach(self, runway: PublishedRunway) -> Approach:
        ways = [way for way in self._airport.approaches if runway.name in way.runways]
        usable = [way for way in ways if not self._is_faulty("approach", way)]
        approach = Approach(self._chart, self._finals[runway], usable)
        taken = f"has the approach {approach.name}" if approach.name else "has no straight-in approach"
        others = (way.name for way in ways if way.name != approach.name)
        self._note(f"runway {runway.name} {taken}; left out: {{}}", others)
        return approach

    def _altitudes(
        self, entries: Sequence[Point], streams: Sequence[Stream], runways: dict[Point, PublishedRunway]
    ) -> dict[Point, float | None]:
        to_go, slope = self._chart.to_go(runways), slope_ft_per_nm(DESCENT_DEG)
        altitudes, lowered = {entry: altitude_at(entry, streams) for entry in entries}, []
        for entry, published in altitudes.items():
            nm, runway = to_go[entry]
            ground = runways[runway].elevation_ft
            highest = math.floor((ground + slope * (nm - 0.01)) / 100) * 100
            if published and published > highest:
                altitudes[entry] = highest
                lowered.append(f"{entry.name} from {published:.0f} to {highest} ft")
            elif published and published <= max(each.elevation_ft for each in runways.values()):
                altitudes[entry] = None
        self._note("altitudes lowered, so that the shortest routes are long enough to descend: {}", lowered)
        return altitudes
