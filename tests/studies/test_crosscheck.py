"""Crosscheck's verdicts, with faults planted in each method."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.programs import within
from tests.support.random_specs import random_problem, spec_of
from tests.support.toy import toy
from tmadsl import language, models, search, solvers
from tmadsl.airspace.assemble import no_plans
from tmadsl.ir import Budget
from tmadsl.solvers import Result, Settings
from tmadsl.studies.crosscheck import crosscheck

TINY = Path(__file__).parents[2] / "specs/tiny.tma"


def checked(spec=None, budget=None, **choices):
    return crosscheck(spec or language.load(TINY), Settings(), budget or Budget(), **choices)


def plant_in_m1(monkeypatch, fault):
    build = models.build

    def faulty(problems, model, *rest):
        (problem,) = problems
        return (
            fault(problem, lambda posed: build(posed, model, *rest))
            if model == "m1"
            else build(problem, model, *rest)
        )

    monkeypatch.setattr(models, "build", faulty)


def test_periods_are_compared_after_one_predecessor():
    spec = language.load_text(TINY.read_text() + "periods every 5 min\n", TINY)
    found = checked(spec)
    assert (found.verdict, found.findings) == ("equal", ())
    assert [(row.period, row.method) for row in found.rows] == [
        (period, method) for period in (1, 2) for method in ("search", "M2", "M1")
    ]
    assert all(row.nonzeros and row.lp_bound <= row.objective + 1e-6 for row in found.rows[1:3])
    assert json.loads(json.dumps(found.to_json(), allow_nan=False))["verdict"] == "equal"


def test_a_model_that_is_too_tight_disagrees(monkeypatch):
    def no_merging(problem, build):
        built = build(problem)
        built.model.add_constraints(built.model.variables["x"].sum() <= 2)
        return built

    plant_in_m1(monkeypatch, no_merging)
    found = checked()
    assert found.verdict == "disagree"
    assert "M1 finds it infeasible, but M2 has a plan of 69.0122 NM." in found.findings
    assert "M1 rejects the plan of search." in found.findings


def test_a_model_that_is_too_loose_disagrees(monkeypatch):
    plant_in_m1(
        monkeypatch, lambda p, build: build(replace(p, separation=replace(p.separation, seconds=((60,),))))
    )
    spec = language.load(TINY, {"window": "0 min to 1 min"})
    found = checked(spec)
    assert found.verdict == "disagree"
    assert any(finding.startswith("The plan of M1 does not verify") for finding in found.findings)


def test_a_wrong_search_disagrees(monkeypatch):
    monkeypatch.setattr(search, "solve_all", lambda problems, _: no_plans(problems, "infeasible"))
    assert "Search finds it infeasible, but M1 has a plan of 69.0122 NM." in checked().findings


def test_a_limit_is_undecided_and_shared_fairly(monkeypatch):
    allowed = []

    def stopped(_program, _settings, budget, relax=False):
        allowed.extend([] if relax else [budget.remaining])
        return Result("unknown", stopped_by="the time limit")

    monkeypatch.setattr(solvers, "run", stopped)
    found = checked(budget=within(6000))
    assert (found.verdict, len(found.findings)) == ("undecided", 2)
    assert allowed == pytest.approx([3000, 6000], rel=0.05)  # M1 inherits what M2 leaves


def test_m1_takes_profiles_by_distance():
    found = checked(spec_of(random_problem(0, by_distance=True))[0])
    assert (found.verdict, [row.method for row in found.rows]) == ("equal", ["search", "M2", "M1"])


def test_presolve_is_said_to_be_no_independent_proof():
    found = checked(presolve=True)
    assert found.verdict == "equal"
    assert "no independent proof" in found.notes[0]


def test_all_methods_confirm_that_no_auto_value_helps():
    two_edges = "profile two in min {\n 2 edges: 1 1\n}"
    spec = toy("A W 08:00 M two", "B E 08:00", more=two_edges, window="auto", max_tree_changes="auto")
    found = crosscheck(spec, Settings(), Budget())
    assert (found.verdict, [row.status for row in found.rows]) == ("equal", ["infeasible"] * 3)
