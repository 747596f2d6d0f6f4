"""`check`, `verify`, `report`, `new`, `fmt` and `solvers`."""

import json
from pathlib import Path

import pytest

from tests.support.cli import CASES, ROOT, TWO_PERIODS
from tests.support.spec_texts import SCENARIOS


def test_check_counts_the_papers_routes(cli):
    summary = cli("check --json", CASES / "arlanda/hour.tma").json
    assert summary["routes"] == {"HMR": 1008, "ELTOK": 868, "XILAN": 992, "NILUG": 953}
    assert (summary["routes_exact"], summary["flights"]) == (True, 33)
    assert "9,527" in cli("check --set max_edges=15", CASES / "arlanda/hour.tma").out


def test_check_bounds_routes_that_are_too_many_to_list(cli):
    assert cli("check --json", CASES / "arlanda/hour-3nm.tma").json["routes_exact"] is False
    assert "at most" in cli("check", CASES / "arlanda/hour-3nm.tma").out


def test_check_points_out_an_entry_without_a_route(cli):
    ended = cli("check --set max_edges=8", CASES / "arlanda/hour.tma")
    assert ended.code == 0
    assert ended.err.count("has no route") == 1
    assert 'entry "HMR" has no route' in ended.err
    assert "its shortest has 11 edges" in ended.err


def test_check_lists_periods(cli):
    periods = cli("check --json", ROOT / "specs/arlanda-rolling.tma").json["periods"]
    assert [(period["start"], period["flights"]) for period in periods] == [(18_000, 16), (19_800, 17)]


def test_check_says_how_far_entries_snap_and_draws_the_airspace(cli):
    text = (
        Path("tiny.tma")
        .read_text()
        .replace("grid 3 x 3", "")
        .replace("(1, 0) heading 180", "0N 0E heading 360")
    )
    Path("tiny.tma").write_text(text.replace("(0, 2)", "0.35S 0.16W").replace("(2, 2)", "0.35S 0.16E"))
    assert cli("check --json").json["entries"]["W"]["snap_nm"] == pytest.approx(0.98, abs=0.02)
    assert "1.0 NM" in cli("check -o airspace.svg").out
    assert "<svg" in Path("airspace.svg").read_text()


def spoil(path):
    plan = json.loads(path.read_text())
    first, second = (f for f in plan["periods"][0]["flights"] if f["id"] in "AB")
    second["times"] = first["times"]
    path.write_text(json.dumps(plan))


def test_verify_lists_violations(cli):
    cli("solve -o plan.json")
    assert cli("verify plan.json --json").json == {"status": "feasible", "violations": []}
    spoil(Path("plan.json"))
    plain, as_json = cli("verify plan.json"), cli("verify tiny.tma plan.json --json")
    assert (plain.code, as_json.code, as_json.json["status"]) == (1, 1, "infeasible")
    assert "separation" in {violation["rule"] for violation in as_json.json["violations"]}
    assert all(violation["message"] in plain.out for violation in as_json.json["violations"])


@pytest.mark.parametrize("command", ["verify", "report -o plan.csv"])
def test_a_plan_made_with_other_options_is_turned_down_with_those_options(cli, command):
    cli("solve --set time_step=30s -o plan.json")
    Path("tiny.tma").write_text(Path("tiny.tma").read_text().replace("window = 1 min", "window = 0 min"))
    ended = cli(f"{command} plan.json")
    assert ended.code == 1
    assert cli(f"{command} plan.json {ended.err.strip().partition('add ')[2]}").code == 0


def test_a_plan_made_on_another_grid_is_turned_down_with_its_spacing(cli):
    Path("tiny.tma").write_text(SCENARIOS + "options { window = 5 min }")
    assert cli("solve --set spacing=4 -o plan.json").code == 0
    ended = cli("verify plan.json")
    flags = ended.err.strip().partition("add ")[2]
    assert (ended.code, flags) == (1, "--set spacing=4 --set 'time_step=30 s'")
    assert cli(f"verify plan.json {flags}").code == 0


def test_report_verifies_first(cli):
    cli("solve -o plan.json")
    assert cli("report plan.json -o good.csv --json").json == {"status": "ok", "files": ["good.csv"]}
    assert len(Path("good.csv").read_text().splitlines()) == 4
    spoil(Path("plan.json"))
    assert cli("report plan.json -o bad.csv").code == 1
    assert not Path("bad.csv").exists()


def test_new_writes_a_project_that_solves_and_is_formatted(cli):
    ended = cli("new 'my airport/first'")
    assert cli(ended.out.splitlines()[-1].partition("tmadsl")[2]).code == 0
    assert cli("fmt --check 'my airport/first'").code == 0


def test_new_never_overwrites(cli):
    Path("flights.csv").write_text("mine")
    assert cli("new .").code == cli("new tiny.tma").code == 2
    assert Path("flights.csv").read_text() == "mine"
    assert not Path("airport.tma").exists()


def test_fmt_changes_files_only_without_check(cli):
    spec = Path("tiny.tma")
    clean = spec.read_text()
    spec.write_text(untidy := clean.replace("  grid 3", "grid    3"))
    ended = cli("fmt --check --json")
    assert (ended.code, ended.json["files"], spec.read_text()) == (1, ["tiny.tma"], untidy)
    Path("wrong.tma").write_text("airspace {{")
    assert (cli("fmt").code, spec.read_text()) == (2, untidy)
    assert (cli("fmt tiny.tma").code, spec.read_text()) == (0, clean)


@pytest.mark.parametrize(
    ("comment", "code"), [("# Šťastný\n".encode("cp1250"), 2), ("# Poznań\n".encode("cp1250"), 0)]
)
def test_fmt_spoils_no_text_whose_encoding_it_had_to_guess(cli, comment, code):
    spec = Path("tiny.tma")
    clean = comment + spec.read_bytes()
    spec.write_bytes(untidy := clean.replace(b"  grid 3", b"grid    3"))
    assert (cli("fmt").code, spec.read_bytes()) == (code, untidy if code else clean)


def test_solvers_says_how_to_install_a_missing_one(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    listed = {solver["name"]: solver for solver in cli("solvers --json").json["solvers"]}
    assert (listed["highs"]["installed"], listed["glpk"]["installed"]) == (True, False)
    assert listed["glpk"]["install"] in cli("solvers").out


def test_report_shows_the_periods_before_an_infeasible_one(cli):
    Path("two.tma").write_text(TWO_PERIODS)
    cli("solve two.tma -o some.json")
    cli("solve two.tma --set window=0 -o none.json")
    assert (cli("verify two.tma some.json").code, cli("report two.tma some.json -o some.csv").code) == (1, 0)
    assert cli("report two.tma none.json --set window=0 -o none.csv").code == 1
