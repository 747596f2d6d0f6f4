"""What a flight flies beyond the straight line to its nearest runway, and what that burns."""

from typing import NamedTuple

from tmadsl.airspace.extra import extra_nm
from tmadsl.ir import Airspace, Options, ScheduledFlight
from tmadsl.ir.units import CO2_PER_KG_FUEL

TOTAL_CAVEAT = (
    "the objective prices every mile as level flight, which is right for a difference between plans "
    "and too high as a total, since a descent burns less"
)


class Extra(NamedTuple):
    nm: float
    fuel_kg: float | None  # None without a burn
    co2_kg: float | None


def objective_unit(options: Options | None) -> str:
    return (options or Options()).unit


def extra_of(flight: ScheduledFlight, airspace: Airspace) -> Extra:
    nm, burn = extra_nm(airspace, flight), flight.burn
    return Extra(nm, None, None) if burn is None else Extra(nm, burn * nm, CO2_PER_KG_FUEL * burn * nm)
