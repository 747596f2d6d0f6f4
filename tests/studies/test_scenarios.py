"""One tree for several scenarios."""

import math
from dataclasses import replace

import pytest

from tests.support import brute_force
from tests.support.random_rules import random_spec
from tests.support.toy import Y, flown, period, plan_of, solved, toy
from tmadsl import ir, search
from tmadsl.studies.periods import plan_periods

CALM_AND_BUSY = "scenario calm { weight = 3 }\nscenario busy { weight = 1 }"
ROWS = ("A W 08:00 M fast -", "B E 08:01 M fast busy")  # on the cheapest tree they meet


def scenarios(*rows, more=CALM_AND_BUSY, **options):
    return toy(*(rows or ROWS), columns="scenario", more=more, **options)


def test_the_plan_has_the_means_and_each_scenario_its_name_and_weight():
    plan = solved(scenarios())
    calm, busy = plan.periods
    assert [(p.scenario, p.weight, p.bound) for p in plan.periods] == [
        ("calm", 0.75, None),
        ("busy", 0.25, None),
    ]
    assert calm.routes == busy.routes != Y
    assert plan.objective == plan.bound == pytest.approx(0.75 * calm.objective + 0.25 * busy.objective)


@pytest.mark.parametrize("seed", [0, 1, 2, *(pytest.param(n, marks=pytest.mark.long) for n in range(3, 200))])
def test_the_mean_and_each_own_best_are_the_brute_forces(seed):
    spec, previous, problems = random_spec(seed, scenarios=2 + seed % 2, previous=seed % 3 == 0)
    plan, best = solved(spec, previous, own_bests=True), brute_force.shared_optimum(problems)
    assert plan.objective == (best and pytest.approx(best.objective))
    own = [best and pytest.approx(brute_force.optimum(problem).objective) for problem in problems]
    assert [each.own_best for each in plan.periods] == own


def test_a_note_tells_what_the_common_tree_costs():
    plan = solved(scenarios(), own_bests=True)
    extra = plan.objective - sum(each.weight * each.own_best for each in plan.periods)
    assert extra > 0
    assert f"the common tree costs {extra:.2f} NM" in plan.periods[0].notes[-1]
    assert "also each scenario's own best" in solved(scenarios(window=2), own_bests=True).periods[0].notes[-1]


def test_a_limit_during_the_own_bests_leaves_the_plan_optimal():
    def method(problems, budget):
        plans = search.solve_all(problems, budget)
        budget.interrupted = len(problems) == 1
        return plans

    plan = solved(scenarios(), method=method, own_bests=True)
    assert (plan.status, [each.own_best is None for each in plan.periods]) == ("optimal", [False, True])
    assert "1 of the 2 scenarios" in plan.periods[0].notes[-1]


def test_a_stopped_run_bounds_the_mean():
    def method(problems, budget):
        plans = search.solve_all(problems, budget)
        return tuple(replace(p, status="feasible", bound=b) for p, b in zip(plans, (8, 16), strict=True))

    plan = solved(scenarios(), method=method, own_bests=True)
    assert (plan.status, plan.bound, plan.periods[0].own_best) == ("feasible", 10, None)


def test_auto_is_the_least_common_window_and_leaves_a_stated_one():
    rows = ("A W 08:00 M fast -", "B W 08:00 M fast busy", "C W 08:00 M fast busy")
    more = CALM_AND_BUSY + "\nscenario held { window = 0 min }\noptions { window = auto }"
    plan = solved(scenarios(*rows, more=more))
    assert [each.options.window.latest for each in plan.periods] == [120, 120, 0]


def test_each_scenario_follows_the_previous_plan_and_not_the_one_before_it():
    spec = scenarios("A W 08:01 M fast -", window="0 min to 5 min", max_tree_changes="auto")
    plan = solved(spec, plan_of(period(flown("P", "W", 0))))
    assert [(p.flights[0].times[0], p.options.max_tree_changes) for p in plan.periods] == [(28_920, 0)] * 2


def test_without_a_plan_every_scenario_is_listed():
    plan = solved(scenarios("A W 08:00 M fast -", "B W 08:00 M fast busy"))
    assert (plan.status, plan.objective, plan.bound) == ("infeasible", None, None)
    assert [(each.scenario, each.status) for each in plan.periods] == [
        ("calm", "infeasible"),
        ("busy", "infeasible"),
    ]
    assert solved(scenarios(), budget=ir.Budget(interrupted=True)).status == "unknown"


def test_only_the_tree_of_a_plan_with_scenarios_can_be_followed():
    previous = solved(scenarios())
    with pytest.raises(ir.SpecError, match="not known which flights to carry over"):
        solved(toy("C W 08:00"), previous)
    plan = solved(toy("C W 08:00", carry_over="false", max_tree_changes=0), previous)
    assert (plan.carried, plan.periods[0].routes) == ((), previous.periods[0].routes)


def test_each_scenario_is_measured_by_itself():
    assert [each.closest and each.closest.flights for each in solved(scenarios()).periods] == [
        None,
        ("A", "B"),
    ]


def test_own_bests_have_no_deadline_but_the_users():
    deadlines = []

    def method(problems, budget):
        deadlines.append(budget.deadline)
        return search.solve_all(problems, budget)

    plan_periods(scenarios(), method, budget=ir.Budget(), own_bests=True)
    assert deadlines == [math.inf] * 3
