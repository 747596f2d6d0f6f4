"""The least windows, and the least holding, that would give a plan. One value serves all scenarios."""

import math
from dataclasses import replace

from tmadsl.airspace.timing import Timing
from tmadsl.ir import AUTO, Auto, Flight, Hold, OpenWindow, Period, PeriodPlan, Window
from tmadsl.ir.text import duration
from tmadsl.studies.explain.findings import Remedy, TimeOption
from tmadsl.studies.prober import WIDEST_STEPS, Prober, window_unit
from tmadsl.studies.stages import Plans, Stage, window_is_open, with_options
from tmadsl.studies.threshold import Bracket, Scale, narrow


def window_remedies(prober: Prober, stage: Stage, has_no_tree: bool) -> list[Remedy]:
    """The least even one and, if the spec's is uneven, the least late side for its early one."""
    stated = [period.options.window for period in stage]
    windows = [window for window in stated if isinstance(window, Window)]
    if has_no_tree or set(stated) == {AUTO}:  # `auto` has tried them all
        return [Remedy("window", None, None, decided=True)]
    remedies = []
    if any(isinstance(window, OpenWindow) for window in stated):
        remedies.append(Remedy("late_window", None, None, decided=True))
    elif any(-window.earliest != window.latest for window in windows):
        early = min(window.earliest for window in windows)
        within = min(window.latest if window.earliest == early else -1 for window in windows)
        remedies.append(replace(_least("late_window", OpenWindow(early), within, prober, stage), start=early))
    within = min((min(-window.earliest, window.latest) for window in windows), default=-1)
    return [*remedies, _least("window", AUTO, within, prober, stage)]


def _least(
    name: TimeOption,
    window: OpenWindow | Auto,
    fails_s: float,
    prober: Prober,
    stage: Stage,
) -> Remedy:
    stage = with_options(stage, window=window)
    unit = window_unit(stage)
    fails = max(-1, math.floor(fails_s / unit))
    return _in_seconds(name, prober.least_window(stage, (fails + 1) * unit, fails), unit)


def hold_remedy(prober: Prober, stage: Stage, has_no_tree: bool) -> Remedy:
    """The least longest hold. The shortest stays as the spec has it, or else is one time step."""
    unit = math.gcd(*(period.options.time_step for period in stage))
    holds = [period.options.hold for period in stage]
    shortest = min((hold.shortest for hold in holds if hold), default=unit)
    if has_no_tree or all(map(window_is_open, stage)) or _no_wait_helps(prober, stage):
        return Remedy("hold", None, None, decided=True)

    def attempt(units: int) -> Plans:
        trying = f"trying hold = {duration(shortest)} to {duration(units * unit)}"
        if any(holds):
            return prober.attempt(with_options(stage, hold=Hold(shortest, units * unit)), trying)
        # Holding for any number of steps allows just what a later window does, which is quicker to decide.
        return prober.attempt(tuple(_waiting(prober, period, units * unit) for period in stage), trying)

    def needed_by(plans: Plans) -> int:
        if any(holds):
            return max([fails + 1, *(flight.held_s // unit for plan in plans for flight in plan.flights)])
        pairs = zip(stage, plans, strict=True)
        return max([1, *(math.ceil(_overrun(prober, period, plan) / unit) for period, plan in pairs)])

    alike = all(hold and hold.shortest == shortest for hold in holds)
    fails = (
        int(min(hold.longest for hold in holds if hold) // unit) if alike else math.ceil(shortest / unit) - 1
    )
    scale = Scale(attempt, needed_by, WIDEST_STEPS, stride=max(1, 60 // unit))
    found = narrow(Bracket(max(fails, 0)), scale, fails + scale.stride, prober.budget)
    remedy = _in_seconds("hold", found, unit)
    return replace(remedy, start=shortest, fails=remedy.fails if found.fails * unit >= shortest else None)


def _no_wait_helps(prober: Prober, stage: Stage) -> bool:
    """Whether there is no plan though each flight may wait as long as it likes."""
    endless = with_options(
        tuple(_waiting(prober, p, math.inf) for p in stage), window=OpenWindow(0), hold=None
    )
    return prober.attempt(endless, "trying a hold without limit")[0].status == "infeasible"


def _waiting(prober: Prober, period: Period, seconds: float) -> Period:
    """Each flight may enter this much after the end of its window, unless that holds no step."""
    if window_is_open(period):
        return period
    timing = Timing(prober.history.problem(period))

    def waiting(flight: Flight) -> Flight:
        window = timing.window(flight)
        latest = (window.stop - 1) * timing.step + (seconds if window else 0)
        return replace(
            flight, earliest=window.start * timing.step, latest=None if latest == math.inf else latest
        )

    return replace(period, flights=tuple(map(waiting, period.flights)))


def _overrun(prober: Prober, period: Period, plan: PeriodPlan) -> int:
    """The most seconds by which a flight enters after the end of its window."""
    if window_is_open(period):
        return 0
    timing, entered = Timing(prober.history.problem(period)), {f.id: f.times[0] for f in plan.flights}
    return max((entered[f.id] - timing.window(f)[-1] * timing.step for f in period.flights), default=0)


def departure_remedy(prober: Prober, stage: Stage, has_no_tree: bool) -> Remedy:
    """The least late side. A departure without a `latest` of its own can wait until all the rest are done."""
    bound = (replace(p, departures=tuple(d for d in p.departures if d.latest is not None)) for p in stage)
    trying = "trying a departure_window without limit"
    if has_no_tree or prober.attempt(tuple(bound), trying)[0].status == "infeasible":
        return Remedy("departure_window", None, None, decided=True)
    unit = math.gcd(*(period.options.time_step for period in stage))
    windows = [period.options.departure_window for period in stage]
    early = min(window.earliest for window in windows)
    alike = all(window.earliest == early for window in windows)
    too_little = min(window.latest for window in windows) if alike else early - unit
    fails = max(-1, math.floor(too_little / unit))

    def attempt(units: int) -> Plans:
        wider = with_options(stage, departure_window=Window(early, units * unit))
        return prober.attempt(wider, f"trying departure_window up to {duration(units * unit)}")

    def needed_by(plans: Plans) -> int:
        delays = [0]
        for period, plan in zip(stage, plans, strict=True):
            free = {each.id for each in period.departures if each.latest is None}
            delays += (each.time - (each.planned or 0) for each in plan.departures if each.id in free)
        return max(fails + 1, max(delays) // unit)

    scale = Scale(attempt, needed_by, WIDEST_STEPS, stride=max(1, 60 // unit))
    found = narrow(Bracket(fails), scale, fails + scale.stride, prober.budget)
    return replace(_in_seconds("departure_window", found, unit), start=early)


def _in_seconds(name: TimeOption, found: Bracket, unit: int) -> Remedy:
    fails, works = found.fails * unit, None if found.works is None else found.works * unit
    return Remedy(name, fails if fails >= 0 else None, works, found.decided)
