"""An uneven window keeps its early side, holding is a remedy, and unheeded closures are told."""

from dataclasses import replace

import pytest

from tests.support import brute_force
from tests.support.random_specs import random_problem, spec_of
from tests.support.toy import flown, period, plan_of, solved, toy
from tmadsl import ir
from tmadsl.studies.explain import explain

THREE_AT_ONCE = ("A W 08:00", "B W 08:00", "C W 08:00")


def explained(spec):
    explanation = explain(spec, None, ir.Budget())
    return explanation.to_json(), explanation.lines()


def test_an_uneven_window_is_told_its_least_late_side():
    answer, lines = explained(toy(*THREE_AT_ONCE, window="-1 min to 2 min"))
    assert (answer["min_late_window_s"], answer["min_window_s"], answer["min_hold_s"]) == (180, 120, 60)
    assert lines[-3:-1] == ["  window     -1 min to 3 min", "  hold       1 min to 1 min"]


def test_both_sides_are_spelled_out_where_only_an_earlier_entry_helps():
    rows = [f"{row} M fast 08:00" for row in THREE_AT_ONCE]
    answer, lines = explained(toy(*rows, columns="latest", window="-1 min to 2 min"))
    assert (answer["min_late_window_s"], answer["min_window_s"], answer["min_hold_s"]) == (None, 240, 180)
    assert "  window     -4 min to 4 min" in lines


def test_auto_finds_the_late_side_alone():
    (plan,) = solved(toy(*THREE_AT_ONCE, window="-1 min to auto")).periods
    assert (plan.status, plan.options.window) == ("optimal", ir.Window(-60, 180))
    (plan,) = solved(toy("A W 08:00", window="2 min to auto")).periods
    assert plan.options.window == ir.Window(120, 120)


@pytest.mark.parametrize("seed", range(12))
def test_the_late_side_is_the_least_by_the_brute_force(seed):
    problem = random_problem(seed, previous=True, own_windows=seed % 3 == 0)
    step = problem.options.time_step

    def under(window):
        return replace(problem, options=replace(problem.options, window=window))

    (plan,) = solved(*spec_of(under(ir.OpenWindow(-step)))).periods
    if not plan.has_plan:
        assert brute_force.optimum(under(ir.Window(-step, 1800))) is None
        return
    latest = plan.options.window.latest
    assert plan.objective == pytest.approx(brute_force.optimum(under(ir.Window(-step, latest))).objective)
    assert not latest or brute_force.optimum(under(ir.Window(-step, latest - step))) is None


def test_nothing_helps_without_a_tree():
    answer, _ = explained(toy("A W 08:00", max_edges=2))
    assert (answer["min_window_s"], answer["min_hold_s"], answer["undecided"]) == (None, None, {})


@pytest.mark.parametrize(
    ("rule", "told"),
    [
        ("runway RWY closed 08:11 to 08:15", "A lands on a closed runway at 08:12"),
        ("area Mid closed 08:11 to 08:15", "A is in a closed area at 08:11"),
        ("runway RWY closed 08:10 to 08:12", None),
        ("area Mid closed 08:12 to 08:15", None),
    ],
)
def test_a_flight_in_the_next_periods_closure_is_warned_of(rule, told):
    periods = f"period 08:00 to 08:10\nperiod 08:10 to 08:30 {{\n{rule}\n}}"
    plan = solved(toy("A W 08:09", "B E 08:20", airspace="area Mid at (2, 1)", more=periods))
    assert plan.status == "optimal"
    warned = [warning.split(" in spite of")[0] for each in plan.periods for warning in each.warnings]
    assert warned == ([told] if told else [])


def test_so_is_a_flight_of_the_previous_plan():
    spec = toy("B E 08:20", more="rules {\nrunway RWY closed 08:00 to 08:05\n}")
    (plan,) = solved(spec, plan_of(period(flown("A", "W", 0)))).periods
    assert plan.warnings[0].startswith("A lands on a closed runway at 08:03")
