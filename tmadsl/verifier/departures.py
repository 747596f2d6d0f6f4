"""The rules for each departure alone."""

from collections.abc import Iterator

from tmadsl.ir import Departure, PeriodPlan, Problem, ScheduledDeparture
from tmadsl.verifier.flights import Faults, planned_time_faults, roster_faults, window_faults
from tmadsl.verifier.violation import Violation


def departure_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    for name, fault in roster_faults(problem.departures, plan.departures, "departure"):
        yield Violation("departures", f"departure {name} {fault}", (name,))
    declared = {departure.id: departure for departure in problem.departures}
    for each in plan.departures:
        if each.id in declared:
            faults = _faults(problem, declared[each.id], each)
            yield from (Violation(rule, f"departure {each.id} {fault}", (each.id,)) for rule, fault in faults)


def _faults(problem: Problem, departure: Departure, scheduled: ScheduledDeparture) -> Faults:
    options = problem.options
    if scheduled.runway != departure.runway:
        yield "departures", f"takes off from {scheduled.runway}, but the spec says {departure.runway}"
    if scheduled.wake != departure.wake:
        yield "departures", f"has wake {scheduled.wake}, but the spec says {departure.wake}"
    for fault in window_faults(options.departure_window, options.time_step, departure, scheduled.time):
        yield "window", f"takes off {fault}"
    yield from planned_time_faults(options.time_step, departure, scheduled.planned)
