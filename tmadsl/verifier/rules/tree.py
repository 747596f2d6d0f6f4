"""The rules that look at more than the one route."""

import math
from collections import Counter
from itertools import combinations, pairwise

from tmadsl.ir import Node
from tmadsl.verifier.case import Case, route_of
from tmadsl.verifier.moves import EQUAL, length_nm
from tmadsl.verifier.rules.registry import Faults, period_rule
from tmadsl.verifier.shortest import least_nm


@period_rule
def merge_spacing(case: Case, nm: float) -> Faults:
    for one, other in combinations(_merges(case), 2):
        if (apart := case.airspace.spacing_nm * math.dist(one, other)) < nm - EQUAL:
            places = f"{case.airspace.label(one)} and {case.airspace.label(other)}"
            yield f"the merges at {places} are {apart:g} NM apart, and the least is {nm:g} NM", ()


@period_rule
def no_merges(case: Case, area: str) -> Faults:
    inside = case.airspace.area(area).nodes
    for node in _merges(case):
        if node in inside:
            yield f"routes merge at {case.airspace.label(node)}, in {area}", ()


@period_rule
def max_detour(case: Case, nm: float) -> Faults:
    lengths = {way: length_nm(case.airspace, way[1]) for way in case.paths}
    longest = dict(sorted(lengths, key=lengths.__getitem__))  # by entry
    shortest = {
        entry: least_nm(case.airspace, case.options, entry, lengths[entry, route] - nm - EQUAL, route)
        for entry, route in longest.items()
    }
    for (entry, route), flights in case.paths.items():
        if (least := shortest[entry]) and (detour := lengths[entry, route] - least) > nm + EQUAL:
            fault = f"is {detour:g} NM longer than its shortest legal one, and the most is {nm:g} NM"
            yield f"{route_of(entry, flights)} {fault}", flights


def _merges(case: Case) -> list[Node]:
    edges = {edge for _, route in case.paths for edge in pairwise(route)}
    edges_in = Counter(head for _, head in edges)
    return sorted(node for node, count in edges_in.items() if count > 1)
