"""A period's schedule as the paper tabulates it, with each flight's choices."""

from collections.abc import Iterator, Sequence

from tmadsl.ir import Airspace, Node, PeriodPlan, ScheduledDeparture, ScheduledFlight
from tmadsl.ir.text import clock, printable
from tmadsl.report.fuel import extra_of, objective_unit
from tmadsl.report.routes import named_routes
from tmadsl.report.table import NO_VALUE as NO_VALUE
from tmadsl.report.table import Table as Table
from tmadsl.report.tree import merge_points


def in_table_order(period: PeriodPlan) -> list[ScheduledFlight]:
    """By entry, then by scheduled time."""
    rank = {entry: index for index, entry in enumerate(period.routes)}
    return sorted(period.flights, key=lambda f: (rank.get(f.entry, len(rank)), f.entry, reached(f)))


def time_at(flight: ScheduledFlight, node: Node) -> int | None:
    return flight.times[flight.route.index(node)] if node in flight.route else None


def reached(flight: ScheduledFlight) -> int:
    """When it comes to its entry, before any holding."""
    return flight.times[0] - flight.held_s


def runway_of(flight: ScheduledFlight, airspace: Airspace | None) -> str:
    runway = airspace.runway_at(flight.route[-1]) if airspace else None
    return runway.name if runway else flight.runway or ""


def deviation(movement: ScheduledFlight | ScheduledDeparture) -> int | None:
    """Seconds late at the entry, or at take-off."""
    time = reached(movement) if isinstance(movement, ScheduledFlight) else movement.time
    return None if movement.planned is None else time - movement.planned


def mean_deviation_minutes(period: PeriodPlan) -> float | None:
    known = [abs(late) for late in map(deviation, period.flights) if late is not None]
    return sum(known) / len(known) / 60 if known else None


def needs_seconds(period: PeriodPlan) -> bool:
    times = [time for f in period.flights for time in (*f.times, f.planned or 0, f.held_s)]
    times += [time for departure in period.departures for time in (departure.time, departure.planned or 0)]
    return any(time % 60 for time in times)


def schedule_table(
    period: PeriodPlan, airspace: Airspace | None, carried: Sequence[ScheduledFlight] = ()
) -> Table:
    """A choice has a column only where there is one to make. Flights that are `carried` come last."""
    flights, with_seconds = [*in_table_order(period), *carried], needs_seconds(period)
    holds = bool(period.options and period.options.hold) or any(flight.held_s for flight in flights)

    def spelled(time: int | None) -> str:
        return NO_VALUE if time is None else clock(time, with_seconds)

    held = [_minutes(flight.held_s, with_seconds) if flight.held_s else NO_VALUE for flight in flights]
    merges = merge_points(period.routes, airspace).items()
    shows_fuel = airspace and (airspace.is_network or holds or objective_unit(period.options) == "kg")
    return Table.of(
        {header: list(map(printable, cells)) for header, cells in _names(period, airspace, flights)},
        ("Planned", [spelled(flight.planned) for flight in flights]),
        ("Scheduled", [spelled(reached(flight)) for flight in flights]),
        ("Shift", [signed_minutes(deviation(flight), with_seconds) for flight in flights]),
        *[("Held", held)] * holds,
        *((printable(name), [spelled(time_at(f, node)) for f in flights]) for name, node in merges),
        ("Landing", [spelled(flight.times[-1]) for flight in flights]),
        *([_extra_column(flights, airspace)] if airspace and shows_fuel else []),
    )


def _names(
    period: PeriodPlan, airspace: Airspace | None, flights: Sequence[ScheduledFlight]
) -> Iterator[tuple[str, list[str]]]:
    if period.routes:
        yield "Entry", [flight.entry for flight in flights]
    else:
        names = {route: name for name, route in named_routes(period).items()}
        yield "Route", [names.get(flight.route, flight.entry) for flight in flights]
    yield "Flight", [flight.id for flight in flights]
    yield "Wake", [flight.wake for flight in flights]
    if len(airspace.runways if airspace else {flight.runway for flight in flights}) > 1:
        yield "Runway", [runway_of(flight, airspace) or NO_VALUE for flight in flights]
    if any(flight.profile for flight in flights):
        yield "Profile", [flight.profile or NO_VALUE for flight in flights]


def _extra_column(flights: Sequence[ScheduledFlight], airspace: Airspace) -> tuple[str, list[str]]:
    extras = [extra_of(flight, airspace) for flight in flights]
    if all(extra.fuel_kg is None for extra in extras):
        return "Extra NM", [f"{extra.nm:.1f}" for extra in extras]
    return "Extra kg", [NO_VALUE if extra.fuel_kg is None else f"{extra.fuel_kg:.0f}" for extra in extras]


def signed_minutes(seconds: int | None, with_seconds: bool) -> str:
    if seconds is None:
        return NO_VALUE
    return ("+" if seconds > 0 else "-" if seconds < 0 else "") + _minutes(abs(seconds), with_seconds)


def _minutes(seconds: int, with_seconds: bool) -> str:
    minutes, rest = divmod(seconds, 60)
    return f"{minutes}:{rest:02}" if with_seconds or rest else f"{minutes}"
