"""The rules for each flight alone."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from tmadsl.ir import (
    Departure,
    Flight,
    OpenWindow,
    Options,
    PeriodPlan,
    Problem,
    ScheduledDeparture,
    ScheduledFlight,
    Window,
)
from tmadsl.ir.text import clock, counted, duration
from tmadsl.verifier.altitudes import slope_of
from tmadsl.verifier.ground import ground_of
from tmadsl.verifier.moves import EQUAL, length_nm
from tmadsl.verifier.profiles import profile_flown, times_since_entry
from tmadsl.verifier.rounding import down, nearest, up
from tmadsl.verifier.violation import Violation

Faults = Iterator[tuple[str, str]]
SAME_FT, SAME_NM = 0.5, 1e-3  # a plan from elsewhere may have rounded its altitudes and its `level_nm`


def flight_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    for name, fault in roster_faults(problem.flights, plan.flights):
        yield Violation("flights", f"{name} {fault}", (name,))
    declared = {flight.id: flight for flight in problem.flights}
    for flown in plan.flights:
        if flight := declared.get(flown.id):
            faults = (
                *_identity_faults(problem, plan, flight, flown),
                *_time_faults(problem, flight, flown),
                *_hold_faults(problem.options, flown.held_s),
                *_altitude_faults(problem, flight, flown),
            )
            yield from (Violation(rule, f"{flight.id} {fault}", (flight.id,)) for rule, fault in faults)


def roster_faults(
    declared: Sequence[Flight | Departure],
    scheduled: Sequence[ScheduledFlight | ScheduledDeparture],
    noun: str = "flight",
) -> Faults:
    """Each with an id."""
    listed = Counter(each.id for each in scheduled)
    for each in declared:
        if (count := listed.pop(each.id, 0)) != 1:
            yield each.id, f"is listed {count} times" if count else "is missing"
    yield from ((name, f"is no {noun} of this period") for name in listed)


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
    step, verb = problem.options.time_step, "reaches the hold" if flown.held_s else "enters"
    if flown.times:
        faults = window_faults(_window_of(problem.options), step, flight, flown.times[0] - flown.held_s)
        yield from (("window", f"{verb} {fault}") for fault in faults)
    yield from planned_time_faults(step, flight, flown.planned)
    if flown.route and len(flown.times) != len(flown.route):
        yield "profile", f"has {counted(len(flown.times), 'time')} for {counted(len(flown.route), 'node')}"
    elif ground_of(problem.airspace).could_fly(flown.route):
        yield from _profile_faults(problem, flight, flown)


def _window_of(options: Options) -> Window:
    """`auto` is left only if the plan does not say what it chose."""
    if isinstance(options.window, Window):
        return options.window
    return Window(options.window.earliest if isinstance(options.window, OpenWindow) else -math.inf, math.inf)


def window_faults(window: Window, step: int, movement: Flight | Departure, time: int) -> Iterator[str]:
    planned = nearest(movement.time, step)
    earliest = planned + window.earliest if movement.earliest is None else movement.earliest
    latest = planned + window.latest if movement.latest is None else movement.latest
    if time % step:
        yield f"at {clock(time)}, which is no multiple of the {step} s time step"
    if time < earliest and time < up(earliest, step):
        yield f"at {clock(time)}, before its window opens at {clock(up(earliest, step))}"
    if time > latest and time > down(latest, step):
        yield f"at {clock(time)}, after its window closes at {clock(down(latest, step))}"


def planned_time_faults(step: int, movement: Flight | Departure, stated: int | None) -> Faults:
    planned = nearest(movement.time, step)
    if stated is not None and stated != planned:
        yield "figures", f"is stated as planned for {clock(stated)}, but was for {clock(planned)}"


def _hold_faults(options: Options, held: int) -> Faults:
    if not held:
        return
    hold, holds = options.hold, f"holds for {duration(held)}"
    if hold is None:
        yield "hold", f"{holds}, but the spec allows no holding"
    elif not hold.shortest - EQUAL <= held <= hold.longest + EQUAL:
        yield "hold", f"{holds}, but a hold takes {duration(hold.shortest)} to {duration(hold.longest)}"
    elif held % options.time_step:
        yield "hold", f"{holds}, which is no multiple of the {options.time_step} s time step"


def _altitude_faults(problem: Problem, flight: Flight, flown: ScheduledFlight) -> Faults:
    airspace, route, feet = problem.airspace, flown.route, flown.altitudes_ft
    if not route or (not feet and flown.level_nm is None):
        return
    if problem.options.descent is None:
        yield "figures", "has altitudes, but the spec sets no descent"
        return
    slope = slope_of(airspace, problem.options.descent, airspace.entry(flight.entry), route[-1])
    if feet and len(feet) != len(route):
        yield "figures", f"has {counted(len(feet), 'altitude')} for {counted(len(route), 'node')}"
    for node, stated, actual in zip(route, feet, slope.along(airspace, route), strict=False):
        if not abs(stated - actual) <= SAME_FT:
            yield "figures", f"is stated at {stated:g} ft at {airspace.label(node)}, but is at {actual:g} ft"
            break
    level = slope.level_nm(length_nm(airspace, route))
    if flown.level_nm is not None and not abs(flown.level_nm - level) <= SAME_NM:
        yield "figures", f"is stated to fly level for {flown.level_nm:g} NM, but does for {level:g} NM"


def _profile_faults(problem: Problem, flight: Flight, flown: ScheduledFlight) -> Faults:
    profile = profile_flown(flight, flown)
    if profile is None:
        names = " or ".join(each.name for each in flight.profiles)
        yield "profile", f"flies the profile {flown.profile}, but the spec gives it {names}"
        return
    offsets = times_since_entry(problem, profile, flown.route)
    if offsets is None or times_since_entry(problem, flight.profile, flown.route) is None:
        edges, lacking = counted(len(flown.route) - 1, "edge"), flight.profile if offsets else profile
        yield "profile", f"flies {edges}, for which profile {lacking.name} has no times"
        return
    due = [flown.times[0] + offset for offset in offsets]
    if wrong := [k for k, time in enumerate(flown.times) if time != due[k]]:
        k = wrong[0]
        passes = f"passes {problem.airspace.label(flown.route[k])} at {clock(flown.times[k])}"
        fault = f"{passes}, but profile {profile.name} says {clock(due[k])}"
        yield "profile", fault + (f"; {len(wrong)} of its times are wrong" if wrong[1:] else "")
