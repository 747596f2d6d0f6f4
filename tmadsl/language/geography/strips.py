"""Finds two runways in coordinates that are one piece of concrete."""

import math
from collections.abc import Sequence
from itertools import combinations

from tmadsl.airspace.plane import angle_between
from tmadsl.airspace.projection import EARTH
from tmadsl.inputs.log import Log
from tmadsl.ir import Label
from tmadsl.ir.units import METRES_PER_NM
from tmadsl.language.geography.declarations import Runway
from tmadsl.language.runway_ends import LONGEST_STRIP_NM, are_reciprocal, report_both_ends

_SAME_SPOT_NM = 0.02
_HALF_STRIP_NM = 0.06  # parallel runways are at least 0.11 NM apart
_OPPOSITE_DEG = 160


def report_shared_strips(runways: Sequence[Runway], log: Log) -> bool:
    errors = len(log.errors)
    for first, second in combinations(runways, 2):
        bearing, _, metres = EARTH.inv(*first.position[::-1], *second.position[::-1])
        if _face_each_other(first, second, bearing, metres / METRES_PER_NM):
            report_both_ends(first.name, first.location, second.name, second.location, log)
        elif metres / METRES_PER_NM < _SAME_SPOT_NM:
            message = f'runway "{second.name}" is at the same position as runway "{first.name}"'
            labels = [Label(f'runway "{first.name}" is declared here', first.location)]
            log.error(message, second.location, "give each the position of its own threshold", labels)
    return len(log.errors) > errors


def _face_each_other(first: Runway, second: Runway, bearing: float, apart_nm: float) -> bool:
    one, other = first.heading, second.heading
    if one is None or other is None:  # as a network allows
        return apart_nm <= LONGEST_STRIP_NM and are_reciprocal(first.name, second.name)
    if angle_between(one, other) < _OPPOSITE_DEG or apart_nm > LONGEST_STRIP_NM:
        return False
    aside_nm = apart_nm * abs(math.sin(math.radians(bearing - one)))
    return aside_nm < _HALF_STRIP_NM or are_reciprocal(first.name, second.name)
