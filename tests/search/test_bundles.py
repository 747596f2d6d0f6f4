"""Each route lies in a chain of ever narrower bundles, none of which asks more than the route does."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.support import brute_force
from tmadsl import ir
from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.routes import route_space
from tmadsl.search.routes.bundles import joined
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.families import families_of
from tmadsl.search.routes.slots import slot_graph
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
    options = replace(options, wind=wind if seed % 4 else None, min_distance=rng.choice((3, 8, 14)))
    options = replace(options, final_approach=rng.choice((0, 12)))
    return ir.Problem(AIRSPACE, ir.Separation(("M",), ((60,),)), tuple(map(flight, "pqr")), options)


def holds(bundle, route, catalogue):
    traffic, graph = catalogue.traffic, catalogue.graph
    offsets = np.array([stream.timing.offsets(stream.profile, route) for stream in traffic.streams])
    to_go, bounds = offsets[:, -1:] - offsets, bundle.approaches
    landings = np.array(traffic.windows) + to_go[traffic.stream, :1] - np.array(catalogue.origins)[:, None]
    slots = {(graph.depth[s], graph.graph.edges[graph.edge[s]]) for s in catalogue.slots_of(bundle)}
    on_final = to_go[:, -1 - graph.final_depths[0]].T
    places = [
        [np.interp(steps, own[::-1], axis[::-1]) for axis in np.transpose(route)]
        for own, near in zip(to_go, bounds.near, strict=True)
        for steps in range(near + 1)
    ]
    return (
        slots >= set(enumerate(reversed(list(pairwise(route))), 1))
        and bundle.shortest_nm <= length_nm(pairwise(route), 6.0) + 1e-9
        and np.take_along_axis(bundle.open_times, landings, axis=1).all()
        and (on_final >= bounds.least[:, 1:].T).all()
        and (on_final <= bounds.most[:, 1:].T).all()
        and ((bounds.flown <= to_go[:, 0]) & (to_go[:, 0] <= bounds.most_flown)).all()
        and all(6 * math.dist(place, route[-1]) < traffic.problem.options.min_distance for place in places)
        and (
            any(holds(part, route, catalogue) for part in bundle.parts)
            if bundle.split
            else np.array_equal(bounds.flown, bounds.most_flown)
        )
    )


@pytest.mark.parametrize("seed", range(40))
def test_every_route_is_held(seed):
    traffic = Traffic([problem_of(seed)])
    graph = slot_graph(route_space(AIRSPACE, traffic.problem.options))
    (entry,) = traffic.entries
    catalogue = Catalogue(traffic, graph, [families_of(entry, traffic, graph)])
    whole = joined(catalogue.family_bundles(entry))
    for route in brute_force.legal_routes(traffic.problem)["A"][seed % 3 :: 3]:
        assert holds(whole, route, catalogue), route
