"""A period's schedule as the paper tabulates it."""

from dataclasses import dataclass

from tmadsl.ir import Airspace, Node, PeriodPlan, ScheduledFlight
from tmadsl.ir.text import clock, printable
from tmadsl.report.tree import merge_points

NO_VALUE = "-"


@dataclass(frozen=True)
class Table:
    """Cells ready to show. The first `name_columns` hold names, the others numbers and times."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    name_columns: int


def in_table_order(period: PeriodPlan) -> list[ScheduledFlight]:
    """By entry, then by scheduled time."""
    rank = {entry: index for index, entry in enumerate(period.routes)}
    return sorted(period.flights, key=lambda flight: (rank.get(flight.entry, len(rank)), flight.times[0]))


def time_at(flight: ScheduledFlight, node: Node) -> int | None:
    return flight.times[flight.route.index(node)] if node in flight.route else None


def deviation(flight: ScheduledFlight) -> int | None:
    """Seconds late at the entry."""
    return None if flight.planned is None else flight.times[0] - flight.planned


def mean_deviation_minutes(period: PeriodPlan) -> float | None:
    known = [abs(late) for late in map(deviation, period.flights) if late is not None]
    return sum(known) / len(known) / 60 if known else None


def needs_seconds(period: PeriodPlan) -> bool:
    return any(time % 60 for flight in period.flights for time in (*flight.times, flight.planned or 0))


def schedule_table(period: PeriodPlan, airspace: Airspace | None) -> Table:
    """It names each flight's runway where there is a choice."""
    merges, with_seconds = merge_points(period.routes, airspace), needs_seconds(period)
    choices = airspace.runways if airspace else {flight.runway for flight in period.flights}
    names = ("Entry", "Flight", "Wake", "Runway")[: 4 if len(choices) > 1 else 3]

    def spelled(time: int | None) -> str:
        return NO_VALUE if time is None else clock(time, with_seconds)

    rows = tuple(
        (
            *map(printable, (flight.entry, flight.id, flight.wake, flight.runway or NO_VALUE)[: len(names)]),
            spelled(flight.planned),
            spelled(flight.times[0]),
            _signed_minutes(deviation(flight), with_seconds),
            *(spelled(time_at(flight, node)) for node in merges.values()),
            spelled(flight.times[-1]),
        )
        for flight in in_table_order(period)
    )
    header = (*names, "Planned", "Scheduled", "Shift", *merges, "Landing")
    return Table(header, rows, name_columns=len(names))


def _signed_minutes(seconds: int | None, with_seconds: bool) -> str:
    if seconds is None:
        return NO_VALUE
    minutes, rest = divmod(abs(seconds), 60)
    sign = "+" if seconds > 0 else "-" if seconds < 0 else ""
    return f"{sign}{minutes}:{rest:02}" if with_seconds else f"{sign}{minutes}"
