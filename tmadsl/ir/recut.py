"""Carries a spec's new flights, departures or options into its periods."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import NamedTuple, TypeVar

from tmadsl.ir.airspace import Airspace
from tmadsl.ir.diagnostics import SpecError
from tmadsl.ir.fleet import Departure, Flight, Separation
from tmadsl.ir.options import Options
from tmadsl.ir.period import Period
from tmadsl.ir.text import clock

Movement = TypeVar("Movement", Flight, Departure)


class Cut(NamedTuple):
    """Periods, and what they were made from."""

    flights: tuple[Flight, ...]
    departures: tuple[Departure, ...]
    options: Options
    periods: tuple[Period, ...]


def recut(old: Cut, new: Cut, airspace: Airspace, separation: Separation) -> tuple[Period, ...]:
    periods = new.periods
    if new.options is not old.options:
        if not isinstance(new.options, Options):
            raise _refusal("`options` must be an Options record")
        periods = tuple(replace(p, options=_followed(p.options, old.options, new.options)) for p in periods)
    if new.flights is not old.flights:
        _check(new.flights, Flight, "entry", [entry.name for entry in airspace.entries], separation)
        flights = _shared_out(new.flights, old.flights, periods)
        periods = tuple(replace(p, flights=tuple(own)) for p, own in zip(periods, flights, strict=True))
    if new.departures is not old.departures:
        _check(new.departures, Departure, "runway", [runway.name for runway in airspace.runways], separation)
        departures = _shared_out(new.departures, old.departures, periods)
        periods = tuple(replace(p, departures=tuple(own)) for p, own in zip(periods, departures, strict=True))
    return periods


def _followed(own: Options, old: Options, new: Options) -> Options:
    """A period keeps the values and the rules that it set itself."""
    names = (each.name for each in fields(own))
    inherited = {name: getattr(new, name) for name in names if getattr(own, name) == getattr(old, name)}
    rules = (*new.rules, *(rule for rule in own.rules if rule not in old.rules))
    return replace(replace(own, **inherited), rules=rules)


def _check(
    movements: Sequence[Movement],
    kind: type[Movement],
    place: str,
    places: Sequence[str],
    separation: Separation,
) -> None:
    noun = kind.__name__.lower()
    if not isinstance(movements, tuple | list) or not all(isinstance(each, kind) for each in movements):
        raise _refusal(f"`{noun}s` must be a tuple of {kind.__name__} records")
    for each in movements:
        if getattr(each, place) not in places:
            raise _refusal(f'{noun} "{each.id}" has the unknown {place} "{getattr(each, place)}"')
        if each.wake not in separation.wakes:
            raise _refusal(f'{noun} "{each.id}" has the unknown wake category "{each.wake}"')
    if len({(each.id, each.scenario) for each in movements}) < len(movements):
        raise _refusal(f"two {noun}s have the same id")


def _shared_out(
    new: Sequence[Movement], old: Sequence[Movement], periods: Sequence[Period]
) -> list[list[Movement]]:
    """Only the spec's text tells whether a flight outside every period would get a new one."""
    if periods[0].scenario is not None:
        names = [period.scenario for period in periods]
        if stray := next((each for each in new if each.scenario and each.scenario not in names), None):
            raise _refusal(f'flight "{stray.id}" has the unknown scenario "{stray.scenario}"')
        return [[each for each in new if each.scenario in (None, name)] for name in names]
    if periods[0].start is None:
        return [list(new)]
    starts, old_times = [period.start or 0 for period in periods], {each.time for each in old}
    held: list[list[Movement]] = [[] for _ in starts]
    for each in new:
        index = bisect_right(starts, each.time) - 1
        if index >= 0 and each.time < (periods[index].end or 0):
            held[index].append(each)
        elif each.time not in old_times:
            raise _refusal(f'flight "{each.id}" at {clock(each.time)} is outside every period')
    return held


def _refusal(message: str) -> SpecError:
    return SpecError.of(message, hint="`spec.replace(flights=frame, **options)` makes a new, checked spec")
