"""A floor or a ceiling, however airspace files spell it."""

import math
import re
from typing import NamedTuple

from tmadsl.ir.units import FEET_PER_NM, METRES_PER_NM

FEET_PER_METRE = FEET_PER_NM / METRES_PER_NM
_GROUND = (
    "AGL|AGND|GND|GROUND|ASFC|SFC|SURFACE|AAL|HEI|HEIGHT|(?:ABOVE|ABV) (?:GND|GROUND|SFC|SURFACE)(?: LEVEL)?"
)
_SEA = "A?MSL|ASL|ALT|QNH|STD|ABOVE (?:MSL|(?:MEAN )?SEA LEVEL)"
_SURFACE = re.compile(r"(?:GND|GRND|GROUND|SFC|SURFACE|SOL)(?: LEVEL)?")
_UNLIMITED = re.compile(r"UNL|UNLIM|UNLIMITED|UNLTD|ULTD|ILLIMITE|FL ?999")
_LEVEL = re.compile(r"(?:FL ?(\d{1,3})|(\d{1,3}) ?FL)(?: ?(?:STD|A?MSL))?")
_HEIGHT = re.compile(
    rf"(?P<number>-?(?:[1-9]\d{{0,2}}[, ]\d{{3}}|\d+(?:\.\d{{1,2}}|\.\d{{4,}})?)) ?"
    rf"(?:(?P<feet>FT|FEET|F|')|(?P<metres>M|MTR|METERS?|METRES?))??\.? ?(?:(?P<ground>{_GROUND})|{_SEA})?"
)
_IN_TWO_UNITS = re.compile(r"(\d[^()/]*[A-Za-z']) *[(/] *(\d[^()/]*[A-Za-z'])\)?")  # 2500 ft (762 m)
_ROUNDING_FT = 50 * FEET_PER_METRE / 2  # charts give metres to the nearest 50


class Height(NamedTuple):
    feet: float
    above_ground: bool = False
    lacks_unit: bool = False


def parse_height(text: str) -> Height:
    """The surface is below everything, whatever the ground's elevation."""
    if twice := _IN_TWO_UNITS.fullmatch(text[:100].strip()):
        return _either(*map(parse_height, twice.groups()))
    plain = " ".join(re.sub(r"[()_]", " ", text[:100].upper()).split())
    if _SURFACE.fullmatch(plain):
        return Height(-math.inf)
    if _UNLIMITED.fullmatch(plain):
        return Height(math.inf)
    if plain in ("MSL", "AMSL"):
        plain = "0 MSL"
    if level := _LEVEL.fullmatch(plain):
        return Height(100.0 * int(level[1] or level[2]) or -math.inf)
    if (found := _HEIGHT.fullmatch(plain)) is None:
        raise ValueError(text)
    number, united = float(re.sub("[, ]", "", found["number"])), found["feet"] or found["metres"]
    if number == 0:
        return Height(-math.inf)
    if plain.endswith("STD") and not united:  # feet or a flight level
        raise ValueError(text)
    feet = number * FEET_PER_METRE if found["metres"] else number
    return Height(feet, bool(found["ground"]), not united)


def _either(first: Height, second: Height) -> Height:
    if abs(first.feet - second.feet) > _ROUNDING_FT or second.above_ground > first.above_ground:
        raise ValueError("two different heights")
    return first
