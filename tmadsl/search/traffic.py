"""The flights of a period, or of all scenarios, grouped as the search sees them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import mul

import numpy as np

from tmadsl.airspace.choices import Choice, Costs, Schedule, Start, charged_nm
from tmadsl.airspace.closed_times import ClosedTimes
from tmadsl.airspace.proximity import radius_of
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Departure, Flight, Problem, Profile, Route
from tmadsl.search.jit import Flags, Floats, Ints


class Scenario:
    """Flights of different scenarios never meet. A plain period is one scenario."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.timing = problem, Timing(problem)
        self.closed, self.costs = ClosedTimes(self.timing), Costs(self.timing)
        options, rules = problem.options, self.timing.rules
        self.deviation_weight = problem.weight * rules.deviation_weight
        # Scenarios that agree on this can share their streams.
        self.conditions = (
            (options.wind, options.time_step, options.overtaking),
            (rules.min_distance_nm, rules.margin_s, rules.margin_share, *sorted(rules.node_gaps.items())),
        )

    def deviations(self, flight: Flight | Departure, first: int, count: int) -> Floats:
        """Of reaching the entry, or taking off, at so many steps from the first."""
        minutes = (np.arange(count) + (first - self.timing.planned(flight))) * self.timing.step / 60
        return np.maximum(minutes * flight.late_cost, -minutes * flight.early_cost)

    def separations(self, has_departures: bool) -> Ints:
        """[leader, follower], in steps: the wakes of arrivals, and then those of departures."""
        timing, wakes = self.timing, self.problem.separation.wakes
        tables = [[timing.separation]]
        if has_departures:
            tables = [
                [timing.separation, timing.departure_after_arrival],
                [timing.arrival_after_departure, timing.departure_after_departure],
            ]
        return np.array(
            [[gap(a, b) for gap in row for b in wakes] for row in tables for a in wakes], np.int32
        )


@dataclass(frozen=True)
class Stream:
    """The flights of one entry that can fly any route in the same times, and under the same rules."""

    entry: int
    profile: Profile
    other_profiles: tuple[Profile, ...]
    conditions: object
    timing: Timing = field(compare=False)

    @property
    def profiles(self) -> tuple[Profile, ...]:
        return (self.profile, *self.other_profiles)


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
        self.starts = [home.timing.starts(f) for home, f in zip(self.homes, self.flights, strict=True)]
        self.windows = [_around(own) for own in self.starts]
        self.departures = [(n, each) for n, problem in enumerate(problems) for each in problem.departures]
        self.departure_windows = [self.scenarios[n].timing.window(each) for n, each in self.departures]
        self.width = max(map(len, self.windows + self.departure_windows), default=0)
        self.chooses_profiles = any(flight.other_profiles for flight in self.flights)
        # Whether a schedule adds to the objective.
        self.is_priced = any(each.deviation_weight or each.timing.holds for each in self.scenarios)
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
                for profile in (each for each in flight.profiles if id(each) not in nameless):
                    nameless[id(profile)] = replace(profile, name="")
                own, *others = (nameless[id(profile)] for profile in flight.profiles)
                stream = Stream(index, own, tuple(others), scenario.conditions, scenario.timing)
                self.flights.append(flight)
                self._scenario_of.append(number)
                self._stream_of.append(self._streams.setdefault(stream, len(self._streams)))
                weight += problem.weight * scenario.costs.rate(flight)
        flights, streams = slice(first_flight, len(self.flights)), slice(first_stream, len(self._streams))
        self.entries.append(EntryTraffic(index, name, flights, streams, weight))

    def least_cost(self, lengths: Sequence[float]) -> float:
        """Of any plan whose routes are at least so long: no tree is shorter than one of its routes."""
        return self.tree_weight * max(lengths) + sum(map(mul, self.weights, lengths))

    def flying_costs(self, routes: Sequence[Route]) -> list[float]:
        """By scenario: what its flights add to the objective by flying these routes."""
        nm = {
            entry.name: charged_nm(self.rules, route)
            for entry, route in zip(self.entries, routes, strict=True)
        }
        return [
            each.problem.weight
            * sum(each.costs.rate(flight) * nm[flight.entry] for flight in each.problem.flights)
            for each in self.scenarios
        ]

    @cached_property
    def rates(self) -> Floats:
        """By flight: what a NM adds to the objective."""
        pairs = zip(self.homes, self.flights, strict=True)
        return np.array([home.problem.weight * home.costs.rate(flight) for home, flight in pairs], float)

    @cached_property
    def _holding_starts(self) -> list[dict[int, Start]]:
        pairs = zip(self.homes, self.flights, strict=True)
        return [home.costs.starts(flight) if home.timing.holds else {} for home, flight in pairs]

    @cached_property
    def start_costs(self) -> Floats:
        """[flight, step of its window]: what leaving the entry then adds to the objective; else infinite."""
        costs = np.full((len(self.flights), self.width), np.inf)
        rows = zip(costs, self.flights, self.homes, self.windows, self._holding_starts, strict=True)
        for row, flight, home, window, starts in rows:
            if home.timing.holds:
                row[[step - window.start for step in starts]] = [
                    home.problem.weight * s.cost for s in starts.values()
                ]
            else:
                row[: len(window)] = home.deviation_weight * home.deviations(
                    flight, window.start, len(window)
                )
        return costs

    @cached_property
    def separations(self) -> list[Ints]:
        """By scenario."""
        return [each.separations(bool(self.departures)) for each in self.scenarios]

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

    def schedules(
        self, routes: Sequence[Route], steps: list[int], held: list[int] | None = None
    ) -> list[Schedule]:
        """By scenario, from the steps of flights and departures. By default each holds as is cheapest."""
        if held is None:
            held = [
                own[step].held if own else 0 for own, step in zip(self._holding_starts, steps, strict=False)
            ]
        flights: list[dict[str, Choice]] = [{} for _ in self.scenarios]
        take_offs: list[dict[str, int]] = [{} for _ in self.scenarios]
        for n, flight in enumerate(self.flights):
            route = routes[self.streams[self._stream_of[n]].entry]
            flights[self._scenario_of[n]][flight.id] = Choice(route, flight.profile, steps[n], held[n])
        for (number, departure), step in zip(self.departures, steps[len(held) :], strict=True):
            take_offs[number][departure.id] = step
        return list(map(Schedule, flights, take_offs))

    def steps_and_holds(self, schedules: Sequence[Schedule]) -> tuple[list[int], list[int]]:
        """The inverse of `schedules`."""
        choices = [schedules[n].flights[f.id] for n, f in zip(self._scenario_of, self.flights, strict=True)]
        take_offs = [schedules[number].departures[each.id] for number, each in self.departures]
        return [choice.start for choice in choices] + take_offs, [choice.held for choice in choices]


def _around(steps: Sequence[int]) -> range:
    return steps if isinstance(steps, range) else range(steps[0], steps[-1] + 1)
