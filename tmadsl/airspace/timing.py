"""A period's times, rounded to whole time steps from midnight."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate

from tmadsl.airspace.descent import edge_seconds, seconds_by_edge_count
from tmadsl.ir import Departure, EdgeProfile, Flight, Problem, Profile, Route, Separation, SpecError, Window
from tmadsl.rules import primitives_of

ROUNDING_SLACK = 1e-9  # in steps: decimals such as 0.1 min must not round the wrong way


class Timing:
    def __init__(self, problem: Problem) -> None:
        if not isinstance(problem.options.window, Window):
            raise ValueError("a problem needs a definite window, not `auto`")
        self.problem = problem
        self.rules = primitives_of(problem)
        self.step = problem.options.time_step
        self._window, hold = problem.options.window, problem.options.hold
        # The steps for which a flight may hold, besides none.
        self.holds = range(max(1, self.up(hold.shortest)), self.down(hold.longest) + 1) if hold else range(0)

    def nearest(self, seconds: float) -> int:
        return math.floor(seconds / self.step + 0.5 + ROUNDING_SLACK)

    def up(self, seconds: float) -> int:
        return math.ceil(seconds / self.step - ROUNDING_SLACK)

    def down(self, seconds: float) -> int:
        return math.floor(seconds / self.step + ROUNDING_SLACK)

    def planned(self, flight: Flight | Departure) -> int:
        return self.nearest(flight.time)

    def window(self, flight: Flight | Departure) -> range:
        """The steps at which it may reach its entry, or take off; rounding inward can leave none."""
        window = self._window if isinstance(flight, Flight) else self.problem.options.departure_window
        planned = self.planned(flight) * self.step
        earliest = planned + window.earliest if flight.earliest is None else flight.earliest
        latest = planned + window.latest if flight.latest is None else flight.latest
        return range(self.up(earliest), self.down(latest) + 1)

    def starts(self, flight: Flight) -> Sequence[int]:
        """The steps at which it may leave its entry, after any holding, in order."""
        window, holds = self.window(flight), self.holds
        if not (window and holds):
            return window
        return [*window, *range(max(window.stop, window[0] + holds[0]), window[-1] + holds[-1] + 1)]

    def separation(self, leader_wake: str, follower_wake: str) -> int:
        return self._steps(self.problem.separation, leader_wake, follower_wake)

    def departure_after_arrival(self, leader_wake: str, follower_wake: str) -> int:
        return self._steps(self.problem.separation.departure_after_arrival, leader_wake, follower_wake)

    def arrival_after_departure(self, leader_wake: str, follower_wake: str) -> int:
        return self._steps(self.problem.separation.arrival_after_departure, leader_wake, follower_wake)

    def departure_after_departure(self, leader_wake: str, follower_wake: str) -> int:
        return self._steps(self.problem.separation.departure_after_departure, leader_wake, follower_wake)

    def _steps(self, table: Separation | None, leader_wake: str, follower_wake: str) -> int:
        if table is None:
            hint = 'include "std:departures", or write the three tables'
            raise SpecError.of("there are departures to keep apart, but no separations for them", hint=hint)
        return max(1, self.up(table.between(leader_wake, follower_wake)))

    def margin(self, seconds_flown: float) -> float:
        """The seconds that errors add to a separation, if the two flights have flown this long in all."""
        return 2 * self.rules.margin_s + self.rules.margin_share * seconds_flown

    def own_margin(self, seconds_flown: float) -> float:
        """Likewise between an arrival and a departure, which has no error."""
        return self.rules.margin_s + self.rules.margin_share * seconds_flown

    def deviation_cost(self, flight: Flight | Departure, step: int) -> float:
        """Of reaching its entry, or taking off, at this step."""
        return self.lateness_cost(flight, step - self.planned(flight))

    def lateness_cost(self, flight: Flight | Departure, steps_late: int) -> float:
        minutes_late = steps_late * self.step / 60
        return minutes_late * flight.late_cost if minutes_late >= 0 else -minutes_late * flight.early_cost

    def offsets(self, profile: Profile, route: Route) -> tuple[int, ...] | None:
        """Steps from the entry to each node, 0 first; None if the profile cannot fly the route."""
        seconds = edge_seconds(profile, route, self.problem.airspace, self.problem.options.wind)
        return None if seconds is None else self._rounded(seconds)

    def offsets_by_edge_count(self, profile: EdgeProfile, edges: int) -> tuple[int, ...] | None:
        seconds = seconds_by_edge_count(profile, edges)
        return None if seconds is None else self._rounded(seconds)

    def _rounded(self, seconds_per_edge: Iterable[float]) -> tuple[int, ...]:
        offsets = [0]
        for since_entry in accumulate(seconds_per_edge):
            offsets.append(max(offsets[-1] + 1, self.nearest(since_entry)))
        return tuple(offsets)
