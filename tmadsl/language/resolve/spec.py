"""Joins the resolved parts into a spec."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tmadsl.ir import Airspace, Flight, Period, Profile, Spec
from tmadsl.ir.text import clock, counted
from tmadsl.language.fleet import UNKNOWN_PROFILE, Traffic, flights_of, read_traffic
from tmadsl.language.log import Log
from tmadsl.language.performance import ProfileByType
from tmadsl.language.resolve.airspace import resolve_airspace, stand_in_airspace
from tmadsl.language.resolve.checks import check_period
from tmadsl.language.resolve.fleets import fleet_sources, gives_positions, profile_names
from tmadsl.language.resolve.options import OptionReader, Settings, options_of
from tmadsl.language.resolve.periods import Timeline, resolve_timeline
from tmadsl.language.resolve.profiles import Profiles, resolve_profiles
from tmadsl.language.resolve.program import Program
from tmadsl.language.resolve.rounding import note_rounding
from tmadsl.language.resolve.separation import resolve_separation
from tmadsl.language.syntax.document import Declaration


def resolve_spec(program: Program, overrides: Mapping[str, str], log: Log) -> Spec | None:
    block, table = program.only("airspace", log), program.only("separation", log)
    fleets = program.required("fleet", log)
    traffic = read_traffic(list(fleet_sources(fleets, log)), log)
    airspace = _airspace(block, traffic, log) if block else None
    separation = resolve_separation(table, log) if table else None
    profiles = resolve_profiles(program.all("profile"), log)
    layers = _Layers(program, overrides, profiles, traffic, log)
    if not program.complete:  # what was not read may declare any of them
        profiles = dict.fromkeys(profile_names(traffic)) | profiles
    flights = flights_of(traffic, airspace, separation, profiles, layers.default_profile, log)
    periods = layers.periods(flights)
    for period, settings in periods if layers.laid else ():
        check_period(period, settings, layers.doubtful, log)
    if log.failed or not (airspace and separation and table):
        return None
    if not flights:
        log.note("the fleet has no flights, so only a tree is planned", fleets[0].location)
    _note_unplanned(flights, layers.timeline, log)
    note_rounding(periods, separation, table.location, log)
    planned = tuple(period for period, _ in periods)
    spec = Spec(airspace, separation, flights, options_of(layers.of_spec), planned, traffic.date)
    return replace(
        spec, file=str(program.path), notes=tuple(dict.fromkeys(log.notes)), sources=program.sources()
    )


def _airspace(block: Declaration, traffic: Traffic, log: Log) -> Airspace | None:
    return resolve_airspace(block, log) or (None if gives_positions(traffic) else stand_in_airspace(block))


class _Layers:
    """The settings in force at each time."""

    def __init__(
        self, program: Program, overrides: Mapping[str, str], profiles: Profiles, traffic: Traffic, log: Log
    ) -> None:
        reader = OptionReader(profiles if program.complete else None, log)
        listed, regular = program.all("period"), program.all("periods")
        files, flags = reader.of_files(program), reader.of_flags(overrides)
        self.timeline = resolve_timeline(listed, regular, traffic, reader, log)
        self.of_spec = {**files, **flags}
        self._of_periods = [{**files, **span.settings, **flags} for span in self.timeline.spans]
        self._profiles = profiles
        self.laid = program.complete and self.timeline.sound  # whether each flight's period is known
        self.doubtful = reader.doubtful

    def default_profile(self, time: float) -> Profile | ProfileByType | None:
        index = self.timeline.index_at(time)
        setting = (self.of_spec if index is None else self._of_periods[index]).get("profile")
        if not self.laid or "profile" in self.doubtful:
            return UNKNOWN_PROFILE  # what was not read may have named one
        if setting:
            return self._profiles[setting.value]
        return next(iter(self._profiles.values())) if len(self._profiles) == 1 else None

    def periods(self, flights: Sequence[Flight]) -> list[tuple[Period, Settings]]:
        if not self.timeline.spans:
            return [(Period(None, None, options_of(self.of_spec), tuple(flights)), self.of_spec)]
        held: list[list[Flight]] = [[] for _ in self.timeline.spans]
        for flight in flights:
            if (index := self.timeline.index_at(flight.time)) is not None:
                held[index].append(flight)
        return [
            (Period(span.start, span.end, options_of(settings), tuple(own), span.location), settings)
            for span, settings, own in zip(self.timeline.spans, self._of_periods, held, strict=True)
        ]


def _note_unplanned(flights: Sequence[Flight], timeline: Timeline, log: Log) -> None:
    if timeline.spans and (outside := [f for f in flights if timeline.index_at(f.time) is None]):
        message = (
            f"{counted(len(outside), 'flight')} outside every period will not be planned; "
            f"the first is {outside[0].id} at {clock(outside[0].time)}"
        )
        log.note(message, outside[0].location, "a period holds its start, but not its end")
