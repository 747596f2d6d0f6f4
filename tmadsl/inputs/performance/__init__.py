"""Profiles computed from OpenAP's aircraft models. OpenAP is optional, and loads only when used."""

from dataclasses import dataclass
from importlib.util import find_spec

from tmadsl.inputs.log import suggestion
from tmadsl.ir import DistanceProfile, Location, SpecError

__all__ = ["ProfileByType", "modelled_types", "openap_profile"]


@dataclass(frozen=True)
class ProfileByType:
    """Stands for each flight's own idle descent."""

    name: str
    location: Location
    fallback: str | None = None  # the type flown where a flight has none, or one that OpenAP lacks


def modelled_types(location: Location | None) -> frozenset[str]:
    if find_spec("openap") is None:
        hint = 'run `pip install openap`, or `pip install ".[openap]"` in a checkout of tmadsl'
        raise SpecError.of("this profile needs OpenAP, which is not installed", location, hint)
    from tmadsl.inputs.performance import descent

    return descent.modelled_types()


def openap_profile(name: str, aircraft_type: str, location: Location | None) -> DistanceProfile:
    known = sorted(modelled_types(location))
    if aircraft_type.upper() not in known:
        hint = f"{suggestion(aircraft_type, known)} It has the jets {', '.join(known)}".strip()
        raise SpecError.of(f'OpenAP has no usable model of type "{aircraft_type}"', location, hint)
    from tmadsl.inputs.performance import descent

    return DistanceProfile(name, descent.idle_descent(aircraft_type.upper()), location)
