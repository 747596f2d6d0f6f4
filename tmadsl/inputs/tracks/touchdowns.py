"""What the last points of each approach tell: the runway, whether it was a landing, and when."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tmadsl.inputs.tracks.finals import NO_FINAL, Final
from tmadsl.inputs.tracks.plane import Floats, Integers, Mask
from tmadsl.inputs.tracks.points import Points

HIGHEST_ABOVE_GLIDE_FT = 2000.0  # barometric altitudes are off by up to half of this
_GLIDE_FT_PER_NM = 320.0
_LAST_POINTS = 8
_SPEED_S = 60.0  # the speed is that of the last minute
_FASTEST_FINAL_KT = 270.0
_LANDING_KT = 60.0, 155.0


class Touchdowns(NamedTuple):
    last: Integers  # the last point on final
    final: Integers
    time: Floats  # over the threshold
    short_nm: Floats
    aside_nm: Floats  # of the centre line, at the last
    descent_ft_per_nm: Floats
    is_low_and_slow: Mask


def touchdowns(
    points: Points,
    lasts: Integers,
    firsts: Integers,
    flown: Integers,
    finals: Sequence[Final],
    elevation_ft: float | None,
) -> Touchdowns:
    """Of the approaches that end at `lasts`. `firsts` start their tracks; `flown` has points' finals."""
    rows = np.maximum(
        lasts[:, None] + np.arange(1 - _LAST_POINTS, 1), firsts[:, None]
    )  # one for each approach
    recent, (third, second, last) = points[rows], flown[rows[:, -3:]].T
    final = np.where(
        (third == second) & (second != NO_FINAL), second, last
    )  # two of three outvote a stray one
    past, aside = np.zeros(rows.shape), np.zeros(rows.shape)
    for place in np.unique(final):
        x, y = recent.x[final == place], recent.y[final == place]
        past[final == place], aside[final == place] = finals[place].past(x, y), finals[place].aside(x, y)
    seconds = np.diff(recent.time)
    counted = (seconds > 0) & (recent.time[:, 1:] > recent.time[:, -1:] - _SPEED_S)
    knots = _quantile(
        3600 * np.hypot(np.diff(recent.x), np.diff(recent.y)) / np.where(counted, seconds, np.nan), 0.5
    )
    height = _quantile(recent.feet + _GLIDE_FT_PER_NM * past, 0.25)  # wrong altitudes are mostly too high
    landed = knots <= _FASTEST_FINAL_KT
    if elevation_ft is not None:
        landed &= ~(height > elevation_ft + HIGHEST_ABOVE_GLIDE_FT)
    # A position may be older than its row, never newer, so the earlier estimate is the better.
    time = (recent.time - 3600 * past / np.clip(knots, *_LANDING_KT)[:, None])[:, -2:].min(axis=1)
    descent = (recent.feet[:, 0] - recent.feet[:, -2]) / np.maximum(past[:, -2] - past[:, 0], 0.1)
    return Touchdowns(
        lasts, final, time, np.maximum(-past[:, -1], 0), aside[:, -3:].min(axis=1), descent, landed
    )


def _quantile(rows: Floats, share: float) -> Floats:
    """Of each row's known values; NaN if it has none. NumPy's own takes a row at a time."""
    known = np.count_nonzero(~np.isnan(rows), axis=1)
    return np.take_along_axis(np.sort(rows, axis=1), (share * known).astype(int)[:, None], axis=1)[:, 0]
