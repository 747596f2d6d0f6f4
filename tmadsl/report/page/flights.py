"""A flight or a departure for the page, with the words that describe it."""

from collections.abc import Iterator

from tmadsl.ir import Airspace, ScheduledDeparture, ScheduledFlight
from tmadsl.ir.text import clock, duration, printable
from tmadsl.report import palette
from tmadsl.report.basemap import Basemap
from tmadsl.report.fuel import extra_of
from tmadsl.report.page.airspace import Json
from tmadsl.report.routes import route_nm
from tmadsl.report.schedule import deviation, reached
from tmadsl.report.tree import distances_to_go


def flight_data(
    flight: ScheduledFlight,
    basemap: Basemap,
    route: str | None,
    carried: bool,
) -> Json:
    """`route` is the name of its route, if the period has that."""
    airspace = basemap.airspace
    return {
        "id": printable(flight.id),
        "entry": printable(flight.entry),
        "route": route,
        "summary": printable(", ".join([*_summary(flight, airspace), *["carried over"] * carried])),
        "detail": "" if carried else printable(_detail(flight, airspace, route)),
        "carried": carried,
        "colour": palette.CARRIED if carried else basemap.route_colour(flight.route),
        "points": basemap.points(flight.route),
        "toGo": [round(nm, 3) for nm in distances_to_go(flight.route, airspace.spacing_nm)],
        "times": flight.times,
        "reached": reached(flight),
        "planned": flight.planned,
    }


def departure_data(departure: ScheduledDeparture) -> Json:
    words = f"{departure.id} ({departure.wake}) takes off at {clock(departure.time)}"
    text = printable(", ".join([words, *_shift(departure)]))
    return {"id": printable(departure.id), "time": departure.time, "text": text}


def _summary(flight: ScheduledFlight, airspace: Airspace) -> Iterator[str]:
    to = f" to {flight.runway}" if airspace.later_runways and flight.runway else ""
    yield f"{flight.id} ({flight.wake}) from {flight.entry}{to}"
    ends = reached(flight), flight.times[-1]
    yield " to ".join(clock(time, any(end % 60 for end in ends)) for time in ends)
    yield from _shift(flight)
    if flight.held_s:
        yield f"holds {duration(flight.held_s)}"


def _shift(movement: ScheduledFlight | ScheduledDeparture) -> Iterator[str]:
    if (late := deviation(movement)) is not None:
        yield f"shift {'+' * (late > 0)}{duration(late)}" if late else "no shift"


def _detail(flight: ScheduledFlight, airspace: Airspace, route: str | None) -> str:
    extra = extra_of(flight, airspace)
    parts = [f"route {route}"] if route != flight.entry else []
    parts += [f"profile {flight.profile}"] if flight.profile else []
    parts += [f"{route_nm(flight.route, airspace):.1f} NM", f"extra {extra.nm:.1f} NM"]
    fuel = "" if extra.fuel_kg is None else f" and {extra.fuel_kg:,.0f} kg of fuel"
    return "; " + ", ".join(parts) + fuel
