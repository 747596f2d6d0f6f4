"""Each route lies in a chain of ever narrower bundles, none of which asks more than the route does."""

import random
from itertools import pairwise, permutations

import numpy as np
import pytest

from tests.support import brute_force
from tmadsl import ir
from tmadsl.geometry.grid import grid_of, length_nm
from tmadsl.search.routes.bundles import joined
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.families import families_of
from tmadsl.search.routes.network import network_of
from tmadsl.search.traffic import Traffic

ENTRY = ir.Entry("A", (0, 3))
AIRSPACE = ir.Airspace(4, 4, 6.0, ir.Runway("R", (2, 1)), (ENTRY,))
ANGLE, MAX_EDGES = 90, 5


def problem_of(seed):
    """Speeds change sharply along the way, and an edge may take less than a step."""
    rng = random.Random(seed)

    def flight(name):
        seconds = np.cumsum([8 * 3600 / rng.choice((100, 200, 350, 900)) for _ in range(3)]).tolist()
        profile = ir.DistanceProfile(name, tuple(zip((8, 16, 24), seconds, strict=True)))
        return ir.Flight(name, "A", 0, "M", profile)

    step, wind = rng.choice((10, 30, 60, 120)), ir.Wind(rng.randrange(360), 60)
    options = ir.Options(ir.Window(0, 2 * step), MAX_EDGES, ANGLE, 0.1, step, seed % 3 == 0, wind=wind)
    return ir.Problem(AIRSPACE, ir.Separation(("M",), ((60,),)), tuple(map(flight, "pqr")), options)


def holds(bundle, route, catalogue):
    traffic, network = catalogue.traffic, catalogue.network
    offsets = np.array([traffic.timing.offsets(flight.profile, route) for flight in traffic.flights])
    to_go = offsets[:, -1:] - offsets
    meetings = {(u, v, lead) for u, v in permutations(range(3), 2) for lead in to_go[v] - to_go[u]}
    if not traffic.problem.options.overtaking:
        meetings = {(u, v, less) for u, v, lead in meetings for less in range(lead + 1)}
    landings = np.array(traffic.windows) + to_go[:, :1] - np.array(catalogue.origins)[:, None]
    slots = {(network.depth[s], network.grid.edges[network.edge[s]]) for s in np.flatnonzero(bundle.users)}
    return (
        slots >= set(enumerate(reversed(list(pairwise(route))), 1))
        and bundle.shortest_nm <= length_nm(pairwise(route), 6.0) + 1e-9
        and np.take_along_axis(bundle.open_times, landings, axis=1).all()
        and ((bundle.last_edge[:, 0] <= to_go[:, -2]) & (to_go[:, -2] <= bundle.last_edge[:, 1])).all()
        and bundle.meetings <= meetings
        and (
            any(holds(part, route, catalogue) for part in bundle.parts)
            if bundle.split
            else np.array_equal(bundle.flown, to_go[:, 0])
        )
    )


@pytest.mark.parametrize("seed", range(40))
def test_every_route_is_held(seed):
    traffic, network = Traffic(problem_of(seed)), network_of(grid_of(AIRSPACE, ANGLE), MAX_EDGES)
    (entry,) = traffic.entries
    catalogue = Catalogue(traffic, network, [families_of(entry, network, traffic.timing)])
    whole = joined(catalogue.family_bundles(entry))
    for route in brute_force.routes_of(AIRSPACE, ENTRY, ANGLE, MAX_EDGES)[seed % 3 :: 3]:
        assert holds(whole, route, catalogue), route
