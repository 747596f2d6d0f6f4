"""What a plan flies and burns beyond the straight lines from its entries to their nearest runways."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from tmadsl.airspace.plane import length_nm
from tmadsl.ir import Airspace, Flight, PeriodPlan, ScheduledFlight
from tmadsl.ir.units import CO2_PER_KG_FUEL, HOLDING_NM_PER_MIN


def held_nm(flight: ScheduledFlight) -> float:
    return HOLDING_NM_PER_MIN * flight.held_s / 60


def flown_nm(airspace: Airspace, flight: ScheduledFlight) -> float:
    """With holding, and without areas' factors."""
    return length_nm(pairwise(flight.route), airspace.spacing_nm) + held_nm(flight)


def extra_nm(airspace: Airspace, flight: ScheduledFlight) -> float:
    straight = min(math.dist(flight.route[0], runway.node) for runway in airspace.runways)
    return max(0.0, flown_nm(airspace, flight) - airspace.spacing_nm * straight)


def with_extra(plan: PeriodPlan, airspace: Airspace, flights: Iterable[Flight]) -> PeriodPlan:
    """The figures in kg stay out if a flight has no burn."""
    burns = {flight.id: flight.burn for flight in flights if flight.burn is not None}
    extra = {flight.id: extra_nm(airspace, flight) for flight in plan.flights}
    plan = replace(plan, extra_nm=math.fsum(extra.values()))
    if not extra.keys() <= burns.keys():
        return plan
    fuel = math.fsum(burns[name] * nm for name, nm in extra.items())
    return replace(plan, extra_fuel_kg=fuel, extra_co2_kg=CO2_PER_KG_FUEL * fuel)
