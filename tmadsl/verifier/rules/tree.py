"""The rules that look at more than the one route."""

import math
from collections import Counter
from itertools import combinations, pairwise

from tmadsl.ir import Node
from tmadsl.verifier.case import Case
from tmadsl.verifier.moves import length_nm
from tmadsl.verifier.rules.registry import EQUAL, Faults, period_rule
from tmadsl.verifier.shortest import least_nm


@period_rule
def merge_spacing(case: Case, nm: float) -> Faults:
    for one, other in combinations(_merges(case), 2):
        if (apart := case.airspace.spacing_nm * math.dist(one, other)) < nm - EQUAL:
            yield f"the merges at {one} and {other} are {apart:g} NM apart, and the least is {nm:g} NM", ()


@period_rule
def no_merges(case: Case, area: str) -> Faults:
    inside = case.airspace.area(area).nodes
    yield from ((f"routes merge at {node}, in {area}", ()) for node in _merges(case) if node in inside)


@period_rule
def max_detour(case: Case, nm: float) -> Faults:
    for entry, route in case.paths.items():
        length = length_nm(case.airspace, route)
        if shortest := least_nm(case.airspace, case.options, entry, length - nm - EQUAL, route):
            detour = f"{length - shortest:g} NM longer than its shortest legal one"
            yield f"the route of {entry.name} is {detour}, and the most is {nm:g} NM", ()


def _merges(case: Case) -> list[Node]:
    edges = {edge for route in case.paths.values() for edge in pairwise(route)}
    edges_in = Counter(head for _, head in edges)
    return sorted(node for node, count in edges_in.items() if count > 1)
