"""A plan is spoiled in each way that a rule can be broken."""

import datetime
from dataclasses import replace

import pytest

from tests.support.toy import EIGHT, Y, flown, period, plan_of, toy, with_period
from tmadsl import ir
from tmadsl.verifier import violations

A, B = flown("A", "W", 0), flown("B", "E", 2)
ROWS = ("A W 08:00", "B E 08:02")
TWO_PERIODS = "period 08:00 to 08:01\nperiod 08:01 to 09:00"
BY_THE_TOP = {**Y, "W": ((0, 3), (1, 3), (2, 2), (2, 1), (2, 0))}


def rules(spec, plan, previous=None):
    return {found.rule for found in violations(spec, plan, previous)}


def told(spec, plan, previous=None):
    return "\n".join(map(str, violations(spec, plan, previous)))


def test_the_unspoiled_plan_passes_at_exactly_the_separation():
    assert violations(toy(*ROWS), plan_of(period(A, B))) == []


@pytest.mark.parametrize(
    ("route", "rule", "words"),
    [
        ((), "route", "is empty"),
        (Y["W"][1:], "route", "starts at (1, 2), but the entry is at (0, 3)"),
        (Y["W"][:-1], "route", "ends at (2, 1), but the runway is at (2, 0)"),
        (((0, 3), (2, 1), (2, 0)), "route", "jumps from (0, 3) to (2, 1)"),
        (((0, 3), (1, 4), (2, 3), (2, 2), (2, 1), (2, 0)), "route", "leaves the grid at (1, 4)"),
        (((0, 3), (1, 2), (1, 2), (2, 1), (2, 0)), "route", "repeats the node (1, 2)"),
        (((0, 3), (1, 3), (2, 3), (3, 3), *Y["E"]), "route", "passes the entry E at (4, 3)"),
        (((0, 3), (0, 2), (1, 2), (2, 1), (2, 0)), "min_turn_angle", "90 deg at (0, 2)"),
        (((0, 3), (0, 2), (1, 1), (2, 0)), "heading", "lands on heading 135, and the runway takes 180"),
        (((0, 3), (0, 2), (1, 1), (2, 0)), "tree", "2 edges enter the runway"),
        (((0, 3), (1, 3), (2, 3), (3, 2), (2, 2), (2, 1), (2, 0)), "tree", "routes part at (3, 2)"),
        (((0, 3), (1, 3), (2, 2), (3, 1), (2, 1), (2, 0)), "tree", "cross"),
    ],
)
def test_a_bad_route(route, rule, words):
    found = violations(toy("B E 08:02"), plan_of(period(B, routes={**Y, "W": route})))
    assert any(each.rule == rule and words in each.message for each in found), found


def test_three_edges_into_a_node():
    spec = toy(*ROWS, airspace="entry N at (2, 3)")
    plan = plan_of(period(A, B, routes={**Y, "N": ((2, 3), (2, 2), (2, 1), (2, 0))}))
    assert told(spec, plan) == "period 1, tree: 3 edges merge at (2, 1), and only two may"


def test_obstacles_close_nodes_and_edges():
    spec, plan = toy(*ROWS, airspace="obstacle Hill at (1, 2)"), plan_of(period(A, B))
    assert told(spec, plan) == "period 1, obstacle: the route of W passes Hill at (1, 2)"
    mast = ir.Obstacle("Mast", edges=frozenset({((1, 2), (2, 1)), ((2, 1), (1, 2))}))
    assert "touches Mast" in told(replace(spec, airspace=replace(spec.airspace, obstacles=(mast,))), plan)


def test_max_edges_as_set_and_by_default():
    plan = plan_of(period(B, routes=BY_THE_TOP))
    assert [rules(toy(ROWS[1], max_edges=n), plan) for n in (4, 3)] == [set(), {"max_edges"}]
    six = ((0, 3), (1, 3), (1, 2), (0, 2), (1, 1), (2, 1), (2, 0))
    seven = (*six[:4], (0, 1), *six[4:])
    spec = toy(ROWS[1], min_turn_angle=45)
    assert rules(spec, plan_of(period(B, routes={**Y, "W": six}))) == set()
    assert "has 7 edges, and the limit is 6" in told(spec, plan_of(period(B, routes={**Y, "W": seven})))


def test_every_entry_has_a_route_and_nothing_else_has():
    plan = plan_of(period(B, routes={"E": Y["E"], "X": Y["W"]}))
    assert [each.rule for each in violations(toy(ROWS[1]), plan)] == ["entries", "entries"]


@pytest.mark.parametrize(
    ("flights", "rule", "words"),
    [
        ((A,), "flights", "B is missing"),
        ((A, B, B), "flights", "B is listed 2 times"),
        ((A, B, flown("C", "W", 30)), "flights", "C is no flight of this period"),
        ((A, flown("B", "W", 2)), "flights", "B enters at W, but the spec says E"),
        ((A, replace(B, wake="L")), "flights", "B has wake L, but the spec says M"),
        ((flown("A", "W", -1, BY_THE_TOP), B), "flights", "A is not on the route of W"),
        ((flown("A", "W", -2), B), "window", "A enters at 07:58, before its window opens at 07:59"),
        ((A, flown("B", "E", 4)), "window", "B enters at 08:04, after its window closes at 08:03"),
        ((A, flown("B", "E", 2.5)), "window", "no multiple of the 60 s time step"),
        ((A, replace(B, times=B.times[:-1])), "profile", "B has 3 times for 4 nodes"),
        ((A, replace(B, times=())), "profile", "B has 0 times for 4 nodes"),
        ((A, flown("B", "E", 2, pace=2)), "profile", "B passes (3, 2) at 08:04, but profile fast says 08:03"),
        (
            (A, flown("B", "E", 1)),
            "separation",
            "B is 1 min behind A at (2, 1) at 08:03, but M behind M needs 2",
        ),
        ((flown("A", "W", 1), flown("B", "E", 1)), "separation", "is 0 min behind"),
        ((A, replace(B, planned=EIGHT)), "figures", "B is stated as planned for 08:00, but was for 08:02"),
    ],
)
def test_a_bad_flight(flights, rule, words):
    (found,) = violations(toy(*ROWS, window=1), plan_of(period(*flights)))
    assert (found.rule, found.period) == (rule, 1)
    assert words in found.message


def test_a_window_is_rounded_inward_around_the_rounded_planned_time():
    spec = toy("A W 08:00:30", window="-119 s to 61 s")
    assert [m for m in range(-3, 5) if not rules(spec, plan_of(period(flown("A", "W", m))))] == [0, 1, 2]


def test_own_windows_replace_the_window_side_by_side():
    spec = toy("A W 08:00 M fast - 08:03:50", columns="earliest latest", window=1)
    assert [m for m in range(-3, 6) if not rules(spec, plan_of(period(flown("A", "W", m))))] == [
        -1,
        0,
        1,
        2,
        3,
    ]


def test_a_profile_without_that_length():
    spec = toy("A W 08:00 M four", more="profile four in min {\n 4 edges: 1 1 1 1\n}")
    assert rules(spec, plan_of(period(A))) == {"profile"}
    assert rules(spec, plan_of(period(flown("A", "W", 0, BY_THE_TOP), routes=BY_THE_TOP))) == set()


@pytest.mark.parametrize(
    ("wind", "seconds"),
    [
        ("none", (0, 170, 339, 459)),  # 8.485 NM and 6 NM at 180 kt
        ("180/60", (0, 231, 461, 641)),  # sqrt(180² - 42.43²) - 42.43 = 132.5 kt, then 120 kt
        ("90/60", (0, 231, 461, 588)),  # the last edge at sqrt(180² - 60²) = 169.7 kt
    ],
)
def test_times_follow_the_wind_triangle(wind, seconds):
    more = "profile even by distance in s {\n 6 NM: 120\n}"
    spec = toy("A W 08:00 M even", more=more, time_step="1 s", wind=wind)
    times = tuple(EIGHT + since for since in seconds)
    assert rules(spec, plan_of(period(replace(A, times=times)))) == set()
    assert rules(spec, plan_of(period(replace(A, times=(*times[:-1], times[-1] + 1))))) == {"profile"}


def test_separation_depends_on_who_leads():
    light_behind = plan_of(period(A, replace(B, wake="L")))
    assert rules(toy(ROWS[0], "B E 08:02 L fast"), light_behind) == {"separation"}
    assert rules(toy("A W 08:00 L fast", ROWS[1]), plan_of(period(replace(A, wake="L"), B))) == set()


def test_separation_holds_between_flights_that_are_not_neighbours():
    spec = toy("A W 08:00", "B E 08:02 L fast", "C W 08:04")
    spec = replace(spec, separation=ir.Separation(("M", "L"), ((300, 60), (60, 60))))
    (found,) = violations(spec, plan_of(period(A, replace(B, wake="L"), flown("C", "W", 4))))
    assert (found.rule, found.flights) == ("separation", ("A", "C"))


@pytest.mark.parametrize("periods", ["", TWO_PERIODS])
def test_overtaking_between_nodes(periods):
    rows, more = ("A W 08:00 M crawl", "B W 08:02"), "profile crawl in min {\n any: 5 ...\n}\n" + periods
    flights = flown("A", "W", 0, pace=5), flown("B", "W", 2)
    plan = plan_of(*map(period, flights)) if periods else plan_of(period(*flights))
    assert rules(toy(*rows, more=more), plan) == {"overtaking"}
    assert rules(toy(*rows, more=more, overtaking="true"), plan) == set()


def test_separation_across_two_boundaries_unless_carry_over_is_off():
    rows, more = ("A W 08:00 M slow", "B E 08:05"), "periods every 2 min"
    plan = plan_of(period(flown("A", "W", 0, pace=3)), period(), period(flown("B", "E", 5)))
    assert "period 3, separation: B is 1 min behind A of period 1 at (2, 1)" in told(
        toy(*rows, more=more), plan
    )
    assert rules(toy(*rows, more=more, carry_over="false"), plan) == set()


def test_a_fixed_flight_off_the_step_needs_the_later_periods_rounded_separation():
    spec = toy("B E 08:03", time_step="90 s")  # 2 min round up to 3
    plan = plan_of(period(flown("B", "E", 3, pace=1.5)))
    previous = [plan_of(period(flown("A", "W", minute, pace=1.5))) for minute in (0, 0.5)]
    assert [rules(spec, plan, each) for each in previous] == [set(), {"separation"}]


@pytest.mark.parametrize(
    ("route", "verb"),
    [
        (((4, 3), (3, 3), (2, 3), (1, 3), (0, 2), (1, 1), (2, 0)), "crosses"),
        (((4, 3), (3, 2), (2, 1), (1, 2), (1, 1), (2, 0)), "flies against"),
    ],
)
def test_meeting_a_fixed_flight_across_or_head_on(route, verb):
    """A is on the opposed edge for a minute, and P for the 20 minutes from `start`."""
    spec, plan, routes = toy(ROWS[0]), plan_of(period(A)), {**Y, "E": route}
    edge, a_enters = (3, 0) if verb == "crosses" else (2, 1)

    def after(start):
        return plan_of(period(flown("P", "E", a_enters + start - 20 * edge, routes, pace=20), routes=routes))

    meets = [start for start in (-21, -20, -10, 1, 2) if "opposing" in rules(spec, plan, after(start))]
    assert meets == [-20, -10, 1]
    assert f"opposing: A {verb} P of the previous plan" in told(spec, plan, after(-10))


def test_tree_changes_count_directed_edges_in_one_tree_only():
    plan, previous = plan_of(period(B, routes=BY_THE_TOP)), plan_of(period())
    assert [rules(toy(ROWS[1], max_tree_changes=n), plan, previous) for n in (5, 4)] == [
        set(),
        {"max_tree_changes"},
    ]
    joined = plan_of(period(), *plan.periods)
    assert rules(toy(ROWS[1], more=TWO_PERIODS, max_tree_changes=4), joined) == {"max_tree_changes"}


def test_a_plan_answers_to_what_it_says_it_carries():
    plan = plan_of(period(B), carried=(flown("P", "W", 1),), previous_routes=BY_THE_TOP)
    assert rules(toy(ROWS[1], max_tree_changes=0), plan) == {"separation", "max_tree_changes"}


def test_the_plans_options_count_only_for_auto():
    late = period(flown("A", "W", 3), options=ir.Options(ir.Window(-180, 180)))
    assert rules(toy(ROWS[0], window=1), plan_of(late)) == {"window"}
    assert rules(toy(ROWS[0], window="auto"), plan_of(late)) == set()
    assert rules(toy(ROWS[0], window="auto"), plan_of(replace(late, options=ir.Options()))) == {"window"}
    assert rules(toy(ROWS[0], window="auto"), plan_of(replace(late, options=None))) == set()
    changed = plan_of(period(routes=BY_THE_TOP, options=ir.Options(max_tree_changes=4)))
    assert "max_tree_changes" in rules(toy(ROWS[0], max_tree_changes="auto"), changed, plan_of(period()))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("objective", 45.341125),
        ("tree_length", 39.941125),
        ("flown_distance", 45.941125),
        ("deviation_cost", 1),
        ("tree_changes", 0),
        ("bound", 45.341125),
    ],
)
def test_stated_figures(name, value):
    spec, plan, previous = toy("A W 08:01", ROWS[1], window=1), plan_of(period(A, B)), plan_of(period())
    assert rules(spec, with_period(plan, **{name: value}), previous) == set()
    assert rules(spec, with_period(plan, **{name: value + 0.001}), previous) == {"figures"}


def test_periods_that_are_missing_extra_or_without_a_plan():
    spec = toy(*ROWS, more=TWO_PERIODS)
    assert rules(spec, plan_of(period(A), period(B))) == set()
    assert rules(spec, plan_of(period(A))) == rules(spec, plan_of()) == {"periods"}
    assert rules(spec, plan_of(period(A), period(B), period())) == {"periods"}
    assert rules(spec, plan_of(period(A, B), period())) == {"flights"}
    assert rules(spec, plan_of(ir.PeriodPlan("infeasible"))) == {"unplanned"}


def test_another_airspace_or_date():
    spec, plan = toy("A W 2026-03-01T08:00"), plan_of(period(A))
    assert rules(spec, replace(plan, airspace=spec.airspace, date=spec.date)) == set()
    assert rules(spec, replace(plan, airspace=replace(spec.airspace, spacing_nm=3))) == {"airspace"}
    assert rules(spec, replace(plan, date=datetime.date(2026, 3, 2))) == {"date"}


def test_names_ignore_letter_case():
    routes = {name.lower(): route for name, route in Y.items()}
    assert rules(toy(ROWS[0]), plan_of(period(flown("a", "w", 0, routes, wake="m"), routes=routes))) == set()


def test_a_name_cannot_steer_the_terminal():
    assert "\x1b" not in told(toy(ROWS[0]), plan_of(period(A, flown("\x1b[2J", "W", 30))))
