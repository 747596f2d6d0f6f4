"""The rows that only M2 has."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from tmadsl.models.algebra import Each, Rows, Sum, at_most, equal
from tmadsl.models.m2.variables import M2


def one_route(m: M2) -> Iterator[Rows]:
    """M2.8: each entry has exactly one route."""
    for entry, routes in m.routes.items():
        yield equal(m.rho.total((entry, route) for route in routes), 1, entry=entry)


def each_route_in_tree(m: M2) -> Iterator[Rows]:
    """M2.9: the tree holds every edge of a chosen route."""
    names = {key: m.names.route(key[1]) for key in m.rho.labels}
    for (entry, edge), keys in m.through.items():
        routes = np.array([names[key] for key in keys], dtype=object)
        yield at_most(Sum.of(Each(m.rho.labels_of(keys))), m.x[edge], entry=entry, route=routes, edge=edge)


def one_trajectory(m: M2) -> Iterator[Rows]:
    """M2.10: each flight has exactly one route, profile and entry time."""
    for arrival, keys in m.trajectories.items():
        yield equal(m.tau.total(keys), 1, flight=arrival)


def trajectory_on_route(m: M2) -> Iterator[Rows]:
    """M2.11: a flight flies the route chosen for its entry."""
    for arrival, keys in m.trajectories.items():
        flown = {route: list(same) for route, same in groupby(keys, lambda key: key[1])}
        for route in m.routes[entry := arrival.flight.entry]:
            yield equal(m.tau.total(flown.get(route, ())), m.rho[entry, route], flight=arrival, route=route)
