"""Each runway's landings and take-offs, in order."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from tmadsl.ir import Airspace, PeriodPlan, ScheduledDeparture, ScheduledFlight
from tmadsl.ir.text import clock, printable
from tmadsl.report.schedule import deviation, needs_seconds, runway_of, signed_minutes
from tmadsl.report.table import NO_VALUE, Table

Movement = ScheduledFlight | ScheduledDeparture


class MovementSlot(NamedTuple):
    time: int
    movement: Movement

    @property
    def kind(self) -> str:
        return "arrival" if isinstance(self.movement, ScheduledFlight) else "departure"


def movements(period: PeriodPlan, airspace: Airspace | None) -> dict[str, list[MovementSlot]]:
    """By the names of the runways that have any."""
    slots: dict[str, list[MovementSlot]] = defaultdict(
        list, {r.name: [] for r in airspace.runways} if airspace else {}
    )
    for flight in period.flights:
        slots[runway_of(flight, airspace)].append(MovementSlot(flight.times[-1], flight))
    for departure in period.departures:
        slots[departure.runway].append(MovementSlot(departure.time, departure))
    return {runway: sorted(each, key=lambda slot: slot.time) for runway, each in slots.items() if each}


def runway_order(period: PeriodPlan, airspace: Airspace | None) -> dict[Movement, int]:
    """Each movement's place on its runway, from 1."""
    by_runway = movements(period, airspace).values()
    return {slot.movement: place for slots in by_runway for place, slot in enumerate(slots, 1)}


def movement_tables(period: PeriodPlan, airspace: Airspace | None) -> dict[str, Table]:
    """By their headings. An arrival's shift is that at its entry."""
    with_seconds = needs_seconds(period)
    return {
        f"Runway {printable(runway)}".strip(): Table.of(
            {
                "No.": [str(place) for place in range(1, len(slots) + 1)],
                "Flight": [printable(slot.movement.id) for slot in slots],
                "Movement": [slot.kind for slot in slots],
                "Wake": [printable(slot.movement.wake) for slot in slots],
            },
            ("Time", [clock(slot.time, with_seconds) for slot in slots]),
            ("Gap", [NO_VALUE, *(f"{later.time - earlier.time} s" for earlier, later in pairwise(slots))]),
            ("Shift", [signed_minutes(deviation(slot.movement), with_seconds) for slot in slots]),
        )
        for runway, slots in movements(period, airspace).items()
    }


def needs_movement_tables(period: PeriodPlan, airspace: Airspace | None) -> bool:
    """Landings on a lone runway can be read from the schedule."""
    return bool(period.departures or (airspace and airspace.later_runways))
