"""The rules that tie a period's options to its flights."""

from collections.abc import Sequence, Set
from itertools import pairwise

from tmadsl.inputs.fleet import UNKNOWN_PROFILE
from tmadsl.inputs.log import Log
from tmadsl.ir import (
    Departure,
    DistanceProfile,
    Flight,
    Label,
    Location,
    Options,
    Period,
    Profile,
    Wind,
    Window,
)
from tmadsl.ir.limits import MAX_PERIOD_FLIGHTS, MAX_WINDOW_STEPS
from tmadsl.language.resolve.options import Setting, Settings
from tmadsl.language.resolve.profiles import profiles_flown


def check_period(period: Period, settings: Settings, doubtful: Set[str], log: Log) -> None:
    """Leaves out the rules that rest on a doubtful option."""
    options, movements = period.options, list[Flight | Departure]((*period.flights, *period.departures))
    if len(movements) > MAX_PERIOD_FLIGHTS:
        message = f"{len(movements):,} flights fall in one period, and the limit is {MAX_PERIOD_FLIGHTS:,}"
        hint = "use shorter periods, as with `periods every 30 min`"
        log.error(message, period.location or movements[MAX_PERIOD_FLIGHTS].location, hint)
    for option, bound in (("window", period.flights), ("departure_window", period.departures)):
        if doubtful.isdisjoint({option, "time_step"}):
            _check_windows(bound, option, options, settings, log)
    if options.hold and (steps := options.hold.longest // options.time_step) > MAX_WINDOW_STEPS:
        _refuse_steps(settings["hold"].message("`hold`"), steps, settings["hold"].location, log)
    if (wind := options.wind) and "wind" not in doubtful:
        for profile in profiles_flown(period.flights):
            if profile is not UNKNOWN_PROFILE:
                _check_wind(wind, profile, settings["wind"], log)


def _check_windows(
    movements: Sequence[Flight | Departure], option: str, options: Options, settings: Settings, log: Log
) -> None:
    step, window = options.time_step, getattr(options, option)
    window = window if isinstance(window, Window) else Window()
    widest = max(movements, key=lambda each: _width(each, window), default=None)
    if (steps := (window.latest - window.earliest) // step) > MAX_WINDOW_STEPS:
        message, location = settings[option].message("the window"), settings[option].location
    elif widest and (steps := _width(widest, window) // step) > MAX_WINDOW_STEPS:
        message, location = f'the window of {type(widest).__name__.lower()} "{widest.id}"', widest.location
    else:
        return
    _refuse_steps(message, steps, location, log)


def _refuse_steps(what: str, steps: float, location: Location | None, log: Log) -> None:
    message = f"{what} spans {steps:,.0f} time steps, and the limit is {MAX_WINDOW_STEPS:,}"
    log.error(message, location, "narrow it, or raise `time_step`")


def _width(movement: Flight | Departure, window: Window) -> float:
    earliest = window.earliest if movement.earliest is None else movement.earliest - movement.time
    latest = window.latest if movement.latest is None else movement.latest - movement.time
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
