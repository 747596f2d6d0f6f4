"""The reference cases, whose optima an independent program computed, through the commands."""

import pytest

from tests.support.cases import FEATURE_TABLES, RULE_TABLES, table
from tests.support.cli import CASES


def check(cli, command, cases, row):
    columns = {"window_min": "window", "carry_over": "carry_over", "max_tree_changes": "max_tree_changes"}
    flags = [f"--set={option}={row[column]}" for column, option in columns.items() if column in row]
    flags += ["--previous", cases / row["previous"]] if row.get("previous") else []
    ended = cli(f"{command} --json -o plan.json", cases / row["spec"], *flags)
    assert (ended.json["status"], ended.code) == (row["status"], 0 if row["objective"] else 1)
    if row["objective"]:
        objective = ended.json.get("objective", ended.json["periods"][0]["objective"])
        assert objective == pytest.approx(float(row["objective"]), abs=1e-3)
        assert cli("verify", cases / row["spec"], "plan.json", *flags).code == 0


@pytest.mark.parametrize(
    ("cases", "row"),
    [
        *table("small/expected.csv", "arlanda/expected.csv", "arlanda-rules/expected.csv", *RULE_TABLES),
        *table(*FEATURE_TABLES),
        *table("arlanda/expected-rolling.csv", spec="0530.tma", previous="published-0500.json"),
    ],
)
def test_solve_gives_the_expected_optimum(cli, cases, row):
    check(cli, "solve", cases, row)


@pytest.mark.long
@pytest.mark.parametrize(("cases", "row"), table("peaks/expected.csv"))
def test_solve_proves_the_optimum_of_a_peak_hour(cli, cases, row):
    check(cli, "solve", cases, row)


@pytest.mark.long
@pytest.mark.parametrize("method", ["m1 --no-presolve", "m2 --no-presolve", "m2 --decompose"])
@pytest.mark.parametrize(("cases", "row"), table(*RULE_TABLES))
def test_the_models_give_the_expected_optimum(cli, cases, row, method):
    check(cli, f"compile --model {method}", cases, row)


@pytest.mark.long
@pytest.mark.parametrize(("cases", "row"), table("arlanda-rules/expected.csv"))
def test_compile_gives_the_expected_optimum_at_arlanda(cli, cases, row):
    check(cli, "compile", cases, row)


def test_the_published_plans_verify(cli, monkeypatch):
    monkeypatch.chdir(CASES / "arlanda")
    assert cli("verify 0500.tma published-0500.json").code == 0
    assert cli("verify 0530.tma published-0530.json --previous published-0500.json --set window=9").code == 0


@pytest.mark.parametrize(("window", "carry_over", "changes"), [(5, "false", 16), (9, "true", 16)])
def test_the_least_tree_changes_are_those_of_the_docs(cli, monkeypatch, window, carry_over, changes):
    monkeypatch.chdir(CASES / "arlanda")
    flags = f"--previous published-0500.json --set window={window} --set carry_over={carry_over}"
    rows = cli(f"sweep 0530.tma {flags} --vary max_tree_changes={changes - 1},{changes} --json").json["rows"]
    assert [row["status"] for row in rows] == ["infeasible", "optimal"]
