"""What earlier periods leave to the next one."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from dataclasses import replace

from tmadsl.airspace.timing import Timing
from tmadsl.ir import Period, PeriodPlan, Plan, Problem, ScheduledDeparture, ScheduledFlight, Spec
from tmadsl.ir.text import counted
from tmadsl.rules import primitives_of
from tmadsl.studies.previous_plan import Legacy, legacy_of

SAME_FLIGHT_S = 3600  # a callsign that recurs later than this is another flight


class History:
    def __init__(self, spec: Spec, previous: Plan | None) -> None:
        self.spec, self._previous = spec, previous
        self.handed = legacy_of(previous, spec) if previous else Legacy()
        self.tree = PeriodPlan("feasible", self.handed.routes).tree or None
        self.last_options = previous.periods[-1].options if previous and previous.periods else None
        self._by_landing = sorted(self.handed.flights, key=_landing)
        self._by_take_off = sorted(self.handed.departures, key=_take_off)
        self._longest_flight = max(map(time_in_the_air, self.handed.flights), default=0)
        self._landings: dict[str, int] = {}  # of the spec's own flights

    def add(self, plan: PeriodPlan) -> None:
        for flight in plan.flights:
            insort(self._by_landing, flight, key=_landing)
            self._landings[flight.id] = _landing(flight)
            self._longest_flight = max(self._longest_flight, time_in_the_air(flight))
        for departure in plan.departures:
            insort(self._by_take_off, departure, key=_take_off)
        self.tree, self.last_options = plan.tree or None, plan.options

    def problem(self, period: Period) -> Problem:
        """With only the earlier flights that can matter, so that a period's work does not grow with its past.

        A flight that landed more than the longest gap before any new one can enter has left the sky, and is
        far enough ahead at every node. The new flight's own margin grows no faster than its time does.
        """
        spec, options = self.spec, period.options
        named = {value for rule in options.rules for value in rule.values if value in self._landings}
        landed = tuple((name, self._landings[name]) for name in sorted(named))
        tree = None if options.per_flight else self.tree
        alone = Problem(spec.airspace, spec.separation, period.flights, options, (), tree, landed)
        alone = replace(alone, weight=period.weight, scenario=period.scenario, departures=period.departures)
        if not ((period.flights or period.departures) and options.carry_over):
            return alone
        timing = Timing(alone)
        first_entry = min(
            w.start for w in (*map(timing.window, period.flights), *map(timing.window, period.departures))
        )
        horizon = (first_entry - longest_gap(alone, self._longest_flight)) * timing.step
        return replace(
            alone,
            fixed=tuple(self._by_landing[bisect_left(self._by_landing, horizon, key=_landing) :]),
            fixed_departures=tuple(
                self._by_take_off[bisect_left(self._by_take_off, horizon, key=_take_off) :]
            ),
        )

    def notes(self) -> Iterator[str]:
        """What the user may not expect of the previous plan."""
        previous, days = self._previous, self.handed.days_earlier
        if previous is None:
            return
        if previous.periods and not previous.periods[-1].has_plan:
            yield "the previous plan's last period has no plan, so nothing of it is carried over"
        if days and not (previous.date and self.spec.date):
            yield (
                f"the previous plan is taken to start {counted(days, 'day')} earlier, as its flights end "
                "long after these begin; give both fleets dates to settle it"
            )
        if days < 0:
            yield f"the previous plan is dated {previous.date}, later than this spec"
        if repeated := self._repeated():
            yield (
                f"{repeated[0]} is in the previous plan too ({counted(len(repeated), 'flight')} in all), "
                "and is kept apart from itself there as from any other flight"
            )

    def _repeated(self) -> list[str]:
        entered = {(flight.id, flight.entry): flight.times[0] for flight in self.handed.flights}
        return [
            flight.id
            for period in self.spec.periods
            for flight in period.flights
            if period.options.carry_over
            and (flight.id, flight.entry) in entered
            and abs(entered[flight.id, flight.entry] - flight.time) < SAME_FLIGHT_S
        ]


def longest_gap(problem: Problem, flown_s: float) -> int:
    """The most steps that any rule asks between two flights, if their times since entry sum to `flown_s`."""
    timing, rules, own = Timing(problem), primitives_of(problem), problem.separation
    tables = (own, own.departure_after_arrival, own.arrival_after_departure, own.departure_after_departure)
    separation = max(
        [1, *(timing.up(gap) for table in tables if table for row in table.seconds for gap in row)]
    )
    margin = timing.up(2 * rules.margin_s + rules.margin_share * flown_s)
    return max([separation + margin, *map(timing.up, rules.node_gaps.values())])


def time_in_the_air(flight: ScheduledFlight) -> int:
    return flight.times[-1] - flight.times[0]


def _take_off(departure: ScheduledDeparture) -> int:
    return departure.time


def _landing(flight: ScheduledFlight) -> int:
    return flight.times[-1]
