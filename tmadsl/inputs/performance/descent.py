"""An idle descent in still air and the standard atmosphere, from an energy balance."""

import math
import warnings
from functools import cache

import numpy as np
from numpy.typing import NDArray
from openap import WRAP, Drag, Thrust, aero, prop

GLIDE_SLOPE_DEG = 3.0
GLIDE_SLOPE_TOP_FT = 2_000
TOP_FT = 30_000
STEP_FT = 100
STEPS_PER_POINT = 10
LANDING_MASS_SHARE = 0.9
APPROACH_SPEED_FT = 1_000
SPEED_SCHEDULE = {2_000: 170, 3_000: 210, 5_000: 250, 10_000: 250, 12_000: 280}  # feet: calibrated knots

# OpenAP's one light jet descends implausibly, and it stands in for these others. So do jets for turboprops.
_REFUSED = {"C550", "C25A", "C525", "C56X", "PC24", "AT72", "AT75", "AT76"}


@cache
def modelled_types() -> frozenset[str]:
    return frozenset(code.upper() for code in prop.available_aircraft(use_synonym=True)) - _REFUSED


@cache
def idle_descent(aircraft_type: str) -> tuple[tuple[float, float], ...]:
    """(NM, seconds) to go, at every thousand feet above the threshold."""
    feet = np.arange(0.0, TOP_FT + STEP_FT, STEP_FT)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # OpenAP warns whenever it uses a similar type's data
        speed = _true_airspeed(aircraft_type, feet)
        metres = _ground_covered(aircraft_type, feet, speed)
    seconds = np.cumsum(metres / _midpoints(speed))
    points = np.column_stack([np.cumsum(metres) / aero.nm, seconds])[STEPS_PER_POINT - 1 :: STEPS_PER_POINT]
    return tuple((round(nm, 2), round(time, 1)) for nm, time in points.tolist())


def _true_airspeed(aircraft_type: str, feet: NDArray[np.float64]) -> NDArray[np.float64]:
    """In metres a second."""
    approach_kt = WRAP(aircraft_type, use_synonym=True).finalapp_vcas()["default"] / aero.kts
    knots = np.interp(feet, [APPROACH_SPEED_FT, *SPEED_SCHEDULE], [approach_kt, *SPEED_SCHEDULE.values()])
    return np.asarray(aero.cas2tas(knots * aero.kts, feet * aero.ft))


def _ground_covered(
    aircraft_type: str, feet: NDArray[np.float64], speed: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Metres for each step down: drag, less idle thrust, must use up the energy of height and speed."""
    mass = LANDING_MASS_SHARE * prop.aircraft(aircraft_type, use_synonym=True)["mlw"]
    knots, altitude = _midpoints(speed) / aero.kts, _midpoints(feet)
    drag = Drag(aircraft_type, use_synonym=True).clean(mass, knots, altitude)
    thrust = Thrust(aircraft_type, use_synonym=True).descent_idle(knots, altitude)
    energy = mass * np.diff(aero.g0 * feet * aero.ft + speed**2 / 2)
    on_slope = STEP_FT * aero.ft / math.tan(math.radians(GLIDE_SLOPE_DEG))
    return np.asarray(np.where(altitude < GLIDE_SLOPE_TOP_FT, on_slope, energy / (drag - thrust)))


def _midpoints(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return (values[:-1] + values[1:]) / 2
