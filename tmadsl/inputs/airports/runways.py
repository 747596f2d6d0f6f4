"""A runway's two thresholds, from a record of OurAirports that may lack any of its figures."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from tmadsl.inputs.airports.bearings import bearing_and_nm, moved
from tmadsl.ir import LatLon

FEET_PER_NM = 6076.115
_USUAL_LENGTH_FT = 6000.0
_PARALLELS_APART_NM = 0.4
_FARTHEST_END_NM = 6.0  # from the airport's own position; an end beyond that is a typing error
_DESIGNATOR = re.compile(r"(\d{1,2})([A-Z]?)")

Record = Mapping[str, str | None]


@dataclass(frozen=True)
class Threshold:
    """One landing direction of a runway."""

    name: str
    position: LatLon
    heading: float  # true
    length_nm: float  # from here to the far end
    doubt: str = ""  # what was estimated, for lack of data


def designator(text: str) -> str:
    """`8r` and `RW08R` are `08R`."""
    name = re.sub(r"^(RUNWAY|RWY|RW)|\s", "", text.strip().upper())
    return f"{int(found[1]):02}{found[2]}" if (found := _DESIGNATOR.fullmatch(name)) else name


def thresholds_of(record: Record, airport: LatLon) -> Iterator[Threshold]:
    """None for a helipad, whose name is no direction."""
    stated_nm = (number(record["length_ft"]) or 0.0) / FEET_PER_NM
    ends = _believable_ends(record, airport, stated_nm)
    for near, far in (("le", "he"), ("he", "le")):
        name = designator(record[f"{near}_ident"] or "")
        if not _DESIGNATOR.fullmatch(name):
            continue
        if len(ends) == 2:  # the stated heading is often rounded, or magnetic
            start, doubt = ends[near], ""
            heading, length = bearing_and_nm(start, ends[far])
        else:
            length = stated_nm or _USUAL_LENGTH_FT / FEET_PER_NM
            heading, doubt = _heading(record, near, far, name)
            if ends:
                start = ends.get(near) or moved(ends[far], heading + 180, length)
            else:
                aside = {"L": -0.5, "R": 0.5}.get(name[-1], 0.0) * _PARALLELS_APART_NM
                start = moved(moved(airport, heading + 90, aside), heading + 180, length / 2)
                doubt = "its position is estimated from the airport's" + (f", and {doubt}" if doubt else "")
        displaced = min((number(record[f"{near}_displaced_threshold_ft"]) or 0.0) / FEET_PER_NM, length / 2)
        yield Threshold(name, moved(start, heading, displaced), heading, length - displaced, doubt)


def number(text: str | None) -> float | None:
    try:
        return float(text or "")
    except ValueError:
        return None


def _believable_ends(record: Record, airport: LatLon, stated_nm: float) -> dict[str, LatLon]:
    ends = {}
    for end in ("le", "he"):
        latitude, longitude = number(record[f"{end}_latitude_deg"]), number(record[f"{end}_longitude_deg"])
        if latitude is not None and longitude is not None:
            ends[end] = latitude, longitude
    away = {end: bearing_and_nm(airport, position)[1] for end, position in ends.items()}
    ends = {end: position for end, position in ends.items() if away[end] < _FARTHEST_END_NM}
    if len(ends) == 2 and not 0.05 < bearing_and_nm(ends["le"], ends["he"])[1] < 2 * (stated_nm or 2.0):
        del ends[max(ends, key=away.__getitem__)]
    return ends


def _heading(record: Record, near: str, far: str, name: str) -> tuple[float, str]:
    for end, turn in ((near, 0), (far, 180)):
        if (stated := number(record[f"{end}_heading_degT"])) is not None:
            return (stated + turn) % 360, ""
    return int(name[:2]) * 10.0 % 360, "its heading is taken from its name, which is magnetic"
