import math
import random
from pathlib import Path

import pytest

import tmadsl
from tests.support import brute_force
from tests.support.random_specs import random_problem
from tmadsl import ir
from tmadsl.airspace.descent import edge_seconds, seconds_by_edge_count
from tmadsl.airspace.routes import max_edges_of, route_space
from tmadsl.airspace.timing import Timing

ARLANDA = Path(__file__).parents[1] / "cases" / "arlanda"
FIELD = ir.Airspace(3, 3, 6.0, ir.Runway("R", (1, 1)), (ir.Entry("A", (1, 0)),))


def space(airspace, max_edges=None, angle=135):
    return route_space(airspace, ir.Options(max_edges=max_edges, min_turn_angle=angle))


def test_arlanda_has_the_papers_route_counts():
    airspace = tmadsl.load(ARLANDA / "hour.tma").airspace
    assert space(airspace, 14).counts == ({"HMR": 1008, "ELTOK": 868, "XILAN": 992, "NILUG": 953}, True)
    assert sum(space(airspace, 15).counts[0].values()) == 9527


def test_billions_of_routes_are_bounded_and_not_listed():
    airspace = tmadsl.load(ARLANDA / "hour-3nm.tma").airspace
    counts, exact = space(airspace, 28).counts
    assert not exact and sum(counts.values()) > 10**9
    with pytest.raises(ir.SpecError, match="lower max_edges"):
        len(space(airspace, 28).listed)


@pytest.mark.parametrize("seed", range(20))
def test_routes_are_those_of_the_brute_force(seed):
    problem = random_problem(seed, large=True)
    airspace, angle, edges = (
        problem.airspace,
        problem.options.min_turn_angle,
        brute_force.max_edges_of(problem),
    )
    assert max_edges_of(airspace, problem.options) == edges
    listed = space(airspace, edges, angle).listed
    for entry in airspace.entries:
        assert sorted(listed[entry.name]) == sorted(brute_force.routes_of(airspace, entry, angle, edges))


def test_no_route_where_every_way_round_passes_one_gap_twice():
    """The entry can turn towards the runway only in the open field, beyond the one gap in a wall."""
    wall = ir.Obstacle("Wall", frozenset((1, y) for y in range(20) if y != 10))
    airspace = ir.Airspace(20, 20, 6.0, ir.Runway("R", (0, 9), 225), (ir.Entry("A", (0, 11)),), (wall,))
    assert space(airspace, angle=135).fewest_edges("A") is None
    assert space(airspace, angle=90).fewest_edges("A") == 2


def test_the_fewest_edges_are_those_of_a_route_and_not_of_a_walk():
    rng, nodes, detours = random.Random(0), [(x, y) for x in range(6) for y in range(6)], 0
    for _ in range(120):
        runway, entry, *closed = rng.sample(nodes, 4)
        hill = ir.Obstacle("Hill", frozenset(closed))
        landing = ir.Runway("R", runway, rng.randrange(45, 361, 45))
        airspace = ir.Airspace(6, 6, 6.0, landing, (ir.Entry("A", entry),), (hill,))
        routes = brute_force.routes_of(airspace, airspace.entries[0], 135, len(nodes))
        fewest = min((len(route) - 1 for route in routes), default=None)
        assert space(airspace).fewest_edges("A") == fewest
        walks = space(airspace).walks["A"]
        detours += min(map(walks.edges_to_go, walks.first), default=None) != fewest
    assert detours


@pytest.mark.parametrize(("edges", "seconds"), [(1, (3,)), (2, (2, 3)), (3, (7, 8, 9)), (5, (1, 1, 1, 2, 3))])
def test_a_profile_for_any_length_fills_from_the_front(edges, seconds):
    assert seconds_by_edge_count(ir.EdgeProfile("p", ((7, 8, 9),), (1, 2, 3)), edges) == seconds


def test_rounding():
    separation = ir.Separation(("M",), ((61,),))
    timing = Timing(ir.Problem(FIELD, separation, (), ir.Options(ir.Window(-119, 179))))
    profile = ir.EdgeProfile("p", ((10, 10, 190, 20),))
    assert timing.window(ir.Flight("F", "A", 630, "M", profile)) == range(10, 14)  # around 10.5, rounded up
    assert timing.separation("M", "M") == 2
    assert timing.offsets_by_edge_count(profile, 4) == (0, 1, 2, 4, 5)


@pytest.mark.parametrize(
    ("start", "ground_speed"),
    [((1, 0), 240 - 70), ((1, 2), 240 + 70), ((0, 1), 230), ((0, 0), 185.34)],
    ids=["head", "tail", "cross", "quartering"],
)
def test_the_wind_triangle(start, ground_speed):
    """240 kt in a 70 kt northerly. Across it, √(240² - 70²) = 229.6; at 45°, √(240² - 49.5²) - 49.5."""
    profile = ir.DistanceProfile("p", ((4, 60),))
    (seconds,) = edge_seconds(profile, (start, (1, 1)), FIELD, ir.Wind(360, 70))
    assert seconds == pytest.approx(3600 * 6 * math.dist(start, (1, 1)) / ground_speed, rel=2e-3)
