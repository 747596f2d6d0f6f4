"""What earlier periods leave to the next one."""

from bisect import bisect_left, insort
from collections.abc import Iterator

from tmadsl.geometry.timing import Timing
from tmadsl.ir import Flight, Options, PeriodPlan, Plan, Problem, ScheduledFlight, Spec
from tmadsl.ir.text import counted
from tmadsl.verifier.previous import Handover, handover

SAME_FLIGHT_S = 3600  # a callsign that recurs later than this is another flight


class History:
    def __init__(self, spec: Spec, previous: Plan | None) -> None:
        self.spec, self._previous = spec, previous
        self.handed = handover(spec, previous) if previous else Handover()
        self.tree = PeriodPlan("feasible", self.handed.routes).tree or None
        self.last_options = previous.periods[-1].options if previous and previous.periods else None
        self._by_landing = sorted(self.handed.flights, key=_landing)

    def add(self, plan: PeriodPlan) -> None:
        for flight in plan.flights:
            insort(self._by_landing, flight, key=_landing)
        self.tree, self.last_options = plan.tree, plan.options

    def problem(self, flights: tuple[Flight, ...], options: Options) -> Problem:
        """With only the fixed flights that can matter, so that a period's work does not grow with its past.

        A flight that landed more than the longest separation before any new one can enter has left every
        edge, and is far enough ahead at every node.
        """
        airspace, separation = self.spec.airspace, self.spec.separation
        alone = Problem(airspace, separation, flights, options, previous_tree=self.tree)
        if not (flights and options.carry_over):
            return alone
        timing = Timing(alone)
        first_entry = min(timing.window(flight).start for flight in flights)
        longest = max(timing.separation(a, b) for a in separation.wakes for b in separation.wakes)
        start = bisect_left(self._by_landing, (first_entry - longest) * timing.step, key=_landing)
        return Problem(airspace, separation, flights, options, tuple(self._by_landing[start:]), self.tree)

    def notes(self) -> Iterator[str]:
        """What the user may not expect of the previous plan."""
        previous, days = self._previous, self.handed.days_earlier
        if previous is None:
            return
        if previous.periods and not previous.periods[-1].routes:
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


def _landing(flight: ScheduledFlight) -> int:
    return flight.times[-1]
