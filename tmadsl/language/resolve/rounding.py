"""Tells the user which of their values the time step changes: one note for each kind of value and step."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from tmadsl.ir import DistanceProfile, Flight, Location, Period, Profile, Separation, Window
from tmadsl.ir.text import clock, counted, duration
from tmadsl.language.log import Log
from tmadsl.language.resolve.options import Setting, Settings

_SLACK = 1e-9  # in steps, as where the times are rounded


def note_rounding(
    periods: Iterable[tuple[Period, Settings]], separation: Separation, table: Location, log: Log
) -> None:
    flights: dict[int, list[Flight]] = defaultdict(list)
    for period, settings in periods:
        step = period.options.time_step
        flights[step] += period.flights
        if isinstance(period.options.window, Window) and "window" in settings:
            _note_window(period.options.window, step, settings["window"], log)
    for step, flown in flights.items():
        _note_separations(separation, flown, step, table, log)
        _note_profiles(flown, step, log)
        _note_planned_times(flown, step, log)
        _note_own_windows(flown, step, log)


def _is_off(seconds: float | None, step: int) -> bool:
    return seconds is not None and abs(seconds / step - round(seconds / step)) > _SLACK


def _up(seconds: float, step: int) -> int:
    return step * math.ceil(seconds / step - _SLACK)


def _time_step(step: int) -> str:
    return f"the time step of {duration(step)}"


def _note_window(window: Window, step: int, setting: Setting, log: Log) -> None:
    if _is_off(window.earliest, step) or _is_off(window.latest, step):
        earliest, latest = _up(window.earliest, step), -_up(-window.latest, step)
        left = duration(latest) if earliest == -latest else f"{duration(earliest)} to {duration(latest)}"
        outcome = f"to {left}" if earliest <= latest else "and holds no step"
        log.note(setting.message(f"{_time_step(step)} rounds the window inward, {outcome}"), setting.location)


def _note_separations(
    separation: Separation, flights: Sequence[Flight], step: int, table: Location, log: Log
) -> None:
    used = {flight.wake for flight in flights}
    changed = [
        (seconds, leader, follower)
        for leader, row in zip(separation.wakes, separation.seconds, strict=True)
        for follower, seconds in zip(separation.wakes, row, strict=True)
        if leader in used and follower in used and _is_off(seconds, step)
    ]
    if changed:
        seconds, leader, follower = max(changed, key=lambda pair: _up(pair[0], step) - pair[0])
        message = (
            f"{_time_step(step)} rounds {counted(len(changed), 'separation')} up; "
            f"{follower} behind {leader} goes from {round(seconds, 1):g} s to {_up(seconds, step)} s"
        )
        log.note(message, table, "a finer `time_step` loses less")


def _note_profiles(flights: Sequence[Flight], step: int, log: Log) -> None:
    profiles = {id(flight.profile): flight.profile for flight in flights}.values()
    if changed := [profile for profile in profiles if any(_is_off(time, step) for time in _times(profile))]:
        others = f" and {len(changed) - 1:,} more" if len(changed) > 1 else ""
        message = f'{_time_step(step)} rounds the time at each node for profile "{changed[0].name}"{others}'
        log.note(message, changed[0].location)


def _times(profile: Profile) -> Iterable[float]:
    if isinstance(profile, DistanceProfile):
        return (seconds for _, seconds in profile.points)
    return chain(profile.any_length, *profile.rows)


def _note_planned_times(flights: Sequence[Flight], step: int, log: Log) -> None:
    if changed := [flight for flight in flights if _is_off(flight.time, step)]:
        first = changed[0]
        nearest = step * math.floor(first.time / step + 0.5 + _SLACK)
        message = (
            f"{_time_step(step)} rounds {counted(len(changed), 'planned time')}; "
            f"{first.id} goes from {clock(first.time, with_seconds=True)} to {clock(nearest)}"
        )
        log.note(message, first.location)


def _note_own_windows(flights: Sequence[Flight], step: int, log: Log) -> None:
    if changed := [f for f in flights if _is_off(f.earliest, step) or _is_off(f.latest, step)]:
        message = (
            f"{_time_step(step)} rounds `earliest` or `latest` inward for {counted(len(changed), 'flight')}"
        )
        log.note(message, changed[0].location)
