"""M1, the arc- and flow-based model. It lists no routes: flights move from node to node."""

from tmadsl.models import separation, shared, tree
from tmadsl.models.family import Family
from tmadsl.models.m1 import flights, limits, profiles, routes
from tmadsl.models.m1.variables import M1

__all__ = ["M1", "families"]


def families(m: M1) -> list[Family[M1]]:
    on_tree = [
        *tree.SHAPE,
        tree.routes_in_tree,
        *(_TIGHT_TREE if m.tight else _PAPER_TREE),
        *shared.ON_THE_TREE,
    ]
    return [
        *(_OWN_ROUTES if m.per_flight else on_tree),
        routes.route_leaves_entry,
        routes.route_reaches_runway,
        routes.route_continues,
        routes.route_length,
        routes.length_limit,
        routes.no_cycles,
        *limits.FAMILIES,
        profiles.one_start,
        profiles.profile_unused,
        profiles.unused_if_route_shorter,
        profiles.used_unless_route_shorter,
        profiles.used_unless_route_longer,
        profiles.unused_if_route_longer,
        flights.arrives_by_edge,
        *(_TIGHT if m.tight else _PAPER),
        *shared.ON_THE_FLIGHTS,
    ]


_OWN_ROUTES: list[Family[M1]] = [routes.own_out_degree, routes.own_gentle_turns]

_PAPER_TREE: list[Family[M1]] = [
    routes.flow_balance,
    routes.flow_in_tree,
    routes.one_edge_from_entry,
    routes.gentle_turns,
    flights.node_in_tree,
]

_PAPER: list[Family[M1]] = [
    flights.one_profile_at_node,
    flights.edge_needs_route,
    flights.edge_needs_presence,
    flights.edge_follows_presence,
    flights.lands_as_profile_ends,
    separation.separation_between_wakes,
    separation.separation_within_wake_by_profile,
]

_TIGHT_TREE: list[Family[M1]] = [routes.flow_of_routes, routes.gentle_turn_cliques]

_TIGHT: list[Family[M1]] = [flights.leaves_by_edge, flights.flies_the_route, separation.separation_cliques]
