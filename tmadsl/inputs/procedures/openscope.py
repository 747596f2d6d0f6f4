"""An airport's runways and STARs from its file in the openScope simulator."""

import json
import re
from collections.abc import Iterator
from itertools import product
from typing import Any, TypeVar

from tmadsl.inputs.airports.bearings import bearing_and_nm
from tmadsl.inputs.airports.runways import designator
from tmadsl.inputs.procedures.records import (
    Procedure,
    Published,
    PublishedRunway,
    PublishedWaypoint,
    append,
    listed,
    within_limit,
)
from tmadsl.ir import LatLon, Location, SpecError
from tmadsl.ir.units import FEET_PER_NM, METRES_PER_FOOT

_NUMBER = r"([0-9]+(?:\.[0-9]*)?)"
_ANGLE = re.compile(rf"([NSEW])\s*{_NUMBER}(?:[D°](?:{_NUMBER}(?:M(?:{_NUMBER}S?)?)?)?)?")
_ELEVATION = re.compile(rf"(-?){_NUMBER}\s*(FT|M)?")
_ALTITUDE = re.compile(r"A([0-9]+)([-+]?)")
_SPEED = re.compile(r"S[0-9]+[-+]?|")
_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "text"}

T = TypeVar("T")


class _Unusable(Exception):
    """Says why, in words that follow the name of a procedure or a runway."""


def read_openscope(text: str, file_name: str, wanted: str) -> Published:
    document = _document(text, file_name)
    code = str(document.get("icao", "")).strip().upper()
    if wanted not in (code, str(document.get("iata", "")).upper()):
        raise SpecError.of(f'"{file_name}" has no airport "{wanted}"', hint=f"it has {code or 'none'}")
    try:
        return _Airport(document, code).published()
    except _Unusable as error:
        raise SpecError.of(f'cannot read "{file_name}": {error}') from error


def _document(text: str, file_name: str) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        is_cut = (
            "Unterminated" in error.msg or not text.rstrip().endswith("}") or not text[error.pos :].strip()
        )
        cause = "the file is cut short" if is_cut and "Extra" not in error.msg else "this is not valid JSON"
        line = text.split("\n")[error.lineno - 1]
        place = Location(file_name, error.lineno, error.colno, 1, line if len(line) < 200 else "")
        raise SpecError.of(f"{cause}: {error.msg.lower().removesuffix(' at')}", place) from error
    except (RecursionError, ValueError) as error:
        raise SpecError.of(f'"{file_name}" is JSON, but no openScope airport file') from error
    keys = list(document) if isinstance(document, dict) else []
    if lacking := [key for key in ("icao", "runways", "fixes", "stars") if key not in keys]:
        message = f'"{file_name}" is JSON, but no openScope airport file: it lacks "{lacking[0]}"'
        raise SpecError.of(message, hint=f"its keys are {listed(keys)}")
    return dict(document)


class _Airport:
    def __init__(self, document: dict[str, Any], code: str) -> None:
        self._document, self._code = document, code
        if (variation := _decimal(document.get("magnetic_north") or 0)) is None:
            raise _Unusable('"magnetic_north" should be a number of degrees')
        self._variation = variation
        fixes = _as(dict, document["fixes"], '"fixes"')
        self._fixes: dict[str, Any] = {}
        for name, place in fixes.items():
            if self._fixes.setdefault(name.strip().upper(), place) != place:
                raise _Unusable(f'two fixes are named "{name.strip().upper()}"')
        self._runways = [
            end for each in _as(list, document["runways"], '"runways"') for end in self._ends(each)
        ]

    def published(self) -> Published:
        if not self._runways:
            raise _Unusable("it has no runway")
        stars = _as(dict, self._document["stars"], '"stars"')
        return Published(
            self._code,
            "",
            "the openScope project's airport file (MIT licence)",
            tuple(self._runways),
            within_limit(way for name, star in stars.items() for way in self._star(name, star)),
            usual_runway=designator(str(self._document.get("arrivalRunway", ""))),
        )

    def _ends(self, runway: Any) -> Iterator[PublishedRunway]:
        names = _as(list, _as(dict, runway, "a runway").get("name"), "a runway's name")
        ends = _as(list, runway.get("end"), "a runway's end")
        if len(names) != 2 or len(ends) != 2:
            raise _Unusable(f"runway {listed(map(str, names))} needs two names and two ends")
        places = [_position(end, f"runway {name}") for name, end in zip(names, ends, strict=True)]
        for name, end, near, far in zip(names, ends, places, places[::-1], strict=True):
            heading, nm = bearing_and_nm(near, far)
            if not 0.05 < nm < 6:
                raise _Unusable(f"the ends of runway {name} lie {nm:.1f} NM apart")
            own = self._document.get("position")
            elevation = (end[2:] or (own[2:] if isinstance(own, list) else []) or [0])[0]
            yield PublishedRunway(designator(str(name)), near, heading, _feet(elevation), nm * FEET_PER_NM)

    def _star(self, name: str, star: Any) -> Iterator[Procedure]:
        everywhere = frozenset(runway.name for runway in self._runways)
        try:
            starts = _as(dict, _as(dict, star, "it").get("entryPoints", {}), '"entryPoints"')
            exits = _as(dict, star.get("rwy", {}), '"rwy"')
            body = _as(list, star.get("body", []), '"body"')
        except _Unusable as error:
            yield Procedure(name, everywhere, (), fault=str(error))
            return
        none: dict[str, Any] = {"": []}
        for (start, first), (key, last) in product((starts or none).items(), (exits or none).items()):
            runway = designator(key.upper().removeprefix(self._code))
            runways = frozenset([runway]) if runway in everywhere else everywhere
            try:
                if key and runway not in everywhere:
                    raise _Unusable(f'it names the runway "{key}", which the file lacks')
                if not first and start.upper() in self._fixes and not body:
                    first = [start]
                steps = [*_as(list, first, f'"{start}"'), *body, *_as(list, last, f'"{key}"')]
                yield Procedure(name, runways, *self._way(steps))
            except _Unusable as error:
                yield Procedure(name, runways, (), fault=str(error))

    def _way(self, steps: list[Any]) -> tuple[tuple[PublishedWaypoint, ...], float | None]:
        waypoints: list[PublishedWaypoint] = []
        vector = None
        for step in steps:
            name, limits = [*step, "", ""][:2] if isinstance(step, list) else (step, "")
            name = _as(str, name, "a fix's name").strip().upper().lstrip("@^")  # a hold, or a fly-over
            if re.fullmatch(r"#[0-9]{1,3}", name):
                vector = (int(name[1:]) + self._variation) % 360
                continue
            if name not in self._fixes:
                raise _Unusable(f'the file lacks its fix "{name}"')
            position = _position(self._fixes[name], f'the fix "{name}"')
            append(waypoints, PublishedWaypoint(name, position, *_limits(_as(str, limits, "a limit"))))
            vector = None
        if not waypoints:
            raise _Unusable("it names no fix")
        return tuple(waypoints), vector


def _as(kind: type[T], value: Any, what: str) -> T:
    if not isinstance(value, kind):
        raise _Unusable(f"{what} should be {_KINDS[kind]}, and is {json.dumps(value)[:40]}")
    return value


def _position(place: Any, whose: str) -> LatLon:
    if isinstance(place, list) and len(place) >= 2:
        latitude, longitude = _degrees(place[0], "NS"), _degrees(place[1], "EW")
        if latitude is not None and longitude is not None and abs(latitude) <= 90 and abs(longitude) <= 180:
            return latitude, longitude
    raise _Unusable(f"{whose} has a position that cannot be read, {json.dumps(place)[:60]}")


def _decimal(value: Any) -> float | None:
    text = str(value).strip()
    return float(text) if re.fullmatch(rf"[-+]?{_NUMBER}(e-[0-9]+)?", text) else None


def _degrees(angle: Any, hemispheres: str) -> float | None:
    """Real files have 60 seconds and more, which the simulator adds up."""
    if (decimal := _decimal(angle)) is not None:
        return decimal
    found = _ANGLE.fullmatch(str(angle).strip().upper())
    if found is None or found[1] not in hemispheres:
        return None
    degrees = sum(float(part or 0) / 60.0**place for place, part in enumerate(found.groups()[1:]))
    return degrees if found[1] == hemispheres[0] else -degrees


def _feet(elevation: Any) -> float:
    if (found := _ELEVATION.fullmatch(str(elevation).strip().upper())) is None:
        raise _Unusable(f"the elevation {json.dumps(elevation)[:40]} cannot be read")
    return float(found[1] + found[2]) / (METRES_PER_FOOT if found[3] == "M" else 1)


def _limits(text: str) -> tuple[float | None, float | None]:
    """The floor and the ceiling of `A70+|A90-|S230`, in which altitudes are in hundreds of feet."""
    floor = ceiling = None
    for part in text.upper().replace(" ", "").split("|"):
        if found := _ALTITUDE.fullmatch(part):
            floor = floor if found[2] == "-" else 100.0 * int(found[1])
            ceiling = ceiling if found[2] == "+" else 100.0 * int(found[1])
        elif not _SPEED.fullmatch(part):
            raise _Unusable(f'its limit "{text}" cannot be read')
    return floor, ceiling
