"""M2, the path-based model: one variable per route, and one per flight, route, profile and entry time."""

from tmadsl.models import separation, shared, tree
from tmadsl.models.family import Family
from tmadsl.models.m2 import rows
from tmadsl.models.m2.variables import M2

__all__ = ["M2", "families", "flight_families", "tree_families"]


def families(m: M2) -> list[Family[M2]]:
    return [*(() if m.per_flight else tree_families(m)), *flight_families(m)]


def tree_families(m: M2) -> list[Family[M2]]:
    """Those on `x` and `rho` alone."""
    return [
        *tree.SHAPE,
        rows.one_route,
        tree.routes_in_tree if m.tight else rows.each_route_in_tree,
        *shared.ON_THE_TREE,
    ]


def flight_families(m: M2) -> list[Family[M2]]:
    return [
        *[rows.one_trajectory] * m.has_tau,
        *[rows.trajectory_on_route] * (m.has_tau and not m.per_flight),
        *_separation(m),
        *shared.ON_THE_FLIGHTS,
    ]


def _separation(m: M2) -> list[Family[M2]]:
    if m.tight:
        return [separation.separation_cliques]
    if m.one_wake:
        return [separation.separation_of_one_wake]
    return [separation.separation_between_wakes, separation.separation_within_wake]
