"""The flights of a period, or of all scenarios, grouped as the search sees them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import mul

import numpy as np

from tmadsl.airspace.choices import Costs
from tmadsl.airspace.closed_times import ClosedTimes
from tmadsl.airspace.proximity import radius_of
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Flight, Problem, Profile
from tmadsl.search.jit import Flags, Floats, Ints


class Scenario:
    """Flights of different scenarios never meet. A plain period is one scenario."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.timing = problem, Timing(problem)
        self.closed, self.costs = ClosedTimes(self.timing), Costs(self.timing)
        options, rules = problem.options, self.timing.rules
        # Scenarios that agree on this can share their streams.
        self.conditions = (
            (options.wind, options.time_step, options.overtaking),
            (rules.min_distance_nm, rules.margin_s, rules.margin_share, *sorted(rules.node_gaps.items())),
        )


@dataclass(frozen=True)
class Stream:
    """The flights of one entry that fly any route in the same times, and under the same rules."""

    entry: int
    profile: Profile
    conditions: object
    timing: Timing = field(compare=False)


@dataclass(frozen=True)
class EntryTraffic:
    index: int
    name: str
    flights: slice  # flights and streams are numbered entry by entry
    streams: slice
    weight: float  # what a NM of its route adds to the objective, through the distance flown


class Traffic:
    def __init__(self, problems: Sequence[Problem]) -> None:
        self.scenarios = [Scenario(problem) for problem in problems]
        self.problem = problems[0]  # for what all agree on: the airspace, and which trees are legal
        self.rules = self.scenarios[0].timing.rules
        self.tree_weight = sum(problem.weight * problem.options.tree_weight for problem in problems)
        self.entries: list[EntryTraffic] = []
        self.flights: list[Flight] = []
        self._scenario_of: list[int] = []
        self._stream_of: list[int] = []
        self._streams: dict[Stream, int] = {}
        for entry in self.problem.airspace.entries:
            self._add_entry(entry.name)
        self.weights = [entry.weight for entry in self.entries]
        self.streams = list(self._streams)
        self.scenario: Ints = np.array(self._scenario_of, np.int32)  # by flight, as are the next three
        self.stream: Ints = np.array(self._stream_of, np.int32)
        self.homes = [self.scenarios[number] for number in self._scenario_of]
        self.windows = [home.timing.window(f) for home, f in zip(self.homes, self.flights, strict=True)]
        self.stream_entry: Ints = np.array([stream.entry for stream in self.streams], np.int32)
        timings = [stream.timing for stream in self.streams]
        self.overtaking: Flags = np.array([t.problem.options.overtaking for t in timings], np.bool_)
        # By stream: the steps that errors add to a separation, and their share of the steps flown.
        margins = [(timing.margin(0) / timing.step, timing.rules.margin_share) for timing in timings]
        self.margin: Floats = np.array(margins, float).reshape(-1, 2)
        self.radius: Floats = np.array([radius_of(timing) for timing in timings], float)

    def _add_entry(self, name: str) -> None:
        index, first_flight, first_stream, weight = (
            len(self.entries),
            len(self.flights),
            len(self._streams),
            0.0,
        )
        nameless: dict[int, Profile] = {}
        for number, scenario in enumerate(self.scenarios):
            problem = scenario.problem
            for flight in (flight for flight in problem.flights if flight.entry == name):
                if id(flight.profile) not in nameless:
                    nameless[id(flight.profile)] = replace(flight.profile, name="")
                stream = Stream(index, nameless[id(flight.profile)], scenario.conditions, scenario.timing)
                self.flights.append(flight)
                self._scenario_of.append(number)
                self._stream_of.append(self._streams.setdefault(stream, len(self._streams)))
                weight += problem.weight * scenario.costs.rate(flight)
        flights, streams = slice(first_flight, len(self.flights)), slice(first_stream, len(self._streams))
        self.entries.append(EntryTraffic(index, name, flights, streams, weight))

    def least_cost(self, lengths: Sequence[float]) -> float:
        """Of any plan whose routes are at least so long: no tree is shorter than one of its routes."""
        return self.tree_weight * max(lengths) + sum(map(mul, self.weights, lengths))

    @cached_property
    def deviation_weights(self) -> Floats:
        """By flight: what a unit of its deviation cost adds to the objective."""
        return np.array(
            [home.problem.weight * home.timing.rules.deviation_weight for home in self.homes], float
        )

    @cached_property
    def separations(self) -> list[Ints]:
        """By scenario: in steps, by the places of the leader's wake and the follower's in the table."""
        wakes = self.problem.separation.wakes
        return [
            np.array([[each.timing.separation(a, b) for b in wakes] for a in wakes], np.int32)
            for each in self.scenarios
        ]

    def reach(self, longest_flight: int) -> int:
        """Two flights that enter or land more steps apart than this never trouble each other."""
        gaps = [
            timing.up(timing.margin(2 * longest_flight * timing.step))
            + timing.up(max(timing.rules.node_gaps.values(), default=0))
            + int(separation.max(initial=0))
            for timing, separation in zip((s.timing for s in self.scenarios), self.separations, strict=True)
        ]
        return longest_flight + max(gaps) + 1

    def pairs(self, longest_flight: int) -> tuple[Ints, Ints]:
        """The streams whose flights may trouble each other, in both orders and each with itself."""
        near, reach = np.zeros((len(self.streams),) * 2, np.bool_), self.reach(longest_flight)
        start, stop = np.array([(w.start, w.stop) for w in self.windows], np.int64).reshape(-1, 2).T
        for number in range(len(self.scenarios)):
            own = np.flatnonzero(self.scenario == number)
            after = start[own, None] <= stop[own] + reach
            first, second = np.nonzero(after & after.T)
            near[self.stream[own[first]], self.stream[own[second]]] = True
        u, v = np.nonzero(near)
        return u.astype(np.int32), v.astype(np.int32)

    def by_id(self, entry_steps: Sequence[int]) -> list[dict[str, int]]:
        """For each scenario."""
        found: list[dict[str, int]] = [{} for _ in self.scenarios]
        for flight, number, step in zip(self.flights, self._scenario_of, entry_steps, strict=True):
            found[number][flight.id] = step
        return found
