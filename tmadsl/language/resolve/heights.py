"""Elevations, altitudes and bands."""

from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Band, SpecError
from tmadsl.language.resolve.quantities import HEIGHT
from tmadsl.language.syntax.grammar import Phrase


def feet(height: Phrase, what: str) -> float:
    if not (level := height.get("FLIGHT_LEVEL")):
        return HEIGHT.of(height["amount"], what)
    if (value := 100 * float(level.text[2:])) > HEIGHT.most:
        raise SpecError.of(f"{what} must be at most FL{HEIGHT.most / 100:.0f}", level.location)
    return value


def band_of(band: Phrase) -> Band:
    heights = [feet(height, "a band's altitude") for height in band.all("height")]
    if band.get("BELOW"):
        return Band(ceiling_ft=heights[0])
    if heights[0] > heights[-1]:
        raise SpecError.of("this band's floor is above its ceiling", band.location, "put the lower first")
    return Band(*heights)


def refuse_idle_heights(features: list[Phrase], descends: bool, log: Log) -> None:
    for feature in features:
        written = feature.get("altitude") or feature.get("band")
        if written and feature.kind == "area":
            log.error("an area has no heights", written.location, "remove the band, or make it an obstacle")
        elif written and not descends:
            hint = "add `options { descent = 3 deg }`"
            message = f"this {written.kind} needs `descent`, which gives flights their altitudes"
            log.error(message, written.location, hint)


def check_altitudes(airspace: Airspace, log: Log) -> None:
    ground_ft = min(runway.elevation_ft for runway in airspace.runways)
    for entry in airspace.entries:
        if entry.altitude_ft is not None and entry.altitude_ft < ground_ft:
            message = (
                f'entry "{entry.name}" is at {entry.altitude_ft:,.0f} ft, '
                f"below the runway's elevation of {ground_ft:,.0f} ft"
            )
            log.error(message, entry.location, "both count from sea level")
