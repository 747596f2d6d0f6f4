import csv
import signal
from pathlib import Path

import pytest
import xarray as xr

from tests.support.cli import CASES, TINY_OBJECTIVE, TWO_PERIODS
from tmadsl.ir import SolverError
from tmadsl.studies.method_choice import MethodChoice


def rows_in(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


@pytest.fixture
def solved(monkeypatch):
    """The window, in minutes, of each run that is really solved. `before[window]` is called ahead of it."""

    class Windows(list):
        def __init__(self):
            self.before = {}

    windows, plan = Windows(), MethodChoice.plan

    def watched(choice, spec, previous, budget, **more):
        windows.append(spec.options.window.latest // 60)
        windows.before.pop(windows[-1], lambda: None)()
        return plan(choice, spec, previous, budget, **more)

    monkeypatch.setattr(MethodChoice, "plan", watched)
    return windows


def test_a_table_of_the_reference_cases(cli):
    ended = cli("sweep --vary window=0..5 -o out.csv", CASES / "arlanda/0500.tma")
    expected = [row for row in rows_in(CASES / "arlanda/expected.csv") if row["spec"] == "0500.tma"]
    found = rows_in("out.csv")
    assert ended.code == 0
    assert [(r["window_min"], r["status"], r["objective"][:7]) for r in found] == [
        (r["window_min"], r["status"], r["objective"][:7]) for r in expected
    ]
    assert ended.out.splitlines()[7].split()[:5] == ["16", "5", "-", "optimal", "837.4009"]
    assert ended.out.splitlines()[-1].endswith("0500.tma --set window=3")


def test_the_csv_format(cli):
    cli("sweep --vary 'window=-1 min to 2 min' --vary overtaking=true -o out.csv")
    (row,) = rows_in("out.csv")
    assert float(row.pop("time_s")) >= 0
    assert list(row.items()) == [
        *{
            "window": "'-1 min to 2 min",
            "overtaking": "true",
            "period": "1",
            "start_s": "",
            "flights": "3",
        }.items(),
        *{"window_min": "2", "window_early_min": "1", "change_limit": "", "tree_changes": ""}.items(),
        *{"status": "optimal", "objective": "69.012193", "bound": "69.012193"}.items(),
        *{"mean_deviation_min": "0.666667", "deviation_cost": "2", "error": ""}.items(),
        *{"flown_distance": "72.426407", "tree_length": "38.284271", "extra_nm": "5.344368"}.items(),
        *{"extra_fuel_kg": "47.030434", "extra_co2_kg": "148.616173"}.items(),
    ]


def test_options_are_crossed_into_a_labelled_dataset_and_a_chart(cli):
    cli("sweep --vary window=0,60s,1,auto --vary TREE_WEIGHT=0.1,1 -o out.nc -o out.svg")
    dataset = xr.load_dataset("out.nc")
    assert dict(dataset.sizes) == {"window": 3, "tree_weight": 2, "period": 1}
    assert (dataset.attrs["format"], dataset.attrs["method"], dataset["objective"].units) == (
        1,
        "search",
        "NM",
    )
    cells = dataset.sel(tree_weight=0.1, period=1)
    assert cells["status"].values.tolist() == ["infeasible", "optimal", "optimal"]
    assert cells["window_min"].sel(window="auto") == 1
    assert cells["objective"].sel(window="1").item() == TINY_OBJECTIVE
    assert dataset["objective"].sel(window="1", tree_weight=1).item() == pytest.approx(38.2843, abs=1e-4)
    assert "<svg" in Path("out.svg").read_text()


def test_wind_is_an_option_like_any_other(cli):
    cli("new starter")
    rows = cli("sweep starter --vary wind=none,90..270:180/20 --json").json["rows"]
    assert [row["wind"] for row in rows] == ["none", "090/20", "270/20"]


def test_each_period_has_a_row(cli):
    Path("two.tma").write_text(TWO_PERIODS)
    rows = cli("sweep two.tma --vary window=0,1 --json").json["rows"]
    assert [(row["window"], row["start_s"], row["flights"], row["status"]) for row in rows] == [
        (0, 28_800, 3, "infeasible"),
        (0, 32_400, 2, "not run"),
        (1, 28_800, 3, "optimal"),
        (1, 32_400, 2, "optimal"),
    ]


def test_a_model_can_be_the_method(cli):
    result = cli("sweep --vary window=0,1 --method m2 --no-presolve --json").json
    assert (result["method"], result["solver"]) == ("m2", "highs")
    assert [row["objective"] for row in result["rows"]] == [None, TINY_OBJECTIVE]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "--vary"),
        ("--vary windw=1,2", "windw"),
        ("--vary tree_weight=0..2", "--vary tree_weight=2"),
        ("--vary window=0..999999999", "10,000 runs"),
        ("--vary window=1,2 --set Window=3", "both"),
        ("--vary window=1,2 --solver highs", "--method"),
        ("--vary window=1,2 --no-presolve", "--method"),
        ("--vary window=1,2 --method m2 --solver nothing", "unknown solver"),
        ("--vary window=1,2 --jobs 2 --scheduler tcp://127.0.0.1:1", "only one"),
        (f"--vary window=1,2 --previous '{CASES}/arlanda/published-0500.json'", "previous plan"),
        ("--vary window=1,2 -o out.xlsx", ".csv"),
        ("--vary window=1,2 -o nowhere/out.csv", "does not exist"),
    ],
)
def test_mistakes_are_found_before_any_run(cli, solved, flags, message):
    ended = cli(f"sweep {flags}")
    assert (ended.code, solved) == (2, [])
    assert message in ended.err


@pytest.mark.parametrize("output", ["", "-o out.csv"])
@pytest.mark.parametrize(("presses", "code"), [(1, 3), (2, 130)])
def test_finished_runs_survive_ctrl_c(cli, solved, output, presses, code):
    solved.before[2] = lambda: [signal.raise_signal(signal.SIGINT) for _ in range(presses)]
    assert cli(f"sweep --vary window=0..3 {output}").code == code
    assert not output or rows_in("out.csv")[0]["status"] == "infeasible"
    ended = cli(f"sweep --vary window=0..3 {output} --json")
    assert (ended.code, solved) == (0, [0, 1, 2, 2, 3])
    assert [row["status"] for row in ended.json["rows"]] == ["infeasible"] + 3 * ["optimal"]


def test_a_finished_sweep_without_an_output_leaves_nothing_behind(cli, folder):
    cli("sweep --vary window=0,1")
    assert list(folder.iterdir()) == [folder / "tiny.tma"]
    assert list(folder.parent.glob("cache/tmadsl/sweep*")) == []


def test_a_wider_sweep_builds_on_a_narrower_one(cli, solved):
    cli("sweep --vary window=1,2 -o out.csv")
    narrow = rows_in("out.csv")
    with Path("out.csv.runs").open("a") as journal:
        journal.write('\n[]\n{"format": 1, "key": "cut sho')
    cli("sweep --vary window=0..2 -o out.csv")
    assert (solved, rows_in("out.csv")[1:]) == ([1, 2, 0], narrow)
    cli("sweep --vary window=0..2 -o out.csv")
    cli("sweep --vary window=0,1 -o out.csv --fresh")
    assert solved[3:] == [0, 1]


@pytest.mark.parametrize(
    ("file", "old", "new", "flags"),
    [
        ("main.tma", "10:00", "11:00", ""),
        ("tiny.tma", "M       2", "M       1", ""),
        ("more.csv", "09:00", "09:01", ""),
        ("old.json", "25500", "25560", ""),
        ("main.tma", "", "", "--set tree_weight=0.5"),
        ("main.tma", "", "", "--method m2"),
    ],
)
def test_nothing_is_reused_after_a_change(cli, solved, file, old, new, flags):
    Path("early.tma").write_text(Path("tiny.tma").read_text().replace("08:", "07:").replace("C   W", "Z   W"))
    cli("solve early.tma -o old.json")
    Path("main.tma").write_text('include "tiny.tma"\nfleet from "more.csv"\nperiod 08:00 to 10:00\n')
    Path("more.csv").write_text("id,entry,time,wake\nY,W,09:00,M\n")
    line = "sweep main.tma --vary window=0 --previous old.json -o out.csv"
    assert cli(line).code == cli(line).code == 0
    assert solved == [1, 0]
    assert old in Path(file).read_text()
    Path(file).write_text(Path(file).read_text().replace(old, new))
    assert (cli(f"{line} {flags}").code, solved) == (0, [1, 0, 0])


def test_undecided_runs_are_done_again(cli, solved):
    ended = cli("sweep --vary window=1,2 --run-limit 0 -o out.csv --json")
    assert (ended.code, [row["status"] for row in ended.json["rows"]]) == (3, ["unknown"] * 2)
    assert (cli("sweep --vary window=1,2 -o out.csv").code, solved) == (0, [1, 2, 1, 2])


@pytest.mark.parametrize("limit", ["--time-limit 0", "--run-limit 0", ""])
def test_a_sweep_without_any_answer_spares_its_outputs(cli, solved, limit):
    outputs = [Path(f"out.{suffix}") for suffix in ("csv", "nc", "svg")]
    for path in outputs:
        path.write_text("earlier results")
    solved.before[1] = lambda: signal.raise_signal(signal.SIGINT)
    assert cli(f"sweep --vary window=1,2 {limit} -o out.csv -o out.nc -o out.svg").code == 3
    assert [path.read_text() for path in outputs] == 3 * ["earlier results"]


def test_a_failed_run_does_not_stop_the_others(cli, solved):
    def crash():
        raise SolverError.of("it crashed")

    solved.before[1] = crash
    ended = cli("sweep --vary window=1,2 -o out.csv --json")
    assert (ended.code, ended.json["errors"][0]["message"]) == (4, "window=1: it crashed")
    assert [(row["status"], row["error"]) for row in rows_in("out.csv")] == [
        ("error", "it crashed"),
        ("optimal", ""),
    ]
    assert (cli("sweep --vary window=1,2 -o out.csv").code, solved) == (0, [1, 2, 1])
