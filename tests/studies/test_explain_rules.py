"""`explain` on rules, scenarios and runways, and the prices of rules."""

import json
from dataclasses import replace

import pytest

from tests.support import brute_force
from tests.support.random_rules import INFEASIBLE_EVERY, random_spec
from tests.support.toy import solved, toy
from tmadsl import ir, rules, search
from tmadsl.studies.explain import explain, minimal, remedies

PLACES = "fix Left at (1, 2)\nfix Far at (3, 3)\narea Hill at (1, 2)\narea Town at (3, 2)"
BYSTANDERS = ("area Town costs 2 times", "entry E keeps order", "runway RWY closed 06:00 to 06:10")


@pytest.fixture(autouse=True)
def short_trials(monkeypatch):
    monkeypatch.setattr(remedies, "MORE_EDGES", 1)
    monkeypatch.setattr(remedies, "MAX_EDGES", 7)


def explained(spec, previous=None, budget=None, prices=False):
    explanation = explain(spec, previous, budget or ir.Budget(), prices)
    return json.loads(json.dumps(explanation.to_json(), allow_nan=False)), "\n".join(explanation.lines())


def ruled(*lines, rows=("A W 08:00", "B E 08:10"), more="", airspace=PLACES, **options):
    return toy(*rows, airspace=airspace, more="rules {\n" + "\n".join(lines) + "\n}\n" + more, **options)


def named(answer):
    return [each["rule"] for each in answer["rules"]]


@pytest.mark.parametrize("options", [{}, {"max_detour": "20 NM"}], ids=str)
@pytest.mark.parametrize(
    "contradiction",
    [
        ("route W via Left", "route W avoids Hill"),
        ("route W at least 26 NM", "route W at most 24 NM"),
        ("flight A lands before B", "flight B lands before A"),
        ("route W at most 10 NM",),
    ],
    ids=str,
)
def test_rules_that_contradict_each_other_are_named_and_no_others(contradiction, options):
    spec = ruled(BYSTANDERS[0], *contradiction, *BYSTANDERS[1:], window=20, **options)
    answer, text = explained(spec)
    assert (answer["status"], named(answer), answer["min_window_s"]) == ("infeasible", [*contradiction], None)
    lines = [rule.location.line for rule in spec.options.rules if rule.text in contradiction]
    assert [cause["line"] for cause in answer["causes"] if cause["kind"] == "rule"] == lines
    assert all(f"toy.tma:{line}" in text for line in lines)


@pytest.mark.parametrize("options", [{}, {"max_detour": "3 NM"}], ids=str)
def test_a_limit_that_falls_when_a_rule_is_dropped_makes_no_conflict(options):
    """Without its least length W's route is short, and its flight has no profile for that."""
    profile = "profile long in min {\n 7 edges: 1 1 1 1 1 1 1\n}"
    lines = ("route W at least 44 NM", "runway RWY closed 08:00 to 09:00")
    rows = ("A W 08:00 M long",)
    assert solved(ruled(lines[0], rows=rows, more=profile, min_turn_angle=90, **options)).status == "optimal"
    assert named(explained(ruled(*lines, rows=rows, more=profile, min_turn_angle=90, **options))[0]) == [
        lines[1]
    ]


def test_flights_that_meet_whatever_the_rules_name_none():
    answer, _ = explained(ruled(*BYSTANDERS, rows=("A W 08:00", "B W 08:00")))
    assert (answer["conflict"], answer["rules"]) == (["A", "B"], [])


def test_no_route_helps_flights_that_a_rule_keeps_apart_at_their_entry():
    answer, text = explained(ruled("entry W spaced 6 min", rows=("A W 08:00", "B W 08:04")))
    assert (named(answer), answer["min_window_s"], answer["undecided"]) == (["entry W spaced 6 min"], 60, {})
    assert "max_edges  no value helps" in text


def test_an_option_is_named_by_its_line_with_a_value_that_would_do():
    spec = toy("A W 08:00", more="options {\n final_approach = 19 NM\n min_distance = 1 NM\n}")
    answer, text = explained(spec)
    assert answer["rules"] == [{"rule": "final_approach = 19 NM", "file": "toy.tma", "line": 25}]
    assert answer["would_give_a_tree"] == ["final_approach = 12 NM"]
    assert "There is a tree with final_approach = 12 NM." in text


def test_the_least_detour():
    rows = ("A W 08:00", "B E 08:01")
    answer, text = explained(toy(*rows, max_detour="0 NM"))
    least = answer["min_max_detour_nm"]
    assert [solved(toy(*rows, max_detour=f"{nm} NM")).status for nm in (least - 1, least)] == [
        "infeasible",
        "optimal",
    ]
    assert "max_edges" not in text


def test_the_runways_of_an_entry_without_a_route():
    second = "runway TWO at (4, 0) heading 180\nobstacle Wall at (4, 1)\nfix Left at (1, 2)"
    answer, text = explained(
        ruled(
            "route W to TWO",
            "route W via Left",
            airspace=second.replace("(4, 1)", "(0, 0)") + "\narea Gate at (4, 1)",
            more="rules { route W avoids Gate }",
        )
    )
    assert named(answer) == ["route W to TWO", "route W avoids Gate"]
    assert "entry W has no route to runway RWY or runway TWO that obeys the rules below" in text


SCENARIOS = "\n".join(f"scenario {name} {{ weight = 1 }}" for name in ("mon", "tue", "wed"))


def test_the_scenarios_that_fail_alone():
    rows = ("A W 08:00 M fast -", "B W 08:00 M fast tue", "C W 08:01 M fast wed")
    answer, text = explained(toy(*rows, columns="scenario", more=SCENARIOS))
    assert (answer["scenarios"], answer["conflict"], answer["min_window_s"]) == (
        ["tue", "wed"],
        ["A", "B"],
        60,
    )
    assert "Scenario tue has none, even on a tree of its own." in text
    assert "mon" not in text


def test_scenarios_that_can_share_no_tree():
    profiles = "\nprofile three in min {\n 3 edges: 1 1 1\n}\nprofile four in min {\n 4 edges: 1 1 1 1\n}"
    rows = ("A W 08:00 M three mon", "B W 08:00 M four wed", "C E 09:00 M fast -")
    answer, text = explained(toy(*rows, columns="scenario", more=SCENARIOS + profiles))
    assert [(f["id"], f["scenario"]) for f in answer["flights"]] == [("A", "mon"), ("B", "wed")]
    assert "Scenarios mon and wed each have a plan, but cannot share one tree." in text


@pytest.mark.parametrize("n", [0, 1, *(pytest.param(n, marks=pytest.mark.long) for n in range(2, 150))])
def test_a_conflict_is_minimal_by_the_brute_force(n):
    """With the limits on length held still, so that to drop a rule can only help."""
    spec, previous, (problem,) = random_spec((n + 1) * INFEASIBLE_EVERY - 1, runways=1 + n % 2)
    still = {"max_edges": problem.options.max_edges or 5, "max_detour": None}
    problem = replace(problem, options=replace(problem.options, **still))
    found = explain(
        replace(spec, periods=(replace(spec.periods[0], options=problem.options),)), previous, ir.Budget()
    )
    assert (found.status == "infeasible") == (brute_force.optimum(problem) is None)

    def has_plan(flights, kept):
        dropped = set(rules.rules_of(problem.airspace, problem.options)) - set(kept)
        airspace, options = rules.without(problem.airspace, problem.options, dropped)
        return bool(
            brute_force.optimum(replace(problem, airspace=airspace, options=options, flights=tuple(flights)))
        )

    flights, named = found.conflict.flights, found.conflict.rules
    assert found.status == "feasible" or not has_plan(flights, named)
    assert all(has_plan([f for f in flights if f != gone], named) for gone in flights)
    assert not flights or all(has_plan(flights, set(named) - {gone}) for gone in named)


def test_a_price_is_the_optimum_with_all_rules_less_that_without_one():
    lines, option = ("route W avoids Hill", "entry E keeps order"), {"deviation_weight": 0.5}
    more, rows = "periods every 10 min", ("A W 08:00", "C W 08:01", "B E 08:10")

    def total(*lines, **options):
        return sum(
            p.objective for p in solved(ruled(*lines, rows=rows, more=more, window=2, **options)).periods
        )

    answer, text = explained(ruled(*lines, rows=rows, more=more, window=2, **option), prices=True)
    assert answer["objective"] == pytest.approx(total(*lines, **option))
    assert {price["rule"]: price["nm"] for price in answer["prices"]} == {
        "deviation_weight = 0.5": 0.5,
        "route W avoids Hill": pytest.approx(answer["objective"] - total(lines[1], **option), abs=1e-5),
        "entry E keeps order": 0,
    }
    assert text.index("avoids") < text.index("deviation_weight") < text.index("keeps order")


def test_with_scenarios_a_price_is_in_the_mean():
    more = "scenario mon { weight = 3 }\nscenario tue { weight = 1 }"
    spec = toy(
        "A W 08:00 M fast -",
        "B W 08:01 M fast tue",
        columns="scenario",
        more=more,
        window=2,
        deviation_weight=2,
    )
    assert [(p["rule"], p["nm"]) for p in explained(spec, prices=True)[0]["prices"]] == [
        ("deviation_weight = 2", 0.5)
    ]


def test_a_rule_without_which_there_is_no_plan_has_no_price():
    profile = "profile long in min {\n 7 edges: 1 1 1 1 1 1 1\n}"
    spec = ruled("route W at least 44 NM", rows=("A W 08:00 M long",), more=profile, min_turn_angle=90)
    answer, text = explained(spec, prices=True)
    assert [(price["nm"], price["status"]) for price in answer["prices"]] == [(None, "infeasible")]
    assert "without it there is no plan" in text


def test_a_price_that_a_limit_left_open_is_not_given(monkeypatch):
    solve_all = search.solve_all

    def only_once(problems, budget):
        plans, budget.interrupted = solve_all(problems, budget), True
        return plans

    monkeypatch.setattr(search, "solve_all", only_once)
    found = explain(ruled("route W avoids Hill"), None, ir.Budget(), prices=True)
    assert (found.is_undecided, found.prices[0].nm) == (True, None)
    assert "undecided: a limit stopped the proof of the optimum without it" in "\n".join(found.lines())


def test_a_hard_trial_is_given_up_and_the_conflict_is_not_called_minimal(monkeypatch):
    monkeypatch.setattr(minimal, "PATIENCE_S", 0)
    answer, text = explained(ruled("flight B lands before A", *BYSTANDERS))
    assert (answer["conflict"], len(answer["rules"]), answer["conflict_is_minimal"]) == (["A", "B"], 4, False)
    assert "some of these may play no part" in text


def test_flights_that_cannot_even_enter_are_found_first_and_blame_no_rule():
    """A and B come first and meet on the only tree, but that takes the rules."""
    rows = ("A W 08:00", "B E 08:00", "C W 08:30", "D W 08:30")
    answer, _ = explained(ruled(*BYSTANDERS, rows=rows, window=0, max_detour="0 NM", min_distance="1 NM"))
    assert (answer["conflict"], named(answer), answer["conflict_is_minimal"]) == (["C", "D"], [], True)


def test_bystanders_are_cleared_even_if_a_trial_without_max_detour_cannot_finish(monkeypatch):
    find_any = search.find_any

    def only_within_a_detour(problems, budget):
        options = problems[0].options
        if options.max_detour is None and not any(rule.name == "at_most" for rule in options.rules):
            return (ir.PeriodPlan("unknown"),)
        return find_any(problems, budget)

    monkeypatch.setattr(search, "find_any", only_within_a_detour)
    options = {"max_detour": "0 NM", "min_leg": "1 NM", "merge_spacing": "1 NM", "min_distance": "0.1 NM"}
    answer, _ = explained(ruled(*BYSTANDERS, rows=("A W 08:00", "B E 08:00"), window=0, **options))
    assert (named(answer), answer["conflict_is_minimal"]) == (["max_detour = 0 NM"], False)
