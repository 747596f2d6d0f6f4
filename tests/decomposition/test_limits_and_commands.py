"""What users see of the decomposition: commands, reference cases, limits and progress."""

import csv
import subprocess
import sys

import pytest

from tests.support.cli import CASES
from tmadsl import decomposition, language, solvers
from tmadsl.ir import Budget
from tmadsl.solvers import Result, Settings
from tmadsl.studies.periods import first_problems

TINY = CASES.parents[1] / "specs/tiny.tma"
OPTIONS = {"window_min": "window", "carry_over": "carry_over", "max_tree_changes": "max_tree_changes"}


def rows(table, **fixed):
    path = CASES / table
    return [
        pytest.param(path.parent, fixed | row, id="-".join([path.parent.name, *list(row.values())[:-2]]))
        for row in csv.DictReader(path.read_text().splitlines())
    ]


@pytest.mark.long
@pytest.mark.parametrize(
    ("cases", "row"),
    [
        *(row for name in ("small", "rules", "robust", "runways") for row in rows(f"{name}/expected.csv")),
        *(row for name in ("arlanda", "arlanda-rules") for row in rows(f"{name}/expected.csv")),
        *rows("arlanda/expected-rolling.csv", spec="0530.tma", previous="published-0500.json"),
    ],
)
def test_the_reference_cases(cli, cases, row):
    flags = [f"--set={option}={row[column]}" for column, option in OPTIONS.items() if column in row]
    flags += ["--previous", cases / row["previous"]] if row.get("previous") else []
    plan = cli("compile --decompose --json", cases / row["spec"], *flags).json
    assert plan["status"] == row["status"]
    if row["objective"]:
        objective = plan.get("objective", plan["periods"][0]["objective"])
        assert objective == pytest.approx(float(row["objective"]), abs=1e-3)


def test_nothing_of_the_search_is_loaded_even_for_auto_and_periods():
    script = f"""
import sys, tmadsl
spec = tmadsl.loads({TINY.read_text()!r} + "periods every 5 min", window="auto")
plan = tmadsl.compile(spec, decompose=True).solve()
print(plan.status, len(plan.periods), *plan.timings, *(m for m in sys.modules if "tmadsl.search" in m))
"""
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed.split() == ["optimal", "2", "solver", "total"]


def test_the_output_says_who_did_the_work(cli, one_process):
    assert "s for M2 on highs alone, with no presolve." in cli("compile --decompose", TINY).out
    assert "s for presolve by the exact search, then " in cli("compile", TINY).out


def test_m1_is_refused(cli):
    ended = cli("compile --decompose --model m1", TINY)
    assert (ended.code, "only M2 can be decomposed" in ended.err) == (2, True)


def test_crosscheck_compares_it_with_the_search(cli, one_process):
    found = cli("crosscheck --decompose --json", TINY).json
    assert (found["verdict"], [row["method"] for row in found["rows"]]) == (
        "equal",
        ["search", "M2 in pieces"],
    )


def test_a_stop_at_any_piece_leaves_a_true_status_and_bound(highs, one_process, monkeypatch):
    problems = first_problems(language.load(CASES / "rules/deviation-weight-1.tma"))
    (best,), run, statuses = decomposition.solve(problems, Settings(), Budget()), solvers.Session.run, []
    left = [0]

    def stopping(session, *arguments):
        left[0] -= 1
        if left[0] >= 0:
            return run(session, *arguments)
        start = arguments[1]
        return Result("unknown" if start is None else "feasible", start, stopped_by="Ctrl-C")

    monkeypatch.setattr(solvers.Session, "run", stopping)
    while "optimal" not in statuses:
        left[0] = len(statuses) + len(statuses) ** 2 // 8
        (plan,) = decomposition.solve(problems, Settings(), Budget())
        statuses.append(plan.status)
        assert plan.bound <= best.objective + 1e-6 <= (plan.objective or best.objective) + 2e-6
        assert plan.status == "optimal" or plan.notes[-1].startswith("Ctrl-C stopped the solver before it")
    assert set(statuses) == {"unknown", "feasible", "optimal"}


def test_a_spent_budget_is_never_a_proof():
    problems = first_problems(language.load(TINY, {"window": "0"}))
    assert decomposition.solve(problems, Settings(), Budget(deadline=0))[0].status == "unknown"


def test_progress_tells_of_the_whole_and_not_of_a_piece():
    lines = []
    decomposition.solve(first_problems(language.load(TINY)), Settings(), Budget(progress=lines.append))
    assert lines[-1].startswith("HiGHS: best 69.0122, bound 69.0122; piece ")
