"""One flight as flown and as planned, and the parts of the difference that are no merit of the routes."""

import math
from collections.abc import Sequence
from itertools import pairwise, takewhile
from statistics import median
from typing import NamedTuple

from tmadsl.airspace.extra import flown_nm
from tmadsl.airspace.plane import angle_between, course, is_turn, length_nm
from tmadsl.inputs.airports.bearings import bearing_and_nm
from tmadsl.inputs.tracks.arrivals import median_final_nm
from tmadsl.ir import Airspace, Route
from tmadsl.ir.units import DAY_S
from tmadsl.tracks.compare.matching import Pair


class Figures(NamedTuple):
    """A difference is the plan's less what was flown."""

    flown_nm: float
    planned_nm: float  # with holding
    difference_nm: float
    snapping_nm: float  # the part of it that comes from starting and ending elsewhere
    final_nm: float  # and from a final of another length
    flown_s: float
    planned_s: float
    difference_s: float
    shift_s: float  # of the time at the entry, early or late
    held_s: float

    @property
    def fair_nm(self) -> float:
        return self.difference_nm - self.snapping_nm - self.final_nm


class Finals(NamedTuple):
    flown_nm: float  # the median
    planned_nm: float  # likewise
    shortest_planned_nm: float


def finals_of(airspace: Airspace, pairs: Sequence[Pair]) -> Finals:
    planned = [_last_run_nm(airspace, pair.planned.route) for pair in pairs]
    return Finals(median_final_nm([pair.flown for pair in pairs]), median(planned), min(planned))


def figures_of(airspace: Airspace, finals: Finals, pair: Pair) -> Figures:
    """Both parts are measured on the shortest way by the final: straight to its start, and along it."""
    planned, flown, route = pair.planned, pair.flown, pair.planned.route
    threshold, line = flown.landing.threshold, (route[-1], route[0])
    bearing, away = bearing_and_nm(threshold.position, flown.position)
    real_start = away, angle_between(bearing, threshold.heading + 180)
    start = (
        length_nm([line], airspace.spacing_nm),
        angle_between(course(line), course((route[-1], route[-2]))),
    )
    # A run that is longer than every route's must be is the plan's own choice.
    final = min(_last_run_nm(airspace, route), max(finals.shortest_planned_nm, finals.flown_nm))
    alike = _by_final_nm(*start, finals.flown_nm)
    parts = alike - _by_final_nm(*real_start, finals.flown_nm), _by_final_nm(*start, final) - alike
    reached, nm = planned.times[0] - planned.held_s, flown_nm(airspace, planned)
    flown_s, planned_s = flown.landing_time - flown.time, planned.times[-1] - reached
    shift = abs((reached - flown.time + DAY_S / 2) % DAY_S - DAY_S / 2)
    times = flown_s, planned_s, planned_s - flown_s, shift, planned.held_s
    return Figures(flown.flown_nm, nm, nm - flown.flown_nm, *parts, *times)


def _by_final_nm(away_nm: float, off_centre_line_deg: float, final_nm: float) -> float:
    final, angle = min(final_nm, away_nm), math.radians(off_centre_line_deg)
    return final + math.hypot(away_nm * math.cos(angle) - final, away_nm * math.sin(angle))


def _last_run_nm(airspace: Airspace, route: Route) -> float:
    edges = list(pairwise(route))[::-1]
    straight = takewhile(lambda pair: not is_turn(*pair), pairwise(edges))
    return length_nm([edges[0], *(earlier for _, earlier in straight)], airspace.spacing_nm)
