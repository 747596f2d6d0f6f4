"""Turns the traffic into departures, and into flights with the profiles of their periods or scenarios."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from tmadsl.inputs.fleet import BY_DATE, UNKNOWN_PROFILE, Traffic, at_entries, departures_of, flights_of
from tmadsl.inputs.fleet.profiles import Choices
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Departure, Flight, Options, Separation
from tmadsl.language.resolve.fleets import profile_names
from tmadsl.language.resolve.layers import Layers
from tmadsl.language.resolve.periods import Timeline, resolve_timeline
from tmadsl.language.resolve.profiles import Profiles
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.resolve.scenarios import DeclaredScenario, Scenarios, from_own_midnight


class Flights:
    def __init__(
        self, program: SpecProgram, layers: Layers, profiles: Profiles, traffic: Traffic, log: Log
    ) -> None:
        self._program, self._layers, self._log = program, layers, log
        # What was not read may declare any profile.
        self._profiles = profiles if program.complete else dict.fromkeys(profile_names(traffic)) | profiles
        self.traffic = traffic
        self.timeline = Timeline([], sound=False)
        self.all: tuple[Flight, ...] = ()
        self.departures: tuple[Departure, ...] = ()
        self.scenarios: list[tuple[DeclaredScenario, tuple[Flight, ...]]] = []
        self.laid = False  # whether each flight's period or scenario is known

    @property
    def times(self) -> list[float]:
        return [flight.time for flight in self.all] + [departure.time for departure in self.departures]

    def take_landings_back(self, airspace: Airspace, options: Options) -> None:
        default = self._default_in(self._timeline(Log()))
        self.traffic = at_entries(self.traffic, airspace, self._profiles, default, options, self._log)

    def join(self, airspace: Airspace | None, separation: Separation | None, scenarios: Scenarios) -> None:
        self.timeline = self._timeline(self._log)
        named = BY_DATE if scenarios.by_date else scenarios.names(self.traffic)

        def flights(default: Callable[[float], Choices]) -> tuple[Flight, ...]:
            found = flights_of(self.traffic, airspace, separation, self._profiles, default, self._log, named)
            return tuple(map(from_own_midnight, found)) if scenarios.by_date else found

        departures = departures_of(self.traffic, airspace, separation, self._log, named)
        self.departures = tuple(map(from_own_midnight, departures)) if scenarios.by_date else departures
        weighted = scenarios.weighted(self.traffic, self._layers)
        self.laid = self._program.complete and self.timeline.sound and scenarios.declared == bool(weighted)
        if weighted:
            self._share_out(weighted, cache(lambda profile: flights(lambda _time: profile)))
        else:
            self.all = flights(self._default_in(self.timeline))

    def _share_out(
        self, scenarios: Sequence[DeclaredScenario], flights: Callable[[Choices], tuple[Flight, ...]]
    ) -> None:
        defaults = {s.name: self._layers.default_profile(s.block) for s in scenarios}
        every = flights(first := defaults[scenarios[0].name])
        rows: dict[str | None, list[int]] = defaultdict(list)
        for row, flight in enumerate(every):
            rows[flight.scenario].append(row)
        self.all = tuple(flights(defaults.get(f.scenario or "", first))[row] for row, f in enumerate(every))
        for scenario in scenarios:
            own = flights(defaults[scenario.name])
            self.scenarios.append(
                (scenario, tuple(own[row] for row in sorted(rows[None] + rows[scenario.name])))
            )

    def _timeline(self, log: Log) -> Timeline:
        return resolve_timeline(self._program.all("period"), self._program.all("periods"), self.traffic, log)

    def _default_in(self, timeline: Timeline) -> Callable[[float], Choices]:
        def default(time: float) -> Choices:
            index = timeline.index_at(time)
            block = None if index is None else timeline.spans[index].block
            return self._layers.default_profile(block) if timeline.sound else UNKNOWN_PROFILE

        return default
