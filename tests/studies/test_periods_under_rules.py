"""What earlier periods leave to later ones, and what `auto` may conclude, once there are rules."""

from dataclasses import replace

import pytest

from tests.support import brute_force
from tests.support.random_rules import random_spec
from tests.support.toy import EIGHT, flown, period, plan_of, solved, toy
from tmadsl import ir
from tmadsl.studies.history import History
from tmadsl.studies.periods import first_problems
from tmadsl.studies.widest_window import unhindered


def ruled(*lines):
    return "rules {\n" + "\n".join(lines) + "\n}\n"


def entered(plan):
    return {f.id: (f.times[0] - EIGHT) / 60 for each in plan.periods for f in each.flights}


def seeds(normal, long):
    return [*range(normal), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(normal, long))]


@pytest.mark.parametrize(
    ("more", "options", "enters"),
    [
        ("", {}, 8),
        (ruled("entry W spaced 12 min"), {}, 12),
        ("", {"entry_error": "4 min"}, 10),
    ],
)
def test_a_flight_that_has_long_landed_still_counts_under_a_rule(more, options, enters):
    spec = toy("B W 08:08", more=more, window="0 min to 9 min", **options)
    assert entered(solved(spec, plan_of(period(flown("A", "W", 0))))) == {"B": enters}


def test_a_long_flight_counts_for_longer_under_a_speed_error():
    """A lands at 09:00 after an hour, a fifth of which is 12 min. B adds 36 s, and 2 min are the least."""
    spec = toy("B E 09:05", window="0 min to 9 min", speed_error="20%", max_edges=3)
    assert entered(solved(spec, plan_of(period(flown("A", "W", 0, pace=20))))) == {"B": 72}


@pytest.mark.parametrize("seed", seeds(2, 300))
def test_leaving_out_landed_flights_changes_no_optimum(seed):
    spec, previous, (problem,) = random_spec(seed, previous=True, runways=1 + seed % 2)
    for delay in range(0, 901, 180):
        flights = tuple(replace(f, time=f.time + delay, earliest=None, latest=None) for f in problem.flights)
        later = replace(spec, periods=(replace(spec.periods[0], flights=flights),))
        whole = brute_force.optimum(replace(problem, flights=flights))
        assert brute_force.optimum(first_problems(later, previous)[0]) == whole


@pytest.mark.parametrize("carry_over", ["true", "false"])
def test_a_landing_order_binds_across_periods(carry_over):
    rows, periods = ("A W 07:59 M slow", "B E 08:00", "C E 08:30"), "periods every 10 min\n"
    options = {"window": "0 min to 9 min", "carry_over": carry_over, "max_edges": 3}
    after = solved(toy(*rows, more=periods + ruled("flight A lands before B"), **options))
    assert entered(after)["B"] == (7 if carry_over == "true" else 6)  # A lands at 08:08
    assert all(each.options.rules == () for each in after.periods)
    assert (
        solved(toy(*rows, more=periods + ruled("flight C lands before A"), **options)).status == "infeasible"
    )


FREE, OWN = "M fast - -", "M fast {0} {0}".format


@pytest.mark.parametrize(
    ("rows", "rules", "minutes"),
    [
        ([f"A W 08:00 {FREE}"], ["runway RWY closed 07:00 to 08:45"], 42),
        ([f"A W 08:00 {FREE}", f"B E 07:30 {OWN('07:30')}"], ["flight A lands before B"], 32),
        (
            [f"A W 08:00 {FREE}", f"B E 07:30 {OWN('07:30')}", f"C E 07:26 {OWN('07:26')}"],
            ["flight A lands before B", "flight C lands before A"],
            32,
        ),
        (
            [f"A W 08:00 {FREE}", f"B E 07:30 {OWN('07:30')}", f"C E 07:27 {OWN('07:27')}"],
            ["flight A lands before B", "flight C lands before A"],
            None,
        ),
        ([f"A W 08:00 {FREE}", f"B W 08:30 {FREE}"], ["flight B lands before A"], 16),
        (
            [f"A W 08:00 {FREE}", f"B W 08:30 {FREE}"],
            ["flight B lands before A", "entry W keeps order"],
            None,
        ),
        ([f"A W 08:00 {FREE}", f"B W 08:00 {FREE}"], ["entry W spaced 40 min"], 20),
    ],
)
def test_auto_finds_a_window_far_off_or_proves_that_none_helps(rows, rules, minutes):
    spec = toy(*rows, columns="earliest latest", more=ruled(*rules), window="auto", max_edges=3)
    (plan,) = solved(spec).periods
    if minutes is None:
        assert (plan.status, plan.notes) == ("infeasible", ("no value of window gives a plan",))
    else:
        assert (plan.status, plan.options.window.latest) == ("optimal", 60 * minutes)


def test_flights_whose_orders_form_a_circle_fly_together():
    """B enters after A and lands before it, so it must pass A between two nodes."""
    more = "profile late in min {\n any: 1 ... 9\n}\n" + ruled(
        "flight B lands before A", "entry W keeps order"
    )
    spec = toy("A W 08:00 M late", "B W 08:30", more=more, window="auto", overtaking="true", max_edges=3)
    assert solved(spec).periods[0].options.window.latest == 12 * 60


@pytest.mark.parametrize("seed", seeds(3, 400))
def test_the_window_without_limit_is_as_good_as_a_wide_one(seed):
    spec, previous, _ = random_spec(seed, previous=seed % 3 == 0, runways=1 + seed % 2)
    history, (whole,) = History(spec, previous), spec.periods
    flights = [
        replace(
            f,
            earliest=f.time if (seed + n) % 3 == 0 else None,
            latest=f.time + 60 if seed * n % 4 == 2 else None,
        )
        for n, f in enumerate(whole.flights)
    ]
    options = replace(whole.options, window=ir.Window(-2700, 2700), deviation_weight=0.0)
    wide = replace(whole, flights=tuple(flights), options=options)
    endless, finite = (brute_force.optimum(p) for p in (unhindered(history, wide), history.problem(wide)))
    assert (endless and endless.objective) == (finite and finite.objective)
