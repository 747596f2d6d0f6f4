"""Which runway each point of a track is lined up with."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tmadsl.inputs.airports.bearings import degrees_apart, moved
from tmadsl.inputs.airports.runways import Threshold
from tmadsl.inputs.tracks.plane import Floats, Integers, Mask, Plane
from tmadsl.inputs.tracks.points import Points

LONGEST_FINAL_NM = 8.0  # a track that ends farther out is not taken to have landed
NO_FINAL = -1
_HALF_WIDTH_NM, _WIDENING = 0.35, 0.05
_SHORT_FINAL_NM = 2.0  # within it, curved approaches are still turning
_OFF_COURSE_DEG, _OFF_COURSE_SHORT_DEG = 15.0, 40.0
_DOUBT_NM, _DOUBT_DEG = 1.2, 20.0  # more room for a runway whose place is estimated
_ESTABLISHED_NM = 0.25  # from the centre line
_SLOWEST_NM_PER_S = 40 / 3600
_FLYING_NM, _FLYING_S = 0.9, 90.0


@dataclass(frozen=True)
class Final:
    """A threshold on the plane."""

    threshold: Threshold
    x: float
    y: float
    course: float
    is_ours: bool  # else of a neighbouring airport

    @classmethod
    def on(cls, plane: Plane, threshold: Threshold, is_ours: bool) -> Self:
        x, y = plane.point(threshold.position)
        ahead_x, ahead_y = plane.point(moved(threshold.position, threshold.heading, 1.0))
        return cls(threshold, x, y, math.degrees(math.atan2(ahead_x - x, ahead_y - y)), is_ours)

    def past(self, x: Any, y: Any) -> Any:
        """NM along the runway; negative before the threshold."""
        angle = math.radians(self.course)
        return (x - self.x) * math.sin(angle) + (y - self.y) * math.cos(angle)

    def aside(self, x: Any, y: Any) -> Any:
        angle = math.radians(self.course)
        return abs((x - self.x) * math.cos(angle) - (y - self.y) * math.sin(angle))

    def flown_nm(self, x: Floats, y: Floats) -> float:
        """How far out a path that ends at the threshold joins the centre line for good."""
        to_go, aside = -self.past(x, y), self.aside(x, y)
        off = np.flatnonzero(aside > _ESTABLISHED_NM + self.threshold.is_estimated * _DOUBT_NM)
        if not len(off):
            return max(float(to_go[0]), 0.0)
        joining = [off[-1] + 1, off[-1]]
        return max(float(np.interp(_ESTABLISHED_NM, aside[joining], to_go[joining])), 0.0)


def finals_flown(points: Points, starts: Mask, clock: Floats, finals: Sequence[Final]) -> Integers:
    """For each point, the place in `finals` of the one that it fits best on its way to that threshold.

    `starts` marks the first point of each track, and `clock` runs on through all tracks.
    """
    continuing = np.flatnonzero(~starts)
    reach = max(math.hypot(final.x, final.y) for final in finals if final.is_ours) + LONGEST_FINAL_NM
    near = continuing[np.hypot(points.x[continuing], points.y[continuing]) < reach]
    dx, dy = points.x[near] - points.x[near - 1], points.y[near] - points.y[near - 1]
    flying = np.hypot(dx, dy) > _SLOWEST_NM_PER_S * (points.time[near] - points.time[near - 1])
    # Positions scatter at the stand, by steps that are fast but lead nowhere.
    firsts = np.maximum.accumulate(np.where(starts, np.arange(len(points)), 0))[near]
    earlier = np.clip(np.searchsorted(clock, clock[near] - _FLYING_S), firsts, near - 1)
    flying &= np.hypot(points.x[near] - points.x[earlier], points.y[near] - points.y[earlier]) > _FLYING_NM
    near, dx, dy = near[flying], dx[flying], dy[flying]
    x, y, course = points.x[near], points.y[near], np.degrees(np.arctan2(dx, dy))
    least, found = np.full(len(near), np.inf), np.full(len(points), NO_FINAL)
    for place, final in enumerate(finals):
        past, aside, doubt = final.past(x, y), final.aside(x, y), final.threshold.is_estimated
        width = _HALF_WIDTH_NM + _WIDENING * np.abs(past) + doubt * _DOUBT_NM
        on = np.flatnonzero((aside < width) & (past > -LONGEST_FINAL_NM) & (past < final.threshold.length_nm))
        to_go, off_course = np.maximum(-past[on], 0), degrees_apart(course[on], final.course)
        allowed = (
            np.where(to_go < _SHORT_FINAL_NM, _OFF_COURSE_SHORT_DEG, _OFF_COURSE_DEG) + doubt * _DOUBT_DEG
        )
        # In NM off the centre line. An estimated runway wins only where no known one fits well.
        misfit = (0.15 + 0.05 * aside[on] if doubt else aside[on]) + 0.01 * off_course + 0.02 * to_go
        better = (off_course < allowed) & (misfit < least[on])
        on = on[better]
        least[on] = misfit[better]
        # Rolling out on one runway is not an approach to the parallel one that starts farther on.
        approaching = final.past(x[on] - dx[on], y[on] - dy[on]) < 0
        found[near[on]] = np.where(approaching, place, NO_FINAL)
    return found
