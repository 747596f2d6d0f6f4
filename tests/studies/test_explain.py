"""Conflicts are minimal, remedies are least, and a limit is told as a limit."""

import json
import time
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support import brute_force
from tests.support.random_specs import random_problem, spec_of
from tests.support.toy import flown, period, plan_of, toy
from tmadsl import ir, language, search
from tmadsl.studies.explain import explain, remedies


def explained(spec, previous=None, budget=None):
    explanation = explain(spec, previous, budget or ir.Budget())
    return json.loads(json.dumps(explanation.to_json(), allow_nan=False)), "\n".join(explanation.lines())


def causes(spec, previous=None):
    return [(cause["kind"], cause["name"]) for cause in explained(spec, previous)[0]["causes"]]


def has_plan(problem, **options):
    return brute_force.optimum(replace(problem, options=replace(problem.options, **options))) is not None


def test_arlanda_needs_four_minutes():
    spec = language.load(Path(__file__).parents[1] / "cases/arlanda/0500.tma", {"window": "1"})
    answer, text = explained(spec)
    assert (answer["min_window_s"], answer["conflict_is_minimal"]) == (240, True)
    assert 2 <= len(answer["conflict"]) < len(spec.flights)
    assert answer["undecided"] == {"min_max_edges": {"fails": 22, "works": None}}
    assert "none up to 22; give --time-limit to try more" in text


def test_a_time_limit_lets_longer_routes_be_tried(monkeypatch):
    monkeypatch.setattr(remedies, "MORE_EDGES", 2)
    spec = language.load(Path(__file__).parents[1] / "cases/arlanda/0500.tma", {"window": "3"})
    assert explained(spec)[0]["undecided"] == {"min_max_edges": {"fails": 16, "works": None}}
    assert explained(spec, budget=ir.Budget(time.monotonic() + 1e6))[0]["min_max_edges"] == 18


@pytest.mark.parametrize(("second", "proved"), [("B W 08:01", True), ("B E 08:00", False)])
def test_no_route_helps_flights_that_meet_at_their_entry(second, proved, monkeypatch):
    monkeypatch.setattr(remedies, "MORE_EDGES", 0)
    answer, text = explained(toy("A W 08:00", second, max_edges=3))
    assert ("max_edges  no value helps" in text, not answer["undecided"]) == (proved, proved)


@pytest.mark.parametrize("seed", range(4, 104, 5))
def test_answers_hold_by_the_brute_force(seed, monkeypatch):
    monkeypatch.setattr(remedies, "MAX_EDGES", 6)
    problem = random_problem(seed, previous=seed % 2 == 0, own_windows=seed % 3 == 0)
    answer, _ = explained(*spec_of(problem))
    flights = tuple(flight for flight in problem.flights if flight.id in answer["conflict"])
    fixed = tuple(flight for flight in problem.fixed if flight.id in answer["carried_over"])
    assert not has_plan(replace(problem, flights=flights, fixed=fixed))
    for dropped in flights:
        assert has_plan(replace(problem, flights=tuple(f for f in flights if f != dropped)))
    for dropped in fixed:
        assert has_plan(replace(problem, flights=flights, fixed=tuple(f for f in fixed if f != dropped)))
    scales = {
        "min_window_s": (
            problem.options.time_step,
            1800,
            lambda s: has_plan(problem, window=ir.Window(-s, s)),
        ),
        "min_tree_changes": (1, 99, lambda n: has_plan(problem, max_tree_changes=n)),
        "min_max_edges": (1, 6, lambda n: has_plan(problem, max_edges=n)),
    }
    for key, (step, largest, works) in scales.items():
        least = answer[key]
        assert not works(largest) if least is None else works(least) and not (least and works(least - step))


def test_a_feasible_spec_says_so():
    answer, text = explained(toy("A W 08:00"))
    assert (answer["status"], answer["conflict"], answer["min_window_s"]) == ("feasible", [], None)
    assert "has a plan" in text


def test_the_failing_period_with_its_lines_and_carried_flights():
    spec = toy("X E 07:50", "A W 07:59", "B W 08:00", "C E 08:09", more="periods every 10 min")
    answer, text = explained(spec)
    assert (answer["period"], answer["flights"][0]["line"], answer["undecided"]) == (2, 24, {})
    assert text == (
        "Period 2 of 2, 08:00 to 08:10, has no plan.\n\n"
        "These 2 flights cannot all be planned together. Without any one of them, the others can:\n"
        "  B  W  M  planned 08:00         toy.tma:24\n"
        "  A  W  M  flies 07:59 to 08:02  carried over\n\n"
        "The least change of one option in this period that gives a plan:\n"
        "  window     1 min\n"
        "  hold       1 min to 1 min\n"
        "  max_edges  no value helps"
    )


def test_an_obstacle_that_shuts_an_entry_in():
    walls = "obstacle Far at (4, 0)\nobstacle Left at (0, 2), (1, 2)\nobstacle Top at (1, 3)"
    assert causes(toy("A E 08:00", airspace=walls)) == [
        ("entry", "W"),
        ("obstacle", "Left"),
        ("obstacle", "Top"),
    ]


def test_an_entry_on_the_final_approach():
    found = causes(toy("A W 08:00", airspace="entry Final at (2, 1)"))
    assert found[:3] == [("entry", "W"), ("entry", "Final"), ("rule", "heading")]


def test_rules_that_leave_no_route():
    assert ("rule", "min_turn_angle") in causes(toy("A W 08:00", min_turn_angle=180))
    answer, text = explained(toy("A W 08:00", max_edges=2))
    assert (answer["min_max_edges"], answer["min_window_s"], answer["conflict"]) == (3, None, [])
    assert "entry W has no route within max_edges = 2: its shortest has 3 edges (toy.tma:5)" in text


def test_entries_that_have_routes_but_no_tree():
    answer, text = explained(toy("A W 08:00", airspace="entry N at (2, 3)", max_edges=3))
    assert "entry N has no route of at most 3 edges that forms a tree with W and E" in text
    assert answer["min_max_edges"] == 4


def test_a_new_obstacle_on_a_tree_that_may_not_change():
    spec, previous = (
        toy("A W 08:00", airspace="obstacle Storm at (1, 2)", max_tree_changes=2),
        plan_of(period()),
    )
    assert causes(spec, previous) == [("rule", "max_tree_changes")]
    assert explained(spec, previous)[0]["min_tree_changes"] == 5


@pytest.mark.parametrize("window", ["1", "auto"])
def test_a_flight_that_fails_alone(window):
    short = toy("A W 08:00 M two", "B E 08:00", more="profile two in min {\n 2 edges: 1 1\n}", window=window)
    answer, text = explained(short)
    assert (answer["conflict"], answer["min_window_s"], answer["flights"][0]["time"]) == (["A"], None, 28_800)
    assert "a length that profile two has: 2 edges" in text


def test_a_window_between_two_time_steps():
    spec = toy("A W 08:00")
    flights = (replace(spec.flights[0], earliest=28_810, latest=28_820),)
    spec = replace(spec, flights=flights, periods=(replace(spec.periods[0], flights=flights),))
    assert "the window of A holds no multiple of the time step, 1 min" in explained(spec)[1]


def test_a_name_cannot_steer_the_terminal():
    text = explained(toy("A W 08:00"), plan_of(period(flown("\x1b[2J", "W", 0))))[1]
    assert "\\x1b[2J" in text
    assert "\x1b" not in text


def test_a_limit_before_the_proof_leaves_all_undecided():
    answer, text = explained(toy("A W 08:00", "B W 08:00"), budget=ir.Budget(interrupted=True))
    assert (answer["status"], answer["conflict"]) == ("unknown", [])
    assert "undecided" in text


def test_a_limit_after_the_proof_claims_nothing_more(monkeypatch):
    find_any = search.find_any

    def only_once(problems, budget):
        plan, budget.interrupted = find_any(problems, budget), True
        return plan

    monkeypatch.setattr(search, "find_any", only_once)
    answer, text = explained(toy("A W 08:00", "B W 08:00", "C E 09:00"))
    assert (answer["status"], answer["conflict"], answer["conflict_is_minimal"]) == (
        "infeasible",
        [*"ABC"],
        False,
    )
    assert (answer["min_window_s"], answer["undecided"]["min_window_s"]) == (
        None,
        {"fails": 0, "works": None},
    )
    assert "undecided within the limit; 0 min is too little" in text
    assert "no value helps" not in text
    assert "Without any one" not in text
