"""The rules for each flight alone."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from tmadsl.ir import Flight, Options, PeriodPlan, Problem, ScheduledFlight, Window
from tmadsl.ir.text import clock, counted
from tmadsl.verifier.moves import are_neighbours
from tmadsl.verifier.profiles import times_since_entry
from tmadsl.verifier.rounding import down, nearest, up
from tmadsl.verifier.violation import Violation

Faults = Iterator[tuple[str, str]]


def flight_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    yield from roster_violations(problem, plan)
    declared = {flight.id: flight for flight in problem.flights}
    for flown in plan.flights:
        if flight := declared.get(flown.id):
            faults = (*_identity_faults(problem, plan, flight, flown), *_time_faults(problem, flight, flown))
            yield from (Violation(rule, f"{flight.id} {fault}", (flight.id,)) for rule, fault in faults)


def roster_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    listed = Counter(flown.id for flown in plan.flights)
    for flight in problem.flights:
        count = listed.pop(flight.id, 0)
        if count != 1:
            fault = f"is listed {count} times" if count else "is missing"
            yield Violation("flights", f"{flight.id} {fault}", (flight.id,))
    yield from (Violation("flights", f"{name} is no flight of this period", (name,)) for name in listed)


def _identity_faults(problem: Problem, plan: PeriodPlan, flight: Flight, flown: ScheduledFlight) -> Faults:
    if flown.entry != flight.entry:
        yield "flights", f"enters at {flown.entry}, but the spec says {flight.entry}"
    elif flown.route != plan.routes.get(flight.entry, flown.route):
        yield "flights", f"is not on the route of {flight.entry}"
    if flown.wake != flight.wake:
        yield "flights", f"has wake {flown.wake}, but the spec says {flight.wake}"
    runway = problem.airspace.runway_at(flown.route[-1]) if flown.route else None
    if runway and flown.runway not in (None, runway.name):
        yield "flights", f"is stated to land on {flown.runway}, but its route ends at {runway.name}"


def _time_faults(problem: Problem, flight: Flight, flown: ScheduledFlight) -> Faults:
    if flown.times:
        yield from _window_faults(problem.options, flight, flown.times[0])
    planned = nearest(flight.time, problem.options.time_step)
    if flown.planned not in (None, planned):
        yield "figures", f"is stated as planned for {clock(flown.planned or 0)}, but was for {clock(planned)}"
    if flown.route and len(flown.times) != len(flown.route):
        yield "profile", f"has {counted(len(flown.times), 'time')} for {counted(len(flown.route), 'node')}"
    elif flown.route and all(are_neighbours(a, b) for a, b in pairwise(flown.route)):
        yield from _profile_faults(problem, flight, flown)


def _window_faults(options: Options, flight: Flight, entered: int) -> Faults:
    step = options.time_step
    planned = nearest(flight.time, step)
    # `auto` is left only if the plan does not say what it chose.
    window = options.window if isinstance(options.window, Window) else Window(-math.inf, math.inf)
    earliest = planned + window.earliest if flight.earliest is None else flight.earliest
    latest = planned + window.latest if flight.latest is None else flight.latest
    if entered % step:
        yield "window", f"enters at {clock(entered)}, which is no multiple of the {step} s time step"
    if entered < earliest and entered < up(earliest, step):
        yield "window", f"enters at {clock(entered)}, before its window opens at {clock(up(earliest, step))}"
    if entered > latest and entered > down(latest, step):
        yield "window", f"enters at {clock(entered)}, after its window closes at {clock(down(latest, step))}"


def _profile_faults(problem: Problem, flight: Flight, flown: ScheduledFlight) -> Faults:
    offsets, name = times_since_entry(problem, flight.profile, flown.route), flight.profile.name
    if offsets is None:
        yield (
            "profile",
            f"flies {counted(len(flown.route) - 1, 'edge')}, for which profile {name} has no times",
        )
        return
    due = [flown.times[0] + offset for offset in offsets]
    if wrong := [k for k, time in enumerate(flown.times) if time != due[k]]:
        k = wrong[0]
        fault = f"passes {flown.route[k]} at {clock(flown.times[k])}, but profile {name} says {clock(due[k])}"
        yield "profile", fault + (f"; {len(wrong)} of its times are wrong" if wrong[1:] else "")
