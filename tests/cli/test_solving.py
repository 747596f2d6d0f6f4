"""`solve`, `compile`, `crosscheck` and `explain`."""

import json
import signal
import time
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.cli import TINY_OBJECTIVE, TWO_PERIODS
from tmadsl import search
from tmadsl.airspace.assemble import no_plans
from tmadsl.cli.program import run


def test_the_result_is_for_a_person(cli):
    ended = cli("solve")
    assert (ended.code, ended.err) == (0, "")
    assert all(part in ended.out for part in ("optimal", "69.0122 NM", "Scheduled", "08:05", "verified"))
    assert "\x1b" not in ended.out


def test_json_is_the_plan_file(cli):
    printed = cli("solve --json -o plan.json").json
    assert printed == json.loads(Path("plan.json").read_text())
    assert (printed["method"], printed["periods"][0]["objective"]) == ("search", TINY_OBJECTIVE)


@pytest.mark.parametrize("command", ["solve", "compile"])
def test_an_infeasible_result_ends_with_a_command_that_explains_it(cli, command):
    Path("tiny.tma").rename("my spec.tma")
    ended = cli(f"{command} --set 'window=0 s'")
    pointer = ended.out.splitlines()[-1]
    assert (ended.code, pointer) == (1, "To see why, run: tmadsl explain 'my spec.tma' --set 'window=0 s'")
    assert cli(f"{command} --set 'window=0 s' --json").err.splitlines()[-1] == pointer
    explained = cli(pointer.partition("tmadsl")[2], "--json")
    assert (explained.code, explained.json["min_window_s"]) == (0, 60)
    assert sorted(explained.json["conflict"]) == ["A", "B"]


def test_a_result_without_a_plan_spares_a_good_file(cli):
    assert cli("solve --set window=0 -o plan.json").code == 1
    assert json.loads(Path("plan.json").read_text())["status"] == "infeasible"
    cli("solve -o plan.json --report plan.csv")
    before = Path("plan.json").read_text(), Path("plan.csv").read_text()
    ended = cli("solve --set window=0 -o plan.json --report plan.csv")
    assert (Path("plan.json").read_text(), Path("plan.csv").read_text()) == before
    assert '"plan.json" is left as it was' in ended.err
    assert '"plan.csv" was not written' in ended.err


def test_periods_before_an_infeasible_one_are_written(cli):
    Path("two.tma").write_text(TWO_PERIODS)
    ended = cli("solve two.tma -o plan.json --report plan.csv")
    periods = json.loads(Path("plan.json").read_text())["periods"]
    assert (ended.code, [period["status"] for period in periods]) == (1, ["optimal", "infeasible"])
    assert "09:00 to 10:00" in ended.out
    assert len(Path("plan.csv").read_text().splitlines()) == 4


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o tiny.tma", "is an input"),
        ("-o link.json", "is an input"),
        ("-o ./old.json --previous old.json", "is an input"),
        ("--report more.csv", "is an input"),
        ("-o nowhere/plan.json", 'the folder "nowhere" does not exist'),
        ("-o .", "is a folder"),
        ("-o plan.html", "--report"),
        ("-o -", "--json"),
        ("--report a.svg --report a.svg", "two outputs"),
        ("--report plan.doc", ".html"),
        ("--report plan.geojson", "plain grid"),
    ],
)
def test_outputs_are_checked_before_solving(cli, monkeypatch, flags, message):
    cli("solve -o old.json")
    Path("link.json").symlink_to("tiny.tma")
    Path("more.csv").write_text("id,entry,time,wake\nZ,W,09:00,M\n")
    Path("tiny.tma").write_text(Path("tiny.tma").read_text() + 'fleet from "more.csv"\n')
    monkeypatch.delattr(search, "solve_all")
    ended = cli(f"solve {flags}")
    assert ended.code == 2
    assert message in ended.err


def test_the_time_limit_counts_from_the_start_of_the_process(folder, capsys):
    assert run(["solve", "--time-limit", "100", "--json"], started=time.monotonic() - 100) == 3
    assert json.loads(capsys.readouterr().out)["status"] == "unknown"


def stopped_by_ctrl_c(presses, solve=search.solve_all):
    def method(problems, budget):
        (plan,) = solve(problems, budget)
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)
        return (replace(plan, status="feasible", bound=60.0) if budget.spent else plan,)

    return method


def test_ctrl_c_returns_the_best_plan_and_its_bound(cli, monkeypatch):
    monkeypatch.setattr(search, "solve_all", stopped_by_ctrl_c(1))
    before, ended = signal.getsignal(signal.SIGINT), cli("solve --json")
    assert (ended.code, ended.json["status"], ended.json["periods"][0]["bound"]) == (0, "feasible", 60)
    assert "Ctrl-C" in ended.err
    assert signal.getsignal(signal.SIGINT) is before


def test_a_second_ctrl_c_quits(cli, folder, monkeypatch):
    monkeypatch.setattr(search, "solve_all", stopped_by_ctrl_c(2))
    assert cli("solve -o plan.json") == (130, "", "error: interrupted\n")
    assert list(folder.iterdir()) == [folder / "tiny.tma"]


def test_progress_is_shown_on_a_terminal(cli, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    ended = cli("solve --json")
    assert ended.json["status"] == "optimal"
    assert "searching" in ended.err


def test_compile_solves_the_chosen_model(cli):
    plan = cli("compile --model M1 --formulation paper --no-presolve --seed 3 --threads 1 --json").json
    assert (plan["method"], plan["solver"], plan["periods"][0]["objective"]) == (
        "m1",
        "highs",
        TINY_OBJECTIVE,
    )


def test_emit_solves_only_with_a_solver(cli):
    assert cli("compile --emit a.lp --json").json == {"status": "ok", "files": ["a.lp"]}
    assert cli("compile --emit b.lp --solver highs --json").json["status"] == "optimal"
    assert Path("a.lp").read_text() == Path("b.lp").read_text()


def test_crosscheck_tabulates_three_methods(cli):
    ended = cli("crosscheck")
    assert (ended.code, ended.out.splitlines()[-1]) == (0, "Equal: the methods agree.")
    assert {line.split()[0] for line in ended.out.splitlines() if "69.0122" in line} >= {"search", "M1", "M2"}


def test_crosscheck_fails_on_a_wrong_answer(cli, monkeypatch):
    monkeypatch.setattr(search, "solve_all", lambda problems, _budget: no_plans(problems, "infeasible"))
    ended = cli("crosscheck --json")
    assert (ended.code, ended.json["status"], ended.json["verdict"]) == (1, "infeasible", "disagree")


@pytest.mark.parametrize("command", ["compile", "compile --emit model.lp", "crosscheck", "explain"])
def test_a_limit_without_an_answer_exits_3(cli, command):
    ended = cli(f"{command} --time-limit 0 --json")
    assert (ended.code, ended.json["status"]) == (3, "unknown")


@pytest.mark.parametrize("command", ["verify", "report -o plan.csv"])
def test_checking_a_plan_tells_which_day_the_previous_one_is_taken_for(cli, command):
    Path("late.tma").write_text(Path("tiny.tma").read_text().replace("08:0", "23:0"))
    cli("solve late.tma -o late.json")
    cli("solve tiny.tma -o plan.json")
    ended = cli(f"{command} tiny.tma plan.json --previous late.json")
    assert (ended.code, "taken to start 1 day earlier" in ended.err) == (0, True)
