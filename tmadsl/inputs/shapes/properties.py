"""A shape's name, floor and ceiling among the properties that GeoJSON and KML exports give it."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from tmadsl.inputs.shapes.heights import parse_height
from tmadsl.inputs.shapes.outlines import Area, Zone
from tmadsl.inputs.tables.headers import header_key
from tmadsl.inputs.tables.rows import as_text, is_missing

_HEIGHT = "(?:limit|lim|alt|altitude|height|level|ceiling|vert|vertical)"
_SIDES = (
    "floor|base|bottom|lower|lo?w|al|plancher|untergrenze|min(?=[ahl]|f[lt])|(?<=alt)min|(?<=altitude)min|(?<=height)min",
    "ceiling|top|upper|high|upr?|ah|plafond|obergrenze|max(?=[ahl]|f[lt])|(?<=alt)max|(?<=altitude)max|(?<=height)max",
)
_PARTS = (
    "(?P<unit>units?|uom)|(?P<datum>ref|reference|referencedatum|datum|code|type)|val|value|"
    "(?P<suffix>(?:ft|feet|m|meters|metres|fl)?(?:agl|a?msl)?)"
)
_KEYS = [
    re.compile(
        f"(?:(?P<lead>val|uom|code)distver|{_HEIGHT}{{0,2}}|max(?=ceil))(?:{side}){_HEIGHT}{{0,2}}(?:{_PARTS})"
    )
    for side in _SIDES
]
_OPENAIP = {"unit": {"0": "m", "1": "ft", "6": "FL"}, "datum": {"0": "AGL", "1": "MSL", "2": "STD"}}
_SHARED = {
    "unit": re.compile(f"{_HEIGHT}?(?:units?|uom)(?:dimensions)?"),
    "datum": re.compile(f"{_HEIGHT}(?:ref|reference|datum)"),
}
_DEEPEST = 3
_NO_LIMIT = re.compile(r"-999[89]")  # the FAA's stand-in for "up to the airspace above"


def zone_of(area: Area, properties: Mapping[str, Any]) -> Zone:
    flat = {key: text for key, text in _flattened(properties, "") if not is_missing(text)}
    if {"left", "right"} <= flat.keys():  # beside these, `top` and `bottom` are sides on the map
        flat = {key: text for key, text in flat.items() if key not in ("top", "bottom")}
    floor, ceiling = (_spelled(flat, keys) for keys in _KEYS)
    return Zone(area, flat.get("name", ""), floor, ceiling)


def _flattened(properties: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for key, value in properties.items():
        if isinstance(value, str) and value.startswith("{"):  # as GDAL exports an object
            with suppress(ValueError, RecursionError):
                value = json.loads(value)
        if isinstance(value, dict) and prefix.count(".") < _DEEPEST:
            yield from _flattened(value, f"{prefix}{key}.")
        elif wanted := _wanted(prefix + key):
            yield wanted, as_text(value).strip()


@lru_cache(maxsize=4096)
def _wanted(name: str) -> str | None:
    """A national file repeats dozens of other properties thousands of times."""
    key = header_key(name)
    tells = key in ("name", "left", "right") or any(
        each.fullmatch(key) for each in (*_KEYS, *_SHARED.values())
    )
    return key if tells else None


def _spelled(flat: Mapping[str, str], keys: re.Pattern[str]) -> str:
    """Joins a number to the unit and the datum that stand in its key or beside it."""
    values = []
    parts = {part: next((flat[k] for k in flat if both.fullmatch(k)), "") for part, both in _SHARED.items()}
    for key, text in flat.items():
        if found := keys.fullmatch(key):
            part = "unit" if found["unit"] or found["lead"] == "uom" else None
            if part := "datum" if found["datum"] or found["lead"] == "code" else part:
                parts[part] = _OPENAIP[part].get(text, text)
            else:
                values.append((text, found["suffix"] or ""))
    spellings = [_joined(text, suffix, **parts) for text, suffix in values]
    return _agreed(spellings) if spellings else parts["datum"] * (parts["datum"].upper() in ("SFC", "GND"))


def _joined(text: str, suffix: str, unit: str, datum: str) -> str:
    if _NO_LIMIT.fullmatch(text) or datum.upper() in ("UNL", "UNLTD"):
        return "UNL"
    own_unit, own_datum = re.findall("^(.*?)(agl|a?msl|)$", suffix)[0]
    if re.fullmatch(r"(?i)[-\d.,]+ ?(?:ft|feet|m)", text):
        return f"{text} {own_datum or datum}".strip()
    if not re.fullmatch(r"[-\d.,]+", text):
        return text
    text = f"{float(text):.2f}" if re.fullmatch(r"-?\d+\.\d{4,}", text) else text
    return " ".join(filter(None, [text, own_unit or unit, own_datum or datum]))


def _agreed(spellings: list[str]) -> str:
    """Exports give one limit in several units. Where they differ, the result is no height."""
    try:
        heights = {spelling: parse_height(spelling) for spelling in spellings}
    except ValueError:
        return " or ".join(spellings)
    best = min(
        spellings, key=lambda spelling: (heights[spelling].lacks_unit, not heights[spelling].above_ground)
    )
    rivals = (
        h for h in heights.values() if h.above_ground == heights[best].above_ground and not h.lacks_unit
    )
    feet = heights[best].feet
    return best if all(h.feet == feet or abs(h.feet - feet) < 10 for h in rivals) else " or ".join(spellings)
