"""Finds a point merge, which the files do not mark: a run of fixes equally far from the fix that follows."""

from collections.abc import Sequence

from tmadsl.projects.published.chart import turn

_LEAST_RADIUS_NM, _MOST_RADIUS_NM = 8.0, 35.0
_EQUALLY = 0.12
_LEAST_FIXES = 3
_LEAST_ARC_DEG = 20.0


def sequencing_leg(places: Sequence[complex]) -> range | None:
    """The indices of its fixes. The merge point is the one after them."""
    for merge in reversed(range(_LEAST_FIXES, len(places))):
        spokes = [at - places[merge] for at in places[:merge]]
        radius, first = abs(spokes[-1]), merge - 1
        while first and abs(abs(spokes[first - 1]) - radius) <= _EQUALLY * radius:
            first -= 1
        is_arc = merge - first >= _LEAST_FIXES and turn(spokes[first], spokes[-1]) >= _LEAST_ARC_DEG
        if is_arc and _LEAST_RADIUS_NM <= radius <= _MOST_RADIUS_NM:
            return range(first, merge)
    return None
