"""The spellings of latitude and longitude, and the slip of swapping them."""

import math
import re
import unicodedata
from typing import NamedTuple

from tmadsl.ir import LatLon


class Axis(NamedTuple):
    name: str
    letters: str  # the positive hemisphere, then the negative
    limit: int
    degree_digits: int  # in the packed form of aeronautical publications


LATITUDE = Axis("latitude", "NS", 90, 2)
LONGITUDE = Axis("longitude", "EW", 180, 3)
EARTH_RADIUS_NM = 3440.07
NEAR_NM = 150.0  # a terminal area ends well within this
FAR_NM = 500.0  # and nothing beyond this belongs to one

_SIGNS = str.maketrans({"º": "°", "˚": "°", "′": "'", "’": "'", "´": "'", "″": '"', "”": '"', "−": "-"})
_NUMBER = r"\d+(?:\.\d+)?"
_DECIMAL = re.compile(r"-?\d+[.,]\d+")
_SEXAGESIMAL = re.compile(
    rf"({_NUMBER})(?:\s*°|(?:\s*[°:]\s*|[\s-]+)"  # degrees
    rf"({_NUMBER})(?:\s*'|(?:\s*[':]\s*|[\s-]+)"  # minutes
    rf"({_NUMBER})(?:\s*\"|\s*'')?)?)?"  # seconds
)
_PAIRS = tuple(
    re.compile(pattern)
    for pattern in (
        r"(\d[^NSEW]*[NSEW])[\s,;/]*(\d[^NSEW]*[NSEW])",
        r"([NSEW][^NSEW]+?)[\s,;/:]*([NSEW][^NSEW]+)",
        r"([^\s,;/]+)\s*[\s,;/]\s*([^\s,;/]+)",
        r"(\S+?)(?:\s*[;/]\s*|,?\s+)(\S+)",  # decimal commas
    )
)
_BETWEEN = re.compile(
    r"(?<=[EW])\s*(?:[-–—,;/]+|TO\b)(?=\s*(?:\d|$))|(?:^|\s)(?:[-–—]+|TO)(?=\s|$)|[;–—-](?=\s*[NS])"
)
_LISTED = (
    re.compile(r"\d[^NSEW]{0,24}[NS][\s,/]*\d[^NSEW]{0,24}[EW]"),
    re.compile(r"[NS]\s*\d[^NSEW]{0,24}[EW]\s*\d[^NSEW]{0,24}"),
)
_DOTTED = re.compile(r"(\d{1,3})\.(\d\d?)\.(\d\d?(?:\.\d+)?)")  # as radar sector files write it
_EXAMPLES = "write it as 48.9929N 2.5657E, 48°59'34\"N 002°33'56\"E or 485934N 0023356E"


def parse_positions(text: str) -> list[LatLon]:
    """One position, or several as aeronautical publications list a boundary: `A - B - C`."""
    listed = _BETWEEN.sub(" ", _plain(text)).strip(" .")
    for pattern in _LISTED:
        pairs = [found[0] for found in pattern.finditer(listed)]
        if pairs and not pattern.sub("", listed).strip():
            return [parse_position(pair.strip()) for pair in pairs]
    if len(parts := re.split(r"\s+[-–—](?:\s+|$)|^[-–—]\s+", text.strip())) > 1:
        return [parse_position(part) for part in parts if part]
    return [parse_position(text)]


def parse_position(text: str) -> LatLon:
    """Latitude comes first, unless hemisphere letters say otherwise."""
    plain = _plain(text)
    pair = next((found for pattern in _PAIRS if (found := pattern.fullmatch(plain))), None)
    if pair is None:
        raise ValueError(f'cannot read the position "{text}"; {_EXAMPLES}')
    first, second = pair.groups()
    if _hemisphere(first) in {"E", "W"} and _hemisphere(second) in {"N", "S"}:
        first, second = second, first
    return parse_angle(first, LATITUDE), parse_angle(second, LONGITUDE)


def parse_angle(text: str, axis: Axis) -> float:
    if _DECIMAL.fullmatch(text) and abs(decimal := float(text.replace(",", "."))) <= axis.limit:
        return decimal  # the common case, and long files have many
    plain = _plain(text).replace(",", ".")
    letter = _hemisphere(plain)
    if letter and letter not in axis.letters:
        raise ValueError(
            f'the {axis.name} "{text}" needs {" or ".join(axis.letters)}; are latitude and longitude swapped?'
        )
    if letter:
        digits = (plain[1:] if plain[0] == letter else plain[:-1]).strip()
        degrees, negative = _degrees(_unpacked(digits, axis)), letter == axis.letters[1]
    else:
        degrees, negative = _degrees(plain[1:] if plain.startswith(("+", "-")) else plain), plain[:1] == "-"
    if degrees is None:
        raise ValueError(f'cannot read the {axis.name} "{text}"; {_EXAMPLES}')
    if degrees > axis.limit:
        swapped = "; are latitude and longitude swapped?" if degrees <= LONGITUDE.limit else ""
        raise ValueError(f'the {axis.name} "{text}" is beyond {axis.limit}°{swapped}')
    return -degrees if negative else degrees


def rough_distance_nm(first: LatLon, second: LatLon) -> float:
    """On a sphere, which is within half a percent and needs no library."""
    return arc_nm(math.dist(on_sphere(first), on_sphere(second)))


def on_sphere(position: LatLon) -> tuple[float, float, float]:
    """On the unit sphere, where the nearer of two points is also nearer in a straight line."""
    latitude, longitude = math.radians(position[0]), math.radians(position[1])
    parallel = math.cos(latitude)
    return parallel * math.cos(longitude), parallel * math.sin(longitude), math.sin(latitude)


def arc_nm(chord: float) -> float:
    return 2 * EARTH_RADIUS_NM * math.asin(min(1.0, chord / 2))


def meant_position(position: LatLon, near: LatLon) -> LatLon | None:
    """The position with its numbers swapped, with or without their signs, if only that brings it near."""
    latitude, longitude = position
    if abs(longitude) > LATITUDE.limit or rough_distance_nm(position, near) <= NEAR_NM:
        return None
    swaps = [(longitude, latitude), (math.copysign(longitude, latitude), math.copysign(latitude, longitude))]
    return next((swap for swap in swaps if rough_distance_nm(swap, near) <= NEAR_NM), None)


def spelled(position: LatLon, form: str = ".7g") -> str:
    latitude, longitude = position
    return f"{abs(latitude):{form}}{'NS'[latitude < 0]} {abs(longitude):{form}}{'EW'[longitude < 0]}"


def spelled_for_spec(position: LatLon) -> str:
    """To about a metre."""
    return spelled(position, ".5f")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text.translate(_SIGNS)).upper().strip()


def _hemisphere(text: str) -> str:
    return next((end for end in (text[-1:], text[:1]) if end in {"N", "S", "E", "W"}), "")


def _unpacked(digits: str, axis: Axis) -> str:
    """`485934` becomes `48 59 34`. A longitude that lost a leading zero is ambiguous, and stays."""
    packed = re.fullmatch(rf"(\d{{{axis.degree_digits}}})(\d\d)(\d\d)?(\.\d+)?", digits)
    if packed is None:
        return digits if len(re.split(r"\D", digits)[0]) <= LONGITUDE.degree_digits else ""
    return " ".join(filter(None, packed.groups()[:3])) + (packed[4] or "")


def _degrees(text: str) -> float | None:
    if re.fullmatch(rf"{_NUMBER}E[+-]\d+|\.\d+", text):
        return float(text)
    found = _DOTTED.fullmatch(text) or _SEXAGESIMAL.fullmatch(text)
    parts = [part for part in found.groups() if part] if found else []
    if not parts or any("." in part for part in parts[:-1]):
        return None
    degrees, *rest = map(float, parts)
    # Converters round up to 60 without a carry.
    if any(part > 60 for part in rest) or (rest[:1] == [60] and any(rest[1:])):
        return None
    return sum(part / 60.0**place for place, part in enumerate([degrees, *rest]))
