"""Tells the user which of their values the time step changes, in one short note for each step."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product

from tmadsl.inputs.log import Log
from tmadsl.ir import Departure, EdgeProfile, Flight, Period, Profile, Separation, Window
from tmadsl.ir.text import counted, duration
from tmadsl.language.resolve.options import Setting, Settings
from tmadsl.language.resolve.profiles import profiles_flown
from tmadsl.language.syntax.vocabulary import listed

_SLACK = 1e-9  # in steps, as where the times are rounded


def note_rounding(periods: Iterable[tuple[Period, Settings]], separation: Separation, log: Log) -> None:
    movements: dict[int, dict[int, Flight | Departure]] = defaultdict(dict)  # one may be in many scenarios
    for period, settings in periods:
        options, step = period.options, period.options.time_step
        for group in (period.flights, period.departures):
            movements[step] |= {id(each): each for each in group}
        hold = options.hold and Window(options.hold.shortest, options.hold.longest)
        for name, noun, window in (
            ("window", "the window", options.window),
            ("departure_window", "`departure_window`", period.departures and options.departure_window),
            ("hold", "`hold`", hold),
        ):
            if isinstance(window, Window) and name in settings:
                _note_window(noun, window, step, settings[name], log)
    for step, flown in movements.items():
        if changes := list(_changes([*flown.values()], separation, step)):
            log.note(f"{_time_step(step)} rounds {listed(changes, 'and')}", None)


def _is_off(seconds: float | None, step: int) -> bool:
    return seconds is not None and abs(seconds / step - round(seconds / step)) > _SLACK


def _up(seconds: float, step: int) -> int:
    return step * math.ceil(seconds / step - _SLACK)


def _time_step(step: int) -> str:
    return f"the time step of {duration(step)}"


def _note_window(noun: str, window: Window, step: int, setting: Setting, log: Log) -> None:
    if _is_off(window.earliest, step) or _is_off(window.latest, step):
        earliest, latest = _up(window.earliest, step), -_up(-window.latest, step)
        left = duration(latest) if earliest == -latest else f"{duration(earliest)} to {duration(latest)}"
        outcome = f"to {left}" if earliest <= latest else "which leaves nothing of it"
        log.note(setting.message(f"{_time_step(step)} rounds {noun} inward, {outcome}"), setting.location)


def _changes(flights: Sequence[Flight | Departure], separation: Separation, step: int) -> Iterator[str]:
    if planned := sum(_is_off(flight.time, step) for flight in flights):
        yield counted(planned, "planned time")
    if own := sum(_is_off(flight.earliest, step) or _is_off(flight.latest, step) for flight in flights):
        yield f"`earliest` or `latest` inward for {counted(own, 'flight')}"
    profiles = profiles_flown(flight for flight in flights if isinstance(flight, Flight))
    if any(_is_off(time, step) for profile in profiles for time in _times(profile)):
        yield "the times at nodes"
    landing, leaving = (
        {each.wake for each in flights if isinstance(each, kind)} for kind in (Flight, Departure)
    )
    tables = (
        (separation, landing, landing),
        (separation.departure_after_arrival, landing, leaving),
        (separation.arrival_after_departure, leaving, landing),
        (separation.departure_after_departure, leaving, leaving),
    )
    gaps = (table.between(*pair) for table, *wakes in tables if table for pair in product(*wakes))
    if added := [_up(seconds, step) - seconds for seconds in gaps if _is_off(seconds, step)]:
        yield f"{counted(len(added), 'separation')} up by at most {math.ceil(max(added) - _SLACK)} s"


def _times(profile: Profile) -> Iterable[float]:
    if isinstance(profile, EdgeProfile):
        return chain(profile.any_length, *profile.rows)
    return (seconds for _, seconds in profile.points)
