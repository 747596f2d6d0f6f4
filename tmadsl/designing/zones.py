"""By how much legs and merges keep out of obstacles and areas."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from tmadsl.designing.criteria import Criteria, Zone
from tmadsl.designing.tree import DesignTree, Places, Values

CLEAR_NM = 0.05
_FAR_NM = 1e3


class ZoneMeasures:
    def __init__(self, tree: DesignTree, criteria: Criteria, merges: list[int]) -> None:
        self._merges, self._merge_zones = merges, [zone for zone in criteria.zones if zone.bars_merges]
        self._barred = [(zone, _barred(tree, zone, criteria)) for zone in criteria.zones if zone.bars_legs]

    def margins(self, places: Places, tails: Places, heads: Places, to_go: Values) -> Iterator[Values]:
        for zone, barred in self._barred:
            if len(barred):
                legs = barred[:, 0].astype(int)
                start = to_go[:, legs]
                end = start - np.abs(heads - tails)[:, legs]
                by_height = np.maximum(barred[:, 1] - start, end - barred[:, 2])
                yield (
                    np.maximum(_outside_nm(zone.shape, tails[:, legs], heads[:, legs]), by_height) - CLEAR_NM
                )
        for zone in self._merge_zones:
            yield _outside_nm(zone.shape, places[:, self._merges], places[:, self._merges] + 0.01) - CLEAR_NM


def _barred(tree: DesignTree, zone: Zone, criteria: Criteria) -> Values:
    """Each leg that must keep out, with the least and the most NM to go at which it must."""
    rows = []
    for index, leg in enumerate(tree.legs):
        starts = [criteria.entries[name] for name, route in tree.routes.items() if leg in route]
        if zone.band is None:
            if (
                not zone.is_area
                or zone.name not in tree[leg].areas
                or any(zone.name in s.avoids for s in starts)
            ):
                rows.append((index, -_FAR_NM, _FAR_NM))
            continue
        tops = [math.inf if start.altitude_ft is None else start.altitude_ft for start in starts]
        tops = [top for top in tops if top > zone.band.floor_ft]
        ground = criteria.runways[tree.runway_of(leg)].elevation_ft
        under, over = (
            (ft - ground) / criteria.feet_per_nm for ft in (zone.band.floor_ft, zone.band.ceiling_ft)
        )
        if tops:
            rows.append(
                (
                    index,
                    max(under, -_FAR_NM),
                    _FAR_NM if min(tops) < zone.band.ceiling_ft else min(over, _FAR_NM),
                )
            )
    return np.array(rows, float).reshape(-1, 3)


def _outside_nm(shape: BaseGeometry, tails: Places, heads: Places) -> Values:
    """The distance of each leg from the shape, or less than 0 by how deep it cuts into it."""
    moved = (tails != tails[0]) | (heads != heads[0])  # from the first placement
    moved[0] = True
    ends = np.stack([tails[moved], heads[moved]], 1)
    lines = np.asarray(shapely.linestrings(ends.real, ends.imag))
    found = shapely.distance(lines, shape)
    if (cutting := found == 0).any():
        inside = shapely.length(shapely.intersection(lines[cutting], shape))
        found[cutting] = -(inside**2) / (1 + inside)  # smooth where a leg grazes a round shape
    distances = np.tile(found[: tails.shape[1]], (len(tails), 1))
    distances[moved] = found
    return distances
