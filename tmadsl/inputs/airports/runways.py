"""A runway's two thresholds, from a record of OurAirports that may lack any of its figures, or be wrong."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from tmadsl.inputs.airports.bearings import bearing_and_nm, degrees_apart, moved
from tmadsl.inputs.airports.data import Record, number
from tmadsl.ir import LatLon
from tmadsl.ir.units import FEET_PER_NM

_USUAL_LENGTH_FT = 6000.0
_PARALLELS_APART_NM = 0.4
_SAME_LINE_NM = 0.01
_FARTHEST_END_NM = 6.0  # from the airport's own position; an end beyond that is a typing error
_MOST_VARIATION_DEG = 45.0  # between a runway's number, which is magnetic, and its true heading
_POLAR_DEG = 66.0  # beyond this latitude, the variation may be anything
_SURVEY_NM, _WRONG_LENGTH_NM = 0.03, 0.3
_DESIGNATOR = re.compile(r"(\d{1,2})([A-Z]?)")
_SIDES = {"L": -1, "C": 0, "R": 1}
_OTHER_END = {"le": "he", "he": "le"}


@dataclass(frozen=True)
class Threshold:
    """One landing direction of a runway."""

    name: str
    position: LatLon
    heading: float  # true
    length_nm: float  # from here to the far end
    doubt: str = ""  # what the data lack, or where they contradict themselves
    is_estimated: bool = False  # so it may lie a mile from here


def designator(text: str) -> str:
    """`8r` and `RW08R` are `08R`."""
    name = re.sub(r"^(RUNWAY|RWY|RW)|\s", "", text.strip().upper())
    return f"{int(found[1]):02}{found[2]}" if (found := _DESIGNATOR.fullmatch(name)) else name


def thresholds_at(airport: LatLon, records: Iterable[Record]) -> tuple[Threshold, ...]:
    """Of its open runways, by name."""
    ends = [end for record in records if record["closed"] != "1" for end in thresholds_of(record, airport)]
    ends.sort(key=lambda end: (end.is_estimated, end.doubt))
    once = {end.name: end for end in reversed(ends)}  # of two records of one runway, the better one
    for first, second in combinations([once[name] for name in sorted(once)], 2):
        once.update((end.name, end) for end in _doubted_neighbours(first, second))
    return tuple(once[name] for name in sorted(once))


def thresholds_of(record: Record, airport: LatLon) -> Iterator[Threshold]:
    """None for a helipad, whose name is no direction."""
    for near in _OTHER_END:
        name = designator(record[f"{near}_ident"] or "")
        if _DESIGNATOR.fullmatch(name):
            ends = _believable_ends(record, airport)
            surveyed = _between_ends(record, near, name, ends) if len(ends) == 2 else None
            yield surveyed or _estimated(record, near, name, ends, airport)


def _between_ends(record: Record, near: str, name: str, ends: dict[str, LatLon]) -> Threshold | None:
    """The stated heading is often rounded, or magnetic, so it is not used."""
    start, end, doubt = ends[near], ends[_OTHER_END[near]], ""
    off_number = _off_number(bearing_and_nm(start, end)[0], name, start)
    if off_number > 180 - _MOST_VARIATION_DEG:
        start, end, doubt = end, start, "its ends point against its number, so they are taken as swapped"
    elif off_number > _MOST_VARIATION_DEG:
        return None
    heading, length = bearing_and_nm(start, end)
    stated, displaced = _nm(record, "length_ft") or length, _displaced_nm(record, near)
    other = _displaced_nm(record, _OTHER_END[near])
    # Some records give the thresholds, and not the pavement's ends. Then the length falls short by as much.
    applied = min(
        [(0, 0), (displaced, 0), (0, other), (displaced, other)], key=lambda a: abs(stated - length - sum(a))
    )
    if abs(stated - length - sum(applied)) < _SURVEY_NM < stated - length:
        displaced -= applied[0]
    elif abs(stated - length) > _WRONG_LENGTH_NM and not doubt:
        doubt = f"its ends lie {length:.1f} NM apart, but it is said to be {stated:.1f} NM long"
    displaced = min(displaced, length / 2)
    return Threshold(name, moved(start, heading, displaced), heading, length - displaced, doubt)


def _estimated(record: Record, near: str, name: str, ends: dict[str, LatLon], airport: LatLon) -> Threshold:
    length = _nm(record, "length_ft") or _USUAL_LENGTH_FT / FEET_PER_NM
    heading, doubt = _heading(record, near, name, airport)
    if len(ends) == 1:
        start = ends.get(near) or moved(ends[_OTHER_END[near]], heading + 180, length)
    else:
        aside = _SIDES.get(name[-1], 0) * _PARALLELS_APART_NM / 2
        start = moved(moved(airport, heading + 90, aside), heading + 180, length / 2)
        cause = "its ends do not fit its number, so " if ends else ""
        doubt = f"{cause}its position is estimated from the airport's" + (f", and {doubt}" if doubt else "")
    displaced = min(_displaced_nm(record, near), length / 2)
    return Threshold(name, moved(start, heading, displaced), heading, length - displaced, doubt, bool(doubt))


def _believable_ends(record: Record, airport: LatLon) -> dict[str, LatLon]:
    ends = {}
    for end in _OTHER_END:
        latitude, longitude = number(record[f"{end}_latitude_deg"]), number(record[f"{end}_longitude_deg"])
        if latitude is not None and longitude is not None:
            ends[end] = latitude, longitude
    away = {end: bearing_and_nm(airport, position)[1] for end, position in ends.items()}
    ends = {end: position for end, position in ends.items() if away[end] < _FARTHEST_END_NM}
    longest = 2 * (_nm(record, "length_ft") or 2.0)
    if len(ends) == 2 and not 0.05 < bearing_and_nm(ends["le"], ends["he"])[1] < longest:
        del ends[max(ends, key=away.__getitem__)]
    return ends


def _heading(record: Record, near: str, name: str, airport: LatLon) -> tuple[float, str]:
    for end, turn in ((near, 0), (_OTHER_END[near], 180)):
        stated = number(record[f"{end}_heading_degT"])
        if stated is not None and _off_number(stated + turn, name, airport) <= _MOST_VARIATION_DEG:
            return (stated + turn) % 360, ""
    return int(name[:2]) * 10.0 % 360, "its heading is taken from its name, which is magnetic"


def _doubted_neighbours(first: Threshold, second: Threshold) -> list[Threshold]:
    """Parallels lie apart, and from left to right. The two are in order of name: C, L, R."""
    sides = [_SIDES.get(each.name[2:]) for each in (first, second)]
    if sides[0] is None or sides[1] is None or first.name[:2] != second.name[:2]:
        return []
    if first.is_estimated or second.is_estimated:
        return []
    bearing, nm = bearing_and_nm(first.position, second.position)
    to_the_right = nm * math.sin(math.radians(bearing - first.heading))
    pairs = (first, second), (second, first)
    if abs(to_the_right) < _SAME_LINE_NM:
        one, other = (replace(end, doubt=f"it has the place of runway {to.name}") for end, to in pairs)
        return [one, replace(other, is_estimated=True)]
    if (to_the_right > 0) != (sides[1] > sides[0]):
        return [replace(end, doubt=f"it lies on the wrong side of runway {to.name}") for end, to in pairs]
    return []


def _off_number(heading: float, name: str, place: LatLon) -> float:
    return 0.0 if abs(place[0]) > _POLAR_DEG else float(degrees_apart(heading, int(name[:2]) * 10))


def _displaced_nm(record: Record, end: str) -> float:
    return _nm(record, f"{end}_displaced_threshold_ft")


def _nm(record: Record, feet: str) -> float:
    return (number(record[feet]) or 0.0) / FEET_PER_NM
