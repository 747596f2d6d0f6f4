"""Where a new project's entries go: where the traffic crosses the ring, or else at four corner posts."""

from collections.abc import Sequence

import numpy as np

from tmadsl.inputs.airports.bearings import bearing_and_nm, degrees_apart, moved
from tmadsl.ir import LatLon

MOST_ENTRIES = 6
_STREAM_DEG = 12  # a stream takes the crossings this far to either side
_LEAST_APART_DEG = 25  # more than a point of the compass, so that names differ
_LEAST_SHARE = 0.03
_COMPASS = (
    "N",
    "NNE",
    "NE",
    "ENE",
    "E",
    "ESE",
    "SE",
    "SSE",
    "S",
    "SSW",
    "SW",
    "WSW",
    "W",
    "WNW",
    "NW",
    "NNW",
)


def corner_posts(threshold: LatLon, heading: float, ring_nm: float) -> dict[str, LatLon]:
    return _named(threshold, [heading + corner for corner in (45, 135, 225, 315)], ring_nm)


def stream_entries(threshold: LatLon, crossings: Sequence[LatLon], ring_nm: float) -> dict[str, LatLon]:
    """An entry at the median of each stream, the busiest first. A rare direction gets none."""
    left = np.array([bearing_and_nm(threshold, crossing)[0] for crossing in crossings])
    bearings: list[float] = []
    while len(left) and len(bearings) < MOST_ENTRIES:
        centre = int(np.argmax([(degrees_apart(left, degree) <= _STREAM_DEG).sum() for degree in range(360)]))
        stream = left[degrees_apart(left, centre) <= _STREAM_DEG]
        if bearings and len(stream) < _LEAST_SHARE * len(crossings):
            break
        offsets = np.sort((stream - centre + 180) % 360 - 180)
        bearings.append(centre + float(offsets[len(offsets) // 2]))
        left = left[degrees_apart(left, bearings[-1]) >= _LEAST_APART_DEG]
    return _named(threshold, bearings, ring_nm)


def _named(threshold: LatLon, bearings: Sequence[float], ring_nm: float) -> dict[str, LatLon]:
    return {
        _COMPASS[round(bearing / 22.5) % 16]: moved(threshold, bearing, ring_nm)
        for bearing in sorted(bearing % 360 for bearing in bearings)
    }
