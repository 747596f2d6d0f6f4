"""Carry-over, tree consistency, previous plans and time limits."""

import csv
import time
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support import brute_force
from tests.support.random_specs import random_problem, spec_of
from tests.support.toy import EIGHT, Y, flown, period, plan_of, solved, toy
from tmadsl import ir, language, planfile, search
from tmadsl.studies.periods import first_problems
from tmadsl.verifier import violations

SMALL = Path(__file__).parents[1] / "cases/small"
CASES = list(csv.DictReader((SMALL / "expected.csv").read_text().splitlines()))
EVERY_MINUTE = "periods every 1 min"


def entered(plan):
    """Minutes after 08:00."""
    return {f.id: (f.times[0] - EIGHT) / 60 for each in plan.periods for f in each.flights}


def statuses(plan):
    return [each.status for each in plan.periods]


def recording(method, problems):
    return lambda given, budget: problems.extend(given) or method(given, budget)


@pytest.mark.parametrize("case", [case for case in CASES if case["previous"]], ids=lambda case: case["spec"])
def test_the_small_cases_after_their_previous_plans(case):
    spec, previous = language.load(SMALL / case["spec"]), planfile.read(SMALL / case["previous"])
    (found,), best = solved(spec, previous).periods, brute_force.optimum(first_problems(spec, previous)[0])
    expected = pytest.approx(float(case["objective"]), abs=1e-4) if case["objective"] else None
    assert (found.status, found.objective, best and best.objective) == (case["status"], expected, expected)


@pytest.mark.parametrize("seed", range(20))
def test_leaving_out_landed_flights_changes_no_optimum(seed):
    whole = random_problem(seed, previous=True)
    for delay in range(0, 721, 180):
        problem = replace(whole, flights=tuple(replace(f, time=f.time + delay) for f in whole.flights))
        assert brute_force.optimum(first_problems(*spec_of(problem))[0]) == brute_force.optimum(problem)


def test_a_flight_that_has_landed_counts_while_it_is_within_the_separation():
    spec = toy("B E 08:10", window=2)
    kept = [bool(first_problems(spec, plan_of(period(flown("A", "W", m))))[0].fixed) for m in (1, 3)]
    assert kept == [False, True]  # A lands at 08:04 or 08:06, and B may enter at 08:08


def test_a_period_is_given_only_the_recent_flights():
    problems = []
    spec = toy(*(f"F{n} W 08:{3 * n:02}" for n in range(20)), more="periods every 6 min")
    solved(spec, method=recording(search.solve_all, problems))
    assert [len(problem.fixed) for problem in problems] == [0] + [2] * 9


def test_a_flight_still_airborne_after_empty_periods():
    rows = ("A W 08:00 M slow", "B E 08:05")
    plan = solved(toy(*rows, more=EVERY_MINUTE, window=1, max_edges=3))
    assert statuses(plan) == ["optimal"] * 5 + ["infeasible"]
    assert entered(solved(toy(*rows, more=EVERY_MINUTE, window=1, max_edges=3, carry_over="false")))["B"] == 5
    assert entered(solved(toy(*rows, more=EVERY_MINUTE, window=3, max_edges=3))) == {"A": 0, "B": 2}


def test_empty_periods_get_a_tree_and_a_run_of_them_is_solved_once():
    problems = []
    plan = solved(
        toy("A W 08:00", "B E 08:30", more=EVERY_MINUTE), method=recording(search.solve_all, problems)
    )
    assert [(each.start, each.end) for each in plan.periods] == [
        (t, t + 60) for t in range(EIGHT, EIGHT + 1860, 60)
    ]
    assert all(each.routes == Y for each in plan.periods)
    assert plan.periods[20].objective == pytest.approx(3.9941125)
    assert len(problems) == 3


def test_an_infeasible_period_ends_the_plan_and_keeps_those_before():
    plan = solved(toy("A W 08:00", "B E 08:10", "C E 08:10", "D W 08:20", more="periods every 10 min"))
    assert (plan.status, statuses(plan), entered(plan)) == ("infeasible", ["optimal", "infeasible"], {"A": 0})
    notes = []
    after = solved(toy("E W 08:01", window=1), plan, ir.Budget(note=notes.append))
    assert entered(after) == {"E": 2}
    assert "last period has no plan" in notes[0]


def test_tree_consistency_holds_the_tree_back():
    detour = {**Y, "W": ((0, 3), (1, 3), (2, 2), (2, 1), (2, 0))}
    previous = plan_of(period(routes=detour))
    held, free = (solved(toy("A W 08:00", max_tree_changes=n), previous).periods[0] for n in (2, 5))
    assert (held.routes, held.tree_changes, free.routes, free.tree_changes) == (detour, 0, Y, 5)


def test_plans_chain_through_their_files(tmp_path):
    plan = None
    for row in ("A W 08:00 M slow", "X W 06:00", "B E 08:05"):
        spec = toy(row, window=3, max_edges=3)
        planfile.write(tmp_path / "plan.json", solved(spec, plan))
        plan = planfile.read(tmp_path / "plan.json")
    assert ([flight.id for flight in plan.carried], entered(plan)) == (["A", "X"], {"B": 2})


def test_a_callsign_may_recur_and_a_plan_of_the_same_flights_gets_a_note():
    notes = []
    previous = solved(toy("A W 08:00"))
    assert entered(solved(toy("A W 12:00"), previous, ir.Budget(note=notes.append))) == {"A": 240}
    assert notes == []
    assert solved(toy("A W 08:00"), previous, ir.Budget(note=notes.append)).status == "infeasible"
    assert "A is in the previous plan too" in notes[0]


def test_periods_run_on_past_midnight():
    plan = solved(toy("A W 23:59", "B W 00:00", more="periods every 30 min", window=1))
    assert [each.flights[0].times[0] for each in plan.periods] == [86_340, 86_460]


@pytest.mark.parametrize(
    ("before", "after", "enters", "guessed"),
    [
        ("2026-03-01T23:59", "2026-03-02T00:00", 60, False),
        ("2026-02-28T23:59", "2026-03-02T00:00", 0, False),
        ("2026-03-01T00:00", "2026-03-02T00:00", 0, False),
        ("23:59", "00:00", 60, True),
        ("23:59", "2026-03-02T00:00", 60, True),
    ],
)
def test_a_previous_plan_from_before_midnight(before, after, enters, guessed):
    notes, spec, previous = [], toy(f"B W {after}", window=1), solved(toy(f"A W {before}"))
    plan = solved(spec, previous, ir.Budget(note=notes.append))
    assert plan.periods[0].flights[0].times[0] == enters
    assert violations(spec, plan, previous) == []
    assert any("1 day earlier" in note for note in notes) == guessed


GOOD = flown("P", "W", 0)


@pytest.mark.parametrize(
    ("previous", "words"),
    [
        (plan_of(ir.PeriodPlan("infeasible")), "has no routes"),
        (plan_of(period(routes={"W": Y["W"]})), "entry E has no route"),
        (plan_of(period(routes={**Y, "N": Y["W"]})), '"N" has a route, but is no entry'),
        (plan_of(period(routes={**Y, "W": Y["W"][1:]})), "another airspace: the route of W starts at (1, 2)"),
        (plan_of(period(replace(GOOD, entry="N"))), 'flight P enters at "N"'),
        (plan_of(period(replace(GOOD, route=Y["W"][::3]))), "jumps from (0, 3) to (2, 0)"),
        (plan_of(period(replace(GOOD, times=()))), "flight P has 0 times for 4 nodes"),
        (plan_of(period(replace(GOOD, times=GOOD.times[::-1]))), "times of flight P do not increase"),
        (plan_of(period(replace(GOOD, times=(*GOOD.times[:-1], 10**15)))), "P spends days on one edge"),
        (plan_of(period(replace(GOOD, wake="J"))), 'the wake "J", but the spec\'s separations are for M, L'),
    ],
)
def test_a_damaged_previous_plan_is_refused(previous, words):
    with pytest.raises(ir.SpecError) as raised:
        solved(toy("A W 08:10"), previous)
    assert words in str(raised.value)


def test_another_airspace_is_refused_but_new_obstacles_are_not():
    spec, previous = toy("A W 08:10", airspace="obstacle Storm at (1, 2)"), solved(toy("P W 08:00"))
    assert solved(spec, previous).status == "optimal"
    for change in ({"spacing_nm": 3}, {"columns": 6}, {"frame": ir.GeoFrame((59, 18), 10)}):
        with pytest.raises(ir.SpecError, match="for another airspace: its"):
            solved(spec, replace(previous, airspace=replace(previous.airspace, **change)))


def test_an_unknown_wake_is_harmless_without_carry_over():
    assert (
        solved(toy("A W 08:00", carry_over="false"), plan_of(period(replace(GOOD, wake="J")))).status
        == "optimal"
    )


def test_a_method_that_ignores_a_fixed_flight_is_caught():
    with pytest.raises(ir.SolverError, match="A is 1 min behind P of the previous plan"):
        solved(
            toy("A W 08:01"),
            plan_of(period(GOOD)),
            method=lambda p, b: search.solve_all([replace(p[0], fixed=())], b),
        )


def test_ctrl_c_keeps_the_periods_so_far():
    def method(problems, budget):
        plan, budget.interrupted = search.solve_all(problems, budget), True
        return plan

    plan = solved(toy("A W 08:00", "B E 08:10", "C E 08:20", more="periods every 10 min"), method=method)
    assert (plan.status, statuses(plan)) == ("unknown", ["optimal", "unknown"])


@pytest.mark.parametrize(
    ("ending", "allowed"), [("feasible", [500, 500 / 3, 500 / 3, 500 / 3]), ("unknown", [500, 500])]
)
def test_a_time_limit_is_shared_between_periods(monkeypatch, ending, allowed):
    now, given = [0.0], []
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def slow(problems, budget):
        given.append(budget.remaining)
        now[0] = budget.deadline
        plan = search.solve(*problems, ir.Budget()) if ending == "feasible" else ir.PeriodPlan(ending)
        return (replace(plan, status=ending),)

    spec = toy(*(f"F{n} W 08:{n}0" for n in range(4)), more="periods every 10 min")
    assert solved(spec, budget=ir.Budget(1000), method=slow).status == ending
    assert given == pytest.approx(allowed)


@pytest.mark.parametrize(
    ("first", "rows", "second"),
    [
        ("optimal", ["B W 08:00"], "infeasible"),
        ("feasible", ["B W 08:00"], "unknown"),
        ("feasible", ["B W 08:05", "C W 08:05"], "infeasible"),
    ],
)
def test_failing_after_an_unproved_period_is_no_proof(first, rows, second):
    def method(problems, budget):
        plan = search.solve(*problems, budget)
        return (replace(plan, status=first) if plan.routes else plan,)

    plan = solved(toy("A W 07:59", *rows, more="periods every 10 min"), method=method)
    assert (plan.status, statuses(plan)) == (second, [first, second])
