"""The altitudes that each zone of a file takes up."""

import math
from collections.abc import Sequence

from tmadsl.inputs.log import Log
from tmadsl.inputs.shapes.heights import Height, parse_height
from tmadsl.inputs.shapes.outlines import Zone
from tmadsl.ir import Location, SpecError
from tmadsl.ir.airspace import Band
from tmadsl.ir.text import counted

_SPELLINGS = "write it as GND, UNL, FL95, 2500 ft AGL or 1500 m MSL, or give the obstacle a band of its own"


def bands_of(
    zones: Sequence[Zone], ground_ft: float | None, location: Location, log: Log
) -> list[Band | None]:
    """None for a zone that blocks at every altitude. `ground_ft` is None in a spec without `descent`."""
    if ground_ft is None:
        if any(map(_is_limited, zones)):
            message = "this file's floors and ceilings are ignored, so its shapes block at every altitude"
            log.note(message, location, "they count with `descent = 3 deg` in the options")
        return [None] * len(zones)
    limits = [_limits(zone, location) for zone in zones]
    if count := sum(any(height.above_ground for height in pair) for pair in limits):
        message = f"heights above ground, in {counted(count, 'shape')}, are taken above the first runway"
        log.note(f"{message}, at {ground_ft:,.0f} ft", location)
    written = (
        each
        for zone, pair in zip(zones, limits, strict=True)
        for each in zip((zone.floor, zone.ceiling), pair, strict=True)
    )
    if bare := next((text for text, height in written if height.lacks_unit), None):
        hint = "metres need m, and flight levels FL, in the value or in the property's name"
        log.warning(f'heights with no unit, such as "{bare}", are taken in feet', location, hint)
    if count := sum(not zone.ceiling for zone in zones):
        message = f"no ceiling is found for {counted(count, 'shape')}, so none is taken"
        log.note(message, location, "name the properties `floor` and `ceiling`, or give the obstacle a band")
    return [_band(zone, *pair, ground_ft, location) for zone, pair in zip(zones, limits, strict=True)]


def _is_limited(zone: Zone) -> bool:
    try:
        return any(math.isfinite(parse_height(text).feet) for text in (zone.floor, zone.ceiling) if text)
    except ValueError:
        return True


def _limits(zone: Zone, location: Location) -> tuple[Height, Height]:
    def read(text: str, side: str) -> Height:
        try:
            return parse_height(text)
        except ValueError:
            message = f'cannot read the {side} "{text[:80]}" of {_called(zone)}'
            raise SpecError.of(message, zone.location or location, _SPELLINGS) from None

    return read(zone.floor or "GND", "floor"), read(zone.ceiling or "UNL", "ceiling")


def _band(zone: Zone, floor: Height, ceiling: Height, ground_ft: float, location: Location) -> Band | None:
    low, high = (height.feet + ground_ft * height.above_ground for height in (floor, ceiling))
    if low > high and floor.above_ground != ceiling.above_ground and math.isfinite(low + high):
        low, high = (
            (-math.inf, high) if floor.above_ground else (low, math.inf)
        )  # the ground there is another
    if low > high or (low == high and math.isinf(low)):
        message = f'the floor "{zone.floor}" of {_called(zone)} is not below its ceiling "{zone.ceiling}"'
        raise SpecError.of(message, zone.location or location, _SPELLINGS)
    return None if (low, high) == (-math.inf, math.inf) else Band(low, high)


def _called(zone: Zone) -> str:
    return f'"{zone.name[:80]}"' if zone.name else "a shape"
