"""Several runways, scenarios, and the margins that every plan tells."""

from dataclasses import replace

import pytest

from tests.support.toy import EIGHT, Y, flown, period, plan_of, toy, with_period
from tmadsl import ir
from tmadsl.verifier import check_previous, measured, violations

SECOND = "runway TWO at (3, 0) heading 180"
APART = {**Y, "E": ((4, 3), (4, 2), (3, 1), (3, 0))}
ABREAST = plan_of(period(flown("A", "W", 0), flown("B", "E", 0, APART), routes=APART))
A, B = flown("A", "W", 0), flown("B", "E", 2)
DAYS = "scenario mon { weight = 3 }\nscenario tue { weight = 1 }\n"
TREE, ROUTE = 6 + 24 * 2**0.5, 6 + 12 * 2**0.5


def told(spec, plan, previous=None):
    return [str(each) for each in violations(spec, plan, previous)]


def two_runways(rule="", **options):
    return toy("A W 08:00", "B E 08:00", airspace=SECOND, more=f"rules {{\n{rule}\n}}", **options)


def two_days(**options):
    rows = "A W 08:00 M fast -", "B E 08:02 M fast tue"
    return toy(*rows, columns="scenario", more=DAYS, **options)


def test_runways_are_independent_unless_staggered():
    assert told(two_runways("route E to TWO"), ABREAST) == []
    assert told(two_runways("route E to RWY\nrunways RWY, TWO staggered 1 min"), ABREAST) == [
        "period 1, to: the route of E ends at runway TWO, and must end at RWY",
        "period 1, staggered: B lands on TWO at 08:03, 0 min after A on RWY, and the least is 1 min",
    ]


def test_a_runway_may_stay_unused_but_is_not_passed_or_entered_twice():
    spec = toy(airspace="runway TWO at (3, 1)", min_turn_angle=45)
    assert told(spec, plan_of(period())) == []
    through = {**Y, "E": ((4, 3), (4, 2), (3, 1), (2, 1), (2, 0))}
    assert told(spec, plan_of(period(routes=through))) == [
        "period 1, route: the route of E passes the runway TWO at (3, 1)"
    ]
    twice = {"W": ((0, 3), (1, 2), (2, 1), (3, 1)), "E": through["E"][:3]}
    assert "2 edges enter the runway TWO" in told(spec, plan_of(period(routes=twice)))[0]


def test_a_flight_names_the_runway_that_it_lands_on():
    def landing_on(name, **stated):
        a, b = ABREAST.periods[0].flights
        return replace(with_period(ABREAST, flights=(a, replace(b, runway=name))), **stated)

    assert told(two_runways(), landing_on("two")) == []
    assert (
        "B is stated to land on RWY, but its route ends at TWO" in told(two_runways(), landing_on("RWY"))[0]
    )
    before_renaming = toy(airspace=SECOND.replace("TWO", "OLD")).airspace
    assert told(two_runways(), landing_on("OLD", airspace=before_renaming)) == []


def test_flights_on_final_to_different_runways_may_be_close():
    """B joins its final 8.49 NM behind A, and then draws level with it, 6 NM to the side."""
    routes = {"W": ((0, 3), (1, 3), (2, 2), (2, 1), (2, 0)), "E": ((4, 3), (3, 2), (3, 1), (3, 0))}
    plan = plan_of(period(flown("A", "W", 0, routes, pace=3), flown("B", "E", 8, routes), routes=routes))

    def broken(final):
        rows, options = ("A W 08:00 M slow", "B E 08:08"), {"min_distance": "7 NM", "final_approach": final}
        return [each.rule for each in violations(toy(*rows, airspace=SECOND, **options), plan)]

    assert (broken("6 NM"), broken("7 NM")) == (["min_distance"], [])


def test_a_previous_plan_needs_the_same_runways():
    check_previous(two_runways(), replace(ABREAST, airspace=two_runways().airspace))
    for previous in (ABREAST, replace(ABREAST, airspace=two_runways().airspace)):
        with pytest.raises(ir.SpecError, match=r"another airspace: .*\(3, 0\)"):
            check_previous(toy("C W 08:30"), previous)


def test_each_scenario_stands_alone_after_the_previous_plan():
    plan = plan_of(period(A, scenario="MON"), period(A, B, scenario="tue"))
    assert told(two_days(), plan) == []
    found = violations(two_days(), plan, plan_of(period(flown("P", "E", -1))))
    assert [(each.rule, each.period) for each in found] == [("separation", 1), ("separation", 2)]


def test_scenarios_share_one_tree_and_keep_their_order():
    other = {**Y, "E": ((4, 3), (3, 3), (2, 2), (2, 1), (2, 0))}
    assert told(two_days(), plan_of(period(A, routes=other), period(A, B))) == [
        "period 2, tree: scenario tue gives E another route than mon, but scenarios share one tree"
    ]
    assert (
        "this is the scenario tue, but the spec's is mon"
        in told(two_days(), plan_of(period(A, scenario="tue"), period(A, B)))[0]
    )
    assert "the spec has no scenarios" in told(toy("A W 08:00"), plan_of(period(A, scenario="mon")))[0]


def test_a_fault_of_the_shared_tree_is_told_once():
    assert len(told(two_days(final_approach="7 NM"), plan_of(period(A), period(A, B)))) == len(Y)


@pytest.mark.parametrize("name", ["objective", "bound"])
def test_the_mean_of_the_scenarios(name):
    mean, plan = 0.1 * TREE + 0.9 * 1.25 * ROUTE, plan_of(period(A), period(A, B))
    assert told(two_days(), replace(plan, **{name: mean})) == []
    assert name in told(two_days(), replace(plan, **{name: mean + 0.001}))[0]


@pytest.mark.parametrize(("name", "value"), [("weight", 0.75), ("own_best", 0.1 * TREE + 0.9 * ROUTE)])
def test_a_scenarios_own_figures(name, value):
    plan = plan_of(period(A), period(A, B))
    assert told(two_days(), with_period(plan, **{name: value})) == []
    assert name in told(two_days(), with_period(plan, **{name: value + 0.001}))[0]


def test_only_the_tree_of_several_scenarios_can_be_followed():
    previous = plan_of(period(A, scenario="mon"), period(A, B, scenario="tue"))
    with pytest.raises(ir.SpecError, match="has 2 scenarios"):
        check_previous(toy("A W 08:00"), previous)
    assert told(toy("A W 08:00", carry_over="false", max_tree_changes=0), plan_of(period(A)), previous) == []


def test_the_margins_of_a_plan_are_measured_and_checked():
    spec = toy("A W 08:00", "B W 08:02")
    plan = measured(spec, plan_of(period(A, flown("B", "W", 2))))
    closest = plan.periods[0].closest
    assert closest == ir.Closest(pytest.approx(180**0.5), ("A", "B"), EIGHT + 180)
    assert (plan.periods[0].least_margin_s, told(spec, plan)) == (0, [])
    for wrong in ({"nm": 14}, {"time": EIGHT + 120}, {"flights": ("A", "A")}, {"flights": ("A", "C")}):
        assert "figures: closest" in told(spec, with_period(plan, closest=replace(closest, **wrong)))[0]
    assert "least_margin_s is stated as 1, but is 0" in told(spec, with_period(plan, least_margin_s=1))[0]


def test_the_least_margin_is_on_unrounded_times_and_shows_a_loss():
    more = "profile late in s {\n any: 69 ...\n}"
    spec = toy("A W 08:00 M late", "B E 08:02", more=more)
    assert measured(spec, plan_of(period(A, B))).periods[0].least_margin_s == -27


def test_flights_that_never_meet_have_no_closest_pair():
    spec = toy("B E 18:00")
    plan = plan_of(period(flown("B", "E", 600)))
    assert measured(spec, plan) == plan
    after = measured(spec, replace(plan, carried=(A,))).periods[0]
    assert (after.closest, after.least_margin_s) == (None, 36_000 - 120)


def test_margins_tell_of_the_plan_as_it_was_made():
    """So a legal plan stays legal when it is checked after another one."""
    spec = toy("B E 08:02")
    assert told(spec, measured(spec, plan_of(period(B), carried=(A,))), plan_of(period())) == []
