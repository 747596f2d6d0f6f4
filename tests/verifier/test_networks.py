"""Plans on a network that break one thing each: routes, choices, departures and altitude."""

import random
from dataclasses import replace

import pytest

from tests.support.toy import flown, period, plan_of, toy
from tests.support.toy_network import flying, leaving, network, route, tree
from tmadsl import ir
from tmadsl.verifier import check_previous, measured, network_walks, shortest, violations
from tmadsl.verifier.moves import crossing_pairs

PER_FLIGHT = {"routes": "per flight"}
PAIR = ("F W 08:00", "G E 08:00")
LATER = "period 08:00 to 08:01\nperiod 08:01 to 09:00"


def told(spec, *flights, routes=None, previous=None, **stated):
    routes = routes or ({} if spec.options.per_flight else tree())
    found = violations(spec, plan_of(period(*flights, routes=routes, **stated)), previous)
    return [f"{each.rule}: {each.message}" for each in found]


@pytest.mark.parametrize(
    ("spec", "way", "message"),
    [
        ({}, "W IF FAF RWY", "route: the route of flight F has no leg from W to IF"),
        ({}, "W A B A IF FAF RWY", "route: the route of flight F repeats the node A"),
        ({}, "W A IF FAF", "route: the route of flight F ends at FAF, but the runways are at RWY and TWO"),
        ({"max_edges": 4}, "W A B IF FAF RWY", "max_edges: the route of flight F has 5 edges"),
        (
            {"min_turn_angle": 150},
            "W",
            "min_turn_angle: the route of flight F has an angle of 143.13 deg at IF",
        ),
        ({"min_turn_angle": 140, "entry": "heading 100"}, "W", "entry_heading: the route of flight F starts"),
        (
            {"final_approach": "13 NM"},
            "W",
            "final_approach: the route of flight F ends with a straight run of 12",
        ),
        ({"min_leg": "7 NM"}, "W A IF FAF TWO", "6 NM between its turns at IF and FAF"),
        ({"max_detour": "11 NM"}, "W A B IF FAF RWY", "max_detour: the route of flight F is 12 NM longer"),
        ({"airspace": "obstacle Hill at A"}, "W", "obstacle: the route of flight F passes Hill at A"),
        ({"more": "rules { route W via B }"}, "W", "via: the route of flight F does not pass B"),
        ({"more": "rules { flight F to TWO }"}, "W", "flight_to: F lands on RWY, and must land on TWO"),
        (
            {"descent": "3 deg", "entry": "altitude FL110"},
            "W",
            "is 32 NM long, and the descent from 11000 ft",
        ),
        (
            {"descent": "3 deg", "airspace": "obstacle City at FAF below 1000 ft"},
            "W",
            "descent: the route of flight F reaches into City between FAF at 1911 ft and RWY at 0 ft",
        ),
    ],
)
def test_a_flight_s_own_route_obeys_the_rules(spec, way, message):
    assert message in told(network("F W 08:00", **spec, **PER_FLIGHT), flying("F", way, 0))[0]


def test_a_runway_s_heading_limits_no_route_and_edges_have_no_default_limit():
    assert told(network("F W 08:00", **PER_FLIGHT), flying("F", "W A B IF FAF TWO", 0)) == []


def test_a_tree_holds_crossing_legs_only_on_different_levels():
    crossed = tree(W="W B IF FAF RWY", E="E A IF FAF RWY")
    flight = flying("F", "W B IF FAF RWY", 0)
    assert told(network("F W 08:00"), flight, routes=crossed) == [
        "tree: the edges from W to B and from E to A cross"
    ]
    assert told(network("F W 08:00", crossings="true"), flight, routes=crossed) == []


@pytest.mark.parametrize(
    ("other", "crosses"),
    [
        (((1.1, 2.2), (5, 0)), True),
        (((1.1, 2.19), (5, 0)), False),
        (((1, 2), (3, 6)), True),
        (((3, 6), (4, 8)), False),
        (((0, 0), (1, 2)), False),
        (((0, 3), (3, 0)), True),
    ],
)
def test_legs_cross_if_they_touch_and_share_no_node(other, crosses):
    assert any(crossing_pairs([((0, 0), (2.2, 4.4)), other])) == crosses


@pytest.mark.parametrize(("minute", "legal"), [(0, False), (1, False), (2, True)])
def test_flights_are_not_on_crossing_legs_at_once_ends_included(minute, legal):
    flights = flying("F", "W B IF FAF RWY", 0), flying("G", "E A B IF FAF RWY", minute)
    found = told(network(*PAIR, window=5, **PER_FLIGHT), *flights)
    assert any(each.startswith("opposing: G crosses F") or "F crosses G" in each for each in found) != legal
    assert not any(
        "crosses" in each for each in told(network(*PAIR, crossings="true", **PER_FLIGHT), *flights)
    )


def test_levels_do_not_part_flights_on_one_leg_in_opposite_directions():
    flights = flying("F", "W A B IF FAF RWY", 0), flying("G", "E B A IF FAF RWY", 0)
    found = told(network(*PAIR, crossings="true", **PER_FLIGHT), *flights)
    assert "opposing: G flies against F on its way from B at 08:01 to A" in found


def test_a_tree_is_needed_just_with_routes_per_entry():
    plan = plan_of(period(flying("F", "W", 0), routes={}))
    assert {each.rule for each in violations(network("F W 08:00"), plan)} == {"entries"}
    spec = network("F W 08:00", more=LATER, **PER_FLIGHT)
    assert violations(spec, plan_of(*plan.periods, ir.PeriodPlan("optimal"))) == []
    assert [each.rule for each in violations(spec, plan_of(*plan.periods, ir.PeriodPlan("unknown")))] == [
        "unplanned"
    ]


@pytest.mark.parametrize(
    ("hold", "minute", "held", "message"),
    [
        ("3 min to 5 min", 3, 180, None),
        ("3 min to 5 min", 5, 300, None),
        ("none", 3, 180, "hold: F holds for 3 min, but the spec allows no holding"),
        ("3 min to 5 min", 2, 120, "hold: F holds for 2 min, but a hold takes 3 min to 5 min"),
        ("3 min to 5 min", 6, 360, "hold: F holds for 6 min"),
        ("3 min to 5 min", -3, -180, "hold: F holds for -3 min"),
        ("3 min to 5 min", 3.5, 210, "hold: F holds for 210 s, which is no multiple of the 60 s time step"),
        ("3 min to 5 min", 4, 180, "window: F reaches the hold at 08:01, after its window closes at 08:00"),
    ],
)
def test_holding(hold, minute, held, message):
    found = told(network("F W 08:00", hold=hold), flying("F", "W", minute, held_s=held))
    assert [each[: len(message or "")] for each in found] == [message] * bool(message)


def test_only_the_late_side_of_an_open_window_is_the_plan_s():
    spec, stated = network("F W 08:00", window="-1 min to auto"), ir.Options(window=ir.Window(-300, 120))
    legal = [minute for minute in range(-3, 4) if not told(spec, flying("F", "W", minute), options=stated)]
    assert legal == [-1, 0, 1, 2]


def test_a_flight_flies_one_of_its_profiles():
    spec = network("F W 08:00", profile="fast or slow")
    assert told(spec, flying("F", "W", 0, pace=2, profile="SLOW"), deviation_cost=4) == []
    assert told(spec, flying("F", "W", 0, pace=2))[0].startswith("profile: F passes A at 08:02")
    assert told(network("F W 08:00"), flying("F", "W", 0, pace=2, profile="slow")) == [
        "profile: F flies the profile slow, but the spec gives it fast"
    ]


def test_each_figure_of_holding_and_fuel_is_recomputed():
    spec = network(
        "F W 08:00", airspace="area Z at A", more="rules { area Z costs 2 times }", hold="3 min to 5 min"
    )
    spec = replace(
        spec, flights=(replace(spec.flights[0], burn=10),), options=replace(spec.options, minimize="fuel")
    )
    extra = 32 + 12 - (12**2 + 28**2) ** 0.5
    figures = {"objective": 0.1 * 52 + 0.9 * 640, "flown_distance": 32 + 20 + 12, "deviation_cost": 0}
    figures |= {"extra_nm": extra, "extra_fuel_kg": 10 * extra, "extra_co2_kg": 31.6 * extra}
    flight = flying("F", "W", 3, held_s=180)
    assert told(spec, flight, **figures) == []
    for name, value in figures.items():
        (found,) = told(spec, flight, **figures | {name: value + 0.01})
        assert found.startswith(f"figures: {name} is stated")
    unknown = replace(
        spec,
        flights=(replace(spec.flights[0], burn=None),),
        options=replace(spec.options, minimize="distance"),
    )
    assert told(unknown, flight, extra_fuel_kg=1) == [
        "figures: extra_fuel_kg is stated, but a flight has no burn"
    ]


def test_altitudes_are_recomputed():
    spec = network("F W 08:00", descent="3 deg", entry="altitude 6000 ft", runway="elevation 500 ft")
    stated = {"altitudes_ft": (6000, 6000, 4321, 2411, 500), "level_nm": 14.728}
    assert told(spec, flying("F", "W", 0, **stated)) == []
    wrong = ({"level_nm": 14}, {"altitudes_ft": (6000, 7506, 4321, 2411, 500)}, {"altitudes_ft": (6000,)})
    assert [told(spec, flying("F", "W", 0, **stated | each)) for each in wrong] == [
        ["figures: F is stated to fly level for 14 NM, but does for 14.7281 NM"],
        ["figures: F is stated at 7506 ft at A, but is at 6000 ft"],
        ["figures: F has 1 altitude for 5 nodes"],
    ]


@pytest.mark.parametrize(
    ("band", "legal"),
    [("above 6000 ft", True), ("above 5999 ft", False), ("below 3800 ft", True), ("below 3900 ft", False)],
)
def test_a_route_passes_over_or_under_a_band(band, legal):
    spec = network(
        "F W 08:00", descent="3 deg", entry="altitude 6000 ft", airspace=f"obstacle Box at A {band}"
    )
    assert (not told(spec, flying("F", "W", 0))) == legal


@pytest.mark.parametrize(
    ("spec", "legal"),
    [
        ({}, [0, 1, 5, 6, 7, 8]),
        ({"entry_error": "60 s"}, [0, 6, 7, 8]),
        ({"speed_error": "25%"}, [0, 6, 7, 8]),
        ({"departure_window": "1 min to 6 min"}, [1, 5, 6]),
        ({"more": "rules { runway RWY closed 08:05 to 08:07 }"}, [0, 1, 7, 8]),
        ({"more": "rules { runways RWY, TWO staggered 9 min }", "min_distance": "40 NM"}, [0, 1, 5, 6, 7, 8]),
    ],
)
def test_when_a_departure_may_leave_around_a_landing(spec, legal):
    """It has the id of the flight, which lands at 08:04."""
    spec = network("F W 08:00", departures=["F RWY 08:00"], **spec)
    flight = flying("F", "W", 0)
    assert [t for t in range(-1, 9) if not told(spec, flight, departures=(leaving("F", t),))] == legal


@pytest.mark.parametrize(
    ("departures", "message"),
    [
        ([leaving("X", 10)], "departures: departure Y is missing"),
        (
            [leaving("X", 10), leaving("y", 12), leaving("Z", 20)],
            "departures: departure Z is no departure of this period",
        ),
        (
            [leaving("X", 10), leaving("Y", 10, "TWO")],
            "departures: departure Y takes off from TWO, but the spec says RWY",
        ),
        (
            [leaving("X", 10), leaving("Y", 12.5)],
            "window: departure Y takes off at 08:12:30, which is no multiple of the 60 s time step",
        ),
        (
            [leaving("X", 10), leaving("Y", 11)],
            "separation: departure Y is 1 min behind departure X at RWY at 08:11, but M behind M needs 2 min",
        ),
    ],
)
def test_departures_are_those_of_the_spec(departures, message):
    spec = network("F W 08:00", departures=["X RWY 08:10", "Y RWY 08:10"])
    assert told(spec, flying("F", "W", 0), departures=tuple(departures)) == [message]


def test_departures_count_in_the_deviation_and_the_least_margin():
    spec = network("F W 08:00", departures=["X RWY 08:04"])
    plan = plan_of(
        period(flying("F", "W", 0), routes=tree(), departures=(leaving("X", 7),), deviation_cost=3)
    )
    assert measured(spec, plan).periods[0].least_margin_s == 120
    assert violations(spec, measured(spec, plan)) == []


@pytest.mark.parametrize("carry_over", ["true", "false"])
def test_departures_are_carried_over(carry_over):
    first = period(routes=tree(), departures=(leaving("X", 3),))
    second = period(flying("F", "W", 1), routes=tree())
    spec = network("F W 08:01", departures=["X RWY 08:00"], more=LATER, carry_over=carry_over)
    after = network(
        "F W 08:01", departures=["Y TWO 07:00"], more="period 08:01 to 09:00", carry_over=carry_over
    )
    for found in (
        violations(spec, plan_of(first, second)),
        violations(after, plan_of(second), plan_of(first)),
        violations(after, plan_of(second, carried_departures=first.departures)),
    ):
        assert [each.flights for each in found] == [("X", "F")] * (carry_over == "true")


def test_carried_departures_need_their_tables():
    previous = plan_of(period(routes=tree(), departures=(leaving("X", 3),)))
    check_previous(network("F W 08:01", carry_over="false"), previous)
    with pytest.raises(ir.SpecError, match="no separations for them"):
        check_previous(network("F W 08:01"), previous)


def test_a_previous_plan_may_have_other_legs_but_no_other_nodes():
    spec, shortcut = network("G E 08:00", **PER_FLIGHT), network("F W 08:00", airspace="legs W, IF")
    previous = plan_of(period(flying("F", "W IF FAF RWY", 0, pace=3), routes={}), airspace=shortcut.airspace)
    found = told(spec, flying("G", "E A IF FAF RWY", 0), previous=previous)
    assert "opposing: G crosses F of the previous plan on its way from E at 08:00 to A" in found
    assert found[0].startswith("separation: F of the previous plan is 1 min behind G at IF")
    larger = network("F W 08:00", airspace="fix C at (0, 30)\nlegs W, C, IF").airspace
    with pytest.raises(ir.SpecError, match="it has the fix C, which the spec lacks"):
        check_previous(spec, replace(previous, airspace=larger))


def test_a_grid_s_plan_is_none_for_a_network_nor_the_reverse():
    grid, net = toy("F W 08:00"), network("F W 08:00")
    on_grid = plan_of(period(flown("F", "W", 0)), airspace=grid.airspace)
    on_net = plan_of(period(flying("F", "W", 0), routes=tree()), airspace=net.airspace)
    for spec, plan in ((grid, on_net), (net, on_grid)):
        assert {each.rule for each in violations(spec, plan)} >= {"airspace", "route"}


def test_any_damage_is_reported_and_never_raises():
    rng = random.Random(0)
    spec = network(
        *PAIR, departures=["X RWY 08:00"], more='include "std:procedure"', profile="fast or slow",
        hold="3 min to 5 min", descent="3 deg", entry_error="5 s", time_step="60 s", **PER_FLIGHT,
    )  # fmt: skip
    good = flying("F", "W", 0, altitudes_ft=(1,) * 5), flying("G", "E", 3, held_s=180)
    nodes, numbers = [*route("W A B IF RWY"), (0.5, 1e15)], (0, 28_801, 10**15, -(10**15))
    for _ in range(200):
        count = rng.randrange(6)
        damage = {
            "route": tuple(rng.choices(nodes, k=count)),
            "times": tuple(sorted(rng.choices(numbers, k=count))),
        }
        damage |= {
            "entry": "X",
            "wake": "X",
            "profile": rng.choice(("X", "slow")),
            "held_s": rng.choice(numbers),
        }
        flight = replace(good[0], **dict(rng.sample(sorted(damage.items()), 3)))
        departure = replace(
            leaving("X", 0, rng.choice(("RWY", "X"))), wake=rng.choice("MX"), time=rng.choice(numbers)
        )
        plan = plan_of(period(flight, good[1], routes={}, departures=(departure,), objective=1))
        assert violations(
            spec, replace(plan, carried=rng.choice(((), (flight,))), carried_departures=(departure,))
        )


def test_a_detour_is_still_found_when_the_exact_search_takes_too_long(monkeypatch):
    monkeypatch.setattr(network_walks._Search, "least", _only_roughly(network_walks._Search.least))
    spec = network("F W 08:00", max_detour="10 NM", **PER_FLIGHT)
    assert told(spec, flying("F", "W A B IF FAF RWY", 0))[0].startswith("max_detour")
    monkeypatch.setattr(shortest, "MOST_EFFORT", 1)
    with pytest.raises(ir.SpecError, match="too many ways to try"):
        told(network("F W 08:00", max_detour="9 NM", **PER_FLIGHT), flying("F", "W A B IF FAF RWY", 0))


def _only_roughly(least):
    return lambda self, grain, effort: least(self, grain, effort * (grain == network_walks.COARSE_NM))
