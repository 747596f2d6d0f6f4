"""The rules that tie a period's options to its flights."""

from collections.abc import Set
from itertools import pairwise

from tmadsl.inputs.fleet import UNKNOWN_PROFILE
from tmadsl.inputs.log import Log
from tmadsl.ir import DistanceProfile, Flight, Label, Period, Profile, Wind, Window
from tmadsl.ir.limits import MAX_PERIOD_FLIGHTS, MAX_WINDOW_STEPS
from tmadsl.language.resolve.options import Setting, Settings


def check_period(period: Period, settings: Settings, doubtful: Set[str], log: Log) -> None:
    """Leaves out the rules that rest on a doubtful option."""
    if len(period.flights) > MAX_PERIOD_FLIGHTS:
        message = (
            f"{len(period.flights):,} flights fall in one period, and the limit is {MAX_PERIOD_FLIGHTS:,}"
        )
        hint = "use shorter periods, as with `periods every 30 min`"
        log.error(message, period.location or period.flights[MAX_PERIOD_FLIGHTS].location, hint)
    if doubtful.isdisjoint({"window", "time_step"}):
        _check_windows(period, settings, log)
    if (wind := period.options.wind) and "wind" not in doubtful:
        for profile in {id(flight.profile): flight.profile for flight in period.flights}.values():
            if profile is not UNKNOWN_PROFILE:
                _check_wind(wind, profile, settings["wind"], log)


def _check_windows(period: Period, settings: Settings, log: Log) -> None:
    step, window = period.options.time_step, period.options.window
    window = window if isinstance(window, Window) else Window()
    widest = max(period.flights, key=lambda flight: _width(flight, window), default=None)
    if (steps := (window.latest - window.earliest) // step) > MAX_WINDOW_STEPS:
        message, location = settings["window"].message("the window"), settings["window"].location
    elif widest and (steps := _width(widest, window) // step) > MAX_WINDOW_STEPS:
        message, location = f'the window of flight "{widest.id}"', widest.location
    else:
        return
    message += f" spans {steps:,.0f} time steps, and the limit is {MAX_WINDOW_STEPS:,}"
    log.error(message, location, "narrow it, or raise `time_step`")


def _width(flight: Flight, window: Window) -> float:
    earliest = window.earliest if flight.earliest is None else flight.earliest - flight.time
    latest = window.latest if flight.latest is None else flight.latest - flight.time
    return latest - earliest


def _check_wind(wind: Wind, profile: Profile, setting: Setting, log: Log) -> None:
    labels = [Label("this profile", profile.location)] if profile.location else []
    if not isinstance(profile, DistanceProfile):
        message = f'wind needs profiles by distance, and "{profile.name}" gives times per edge'
        hint = f"declare `profile {profile.name} by distance in s`, or set `wind = none`"
        log.error(setting.message(message), setting.location, hint, labels)
    elif wind.speed_kt >= (slowest := _slowest_airspeed(profile)) * (1 - 1e-6):
        message = (
            f'a wind of {wind.speed_kt:g} kt would stop a flight on profile "{profile.name}", '
            f"whose slowest airspeed is {slowest:.4g} kt"
        )
        log.error(setting.message(message), setting.location, "check the wind and the profile's unit", labels)


def _slowest_airspeed(profile: DistanceProfile) -> float:
    legs = pairwise([(0.0, 0.0), *profile.points])
    return min(3600 * (far_nm - near_nm) / (far_s - near_s) for (near_nm, near_s), (far_nm, far_s) in legs)
