"""The two ends of one strip, which cannot both take landings."""

import re

from tmadsl.inputs.log import Log
from tmadsl.ir import Label, Location

LONGEST_STRIP_NM = 3.2
_DESIGNATOR = re.compile(r"(?:RWY?)?(\d\d?)([LCR]?)", re.IGNORECASE)
_SEEN_FROM_THE_OTHER_END = {"L": "R", "C": "C", "R": "L", "": ""}


def are_reciprocal(name: str, other: str) -> bool:
    """As 08L and 26R are."""
    first, second = _DESIGNATOR.fullmatch(name.upper()), _DESIGNATOR.fullmatch(other.upper())
    if not (first and second):
        return False
    return abs(int(first[1]) - int(second[1])) == 18 and _SEEN_FROM_THE_OTHER_END[first[2]] == second[2]


def report_both_ends(
    first: str, first_at: Location | None, second: str, second_at: Location | None, log: Log
) -> None:
    message = f'runways "{first}" and "{second}" are the two ends of one strip'
    labels = [Label(f'runway "{first}" is declared here', first_at)] if first_at else []
    log.error(message, second_at, "flights would land head-on; keep the end that is in use", labels)
