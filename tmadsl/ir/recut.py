"""Carries a spec's new flights or options into its periods."""

from bisect import bisect_right
from dataclasses import fields, replace
from typing import TYPE_CHECKING, NamedTuple

from tmadsl.ir.diagnostics import SpecError
from tmadsl.ir.fleet import Flight
from tmadsl.ir.options import Options
from tmadsl.ir.text import clock

if TYPE_CHECKING:
    from tmadsl.ir.spec import Period, Spec


class Cut(NamedTuple):
    """Periods, and what they were made from."""

    flights: tuple[Flight, ...]
    options: Options
    periods: tuple["Period", ...]


def recut(spec: "Spec", old: Cut) -> tuple["Period", ...]:
    periods = spec.periods
    if spec.options is not old.options:
        if not isinstance(spec.options, Options):
            raise _refusal("`options` must be an Options record")
        periods = tuple(replace(p, options=_followed(p.options, old.options, spec.options)) for p in periods)
    if spec.flights is not old.flights:
        _check_flights(spec)
        held = _by_scenario(spec) if spec.has_scenarios else _by_time(spec, old)
        periods = tuple(replace(p, flights=tuple(own)) for p, own in zip(periods, held, strict=True))
    return periods


def _followed(own: Options, old: Options, new: Options) -> Options:
    """A period keeps the values and the rules that it set itself."""
    names = (each.name for each in fields(own))
    inherited = {name: getattr(new, name) for name in names if getattr(own, name) == getattr(old, name)}
    rules = (*new.rules, *(rule for rule in own.rules if rule not in old.rules))
    return replace(replace(own, **inherited), rules=rules)


def _check_flights(spec: "Spec") -> None:
    if not isinstance(spec.flights, tuple | list) or not all(isinstance(f, Flight) for f in spec.flights):
        raise _refusal("`flights` must be a tuple of Flight records")
    entries = {entry.name for entry in spec.airspace.entries}
    for flight in spec.flights:
        if flight.entry not in entries:
            raise _refusal(f'flight "{flight.id}" has the unknown entry "{flight.entry}"')
        if flight.wake not in spec.separation.wakes:
            raise _refusal(f'flight "{flight.id}" has the unknown wake category "{flight.wake}"')
    if len({(flight.id, flight.scenario) for flight in spec.flights}) < len(spec.flights):
        raise _refusal("two flights have the same id")


def _by_scenario(spec: "Spec") -> list[list[Flight]]:
    names = [period.scenario for period in spec.periods]
    if stray := next((f for f in spec.flights if f.scenario and f.scenario not in names), None):
        raise _refusal(f'flight "{stray.id}" has the unknown scenario "{stray.scenario}"')
    return [[flight for flight in spec.flights if flight.scenario in (None, name)] for name in names]


def _by_time(spec: "Spec", old: Cut) -> list[list[Flight]]:
    """Only the spec's text tells whether a flight outside every period would get a new one."""
    if spec.periods[0].start is None:
        return [list(spec.flights)]
    starts, old_times = [period.start or 0 for period in spec.periods], {f.time for f in old.flights}
    held: list[list[Flight]] = [[] for _ in starts]
    for flight in spec.flights:
        index = bisect_right(starts, flight.time) - 1
        if index >= 0 and flight.time < (spec.periods[index].end or 0):
            held[index].append(flight)
        elif flight.time not in old_times:
            raise _refusal(f'flight "{flight.id}" at {clock(flight.time)} is outside every period')
    return held


def _refusal(message: str) -> SpecError:
    return SpecError.of(message, hint="`spec.replace(flights=frame, **options)` makes a new, checked spec")
