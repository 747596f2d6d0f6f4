"""The Monte Carlo, against closed forms and against plain loops."""

import math
import signal
from dataclasses import replace
from datetime import timedelta
from itertools import combinations, pairwise, product
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest

from tests.support.cli import CASES, ROOT, TWO_PERIODS
from tmadsl import language
from tmadsl.ir import Budget, SpecError
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.simulate import Trial, meetings, simulate
from tmadsl.studies.simulate.meetings import Meetings
from tmadsl.studies.simulate.tally import Tally
from tmadsl.studies.simulate.traffic import days_of

PHI = NormalDist().cdf
RUNS = 40_000


def corridor(*flights, gap=100, options="", more="", columns="id entry time profile"):
    """One route of two edges, and a separation that the step of 10 s need not divide."""
    rows = "\n".join(f"{flight} M" for flight in flights)
    Path("line.tma").write_text(f"""
airspace {{\n grid 1 x 3\n spacing 10 NM\n runway R at (0, 0)\n entry N at (0, 2)\n}}
separation in s {{\n leader M\n M {gap}\n}}
profile steady in s {{\n any: 300 ...\n}}
profile slower in s {{\n any: 302 ...\n}}
fleet {{\n {columns} wake\n{rows}\n}}
options {{\n time_step = 10 s\n {options}\n}}
{more}
""")
    return "line.tma"


def near(probability, runs=RUNS):
    return pytest.approx(probability, abs=4 * math.sqrt(probability * (1 - probability) / runs))


def planned(path, **overrides):
    spec = language.load(Path(path), overrides)
    return spec, MethodChoice().plan(spec, None, Budget())


@pytest.mark.parametrize(("second", "gap", "margin"), [("08:01:40", 100, 0), ("08:02", 93, 27)])
def test_two_flights_match_the_closed_form(cli, second, gap, margin):
    spec = corridor("A N 08:00 steady", f"B N {second} steady", gap=gap)
    found = cli(f"simulate {spec} --entry-sd 30s --runs {RUNS} --json").json
    expected = PHI(-margin / (30 * math.sqrt(2)))
    assert found["loss_probability"] == near(expected) == found["expected_losses"]
    assert found["pairs"] == [
        {"flights": ["A", "B"], "probability": found["expected_losses"], "node": [0, 2]}
    ]
    low, high = found["loss_interval"]
    assert (high - low) / 2 == pytest.approx(1.96 * math.sqrt(expected * (1 - expected) / RUNS), rel=0.02)
    assert (found["runs"], found["speed_sd"], "replan_probability" in found) == (RUNS, 0, False)


def test_pace_errors_grow_with_the_time_flown(cli):
    spec = corridor("A N 08:00 steady", "B N 08:02 steady")
    found = cli(f"simulate {spec} --speed-sd 3% --runs {RUNS} --json").json
    by_middle, by_end = (PHI(-20 / (0.03 * flown * math.sqrt(2))) for flown in (300, 600))
    assert found["loss_probability"] == near(by_end)
    assert found["places"] == [
        {"node": [0, 0], "probability": near(by_end - by_middle)},
        {"node": [0, 1], "probability": near(by_middle)},
    ]


@pytest.mark.parametrize(("leader", "share"), [("steady", 0), ("slower", 1)])
def test_without_errors_only_rounding_loses_separation(cli, leader, share):
    spec = corridor(f"A N 08:00 {leader}", "B N 08:01:40 steady")
    found = cli(f"simulate {spec} --entry-sd 0 --runs 100 --json").json
    assert found["loss_probability"] == share
    assert found["loss_interval"] == pytest.approx([0.963, 1] if share else [0, 0.037], abs=1e-3)


@pytest.mark.parametrize(("overtaking", "expected"), [("false", PHI(-10 / (18 * math.sqrt(2)))), ("true", 0)])
def test_a_change_of_order_counts_only_where_overtaking_is_off(cli, overtaking, expected):
    spec = corridor("A N 08:00 steady", "B N 08:00:10 steady", gap=0.01, options=f"overtaking = {overtaking}")
    found = cli(f"simulate {spec} --speed-sd 3% --runs {RUNS} --json").json
    assert found["loss_probability"] == pytest.approx(expected, abs=0.01)


def losses_by_loops(day, entry_errors, pace_errors):
    times = [
        dict(zip(track.route, track.entered + entry + (1 + pace) * np.array(track.flown), strict=True))
        for track, entry, pace in zip(day.tracks, entry_errors, pace_errors, strict=True)
    ]
    for (a, at_a), (b, at_b) in combinations(zip(day.tracks, times, strict=True), 2):
        gaps = {node: at_b[node] - at_a[node] for node in at_a if node in at_b}
        ahead, behind = day.separation.between(a.wake, b.wake), day.separation.between(b.wake, a.wake)
        if any(-behind < gap < ahead for gap in gaps.values()) or any(
            p * q < 0 for p, q in pairwise(gaps.values())
        ):
            yield frozenset((a.id, b.id))


@pytest.mark.parametrize("trial", [Trial(10, 0.01, 60), Trial(200, 0.1, 60, seed=7)])
def test_a_real_hour_agrees_with_plain_loops_over_all_pairs(trial):
    spec, plan = planned(ROOT / "specs/arlanda-19l.tma")
    (day,) = days_of(spec, plan)
    entry, pace = trial.errors(0, range(trial.runs), len(day.tracks))
    runs = [set(losses_by_loops(day, *errors)) for errors in zip(entry.T, pace.T, strict=True)]
    found = simulate(spec, plan, trial, Budget())
    assert found.loss_probability == pytest.approx(np.mean([bool(run) for run in runs]))
    assert found.expected_losses == pytest.approx(np.mean([len(run) for run in runs]))
    shares = {frozenset(pair["flights"]): pair["probability"] for pair in found.pairs}
    assert shares == pytest.approx(
        {pair: np.mean([pair in run for run in runs]) for pair in set().union(*runs)}
    )
    assert len(shares) > 3 and list(shares.values()) == sorted(shares.values(), reverse=True)


def pairs_lost_at_the_extremes(spec, plan, entry_error, speed_error):
    """On rounded times. Any two flights differ in some bit of their numbers, and so meet every extreme."""
    (day,) = days_of(spec, plan)
    times = {flight.id: flight.times for period in plan.periods for flight in period.flights}
    tracks = [replace(t, flown=tuple(time - t.entered for time in times[t.id])) for t in day.tracks]
    day = replace(day, tracks=tuple(tracks))
    bits = (np.arange(len(tracks))[:, None] >> np.arange(len(tracks).bit_length())) & 1
    corners = list(product((-entry_error, entry_error), (-speed_error, speed_error)))
    errors = np.concatenate([np.array(two)[bits] for two in product(corners, repeat=2)], axis=1)
    tally = Tally(day, Meetings(day, Trial(entry_error, speed_error), Budget()))
    tally.add(tally.meetings.lost(errors[:, :, 0], errors[:, :, 1]))
    return np.count_nonzero(tally.by_pair)


@pytest.mark.parametrize(("entry_error", "percent"), [(15, 0), (0, 2), (10, 1)])
def test_a_plan_made_with_errors_loses_nothing_at_their_extremes(entry_error, percent):
    path, common = CASES / "airports/eidw.tma", {"window": "6 min"}
    robust = planned(path, **common, entry_error=f"{entry_error} s", speed_error=f"{percent}%")
    assert pairs_lost_at_the_extremes(*robust, entry_error, percent / 100) == 0
    assert pairs_lost_at_the_extremes(*robust, 2 * entry_error, 2 * percent / 100) > 0
    assert pairs_lost_at_the_extremes(*planned(path, **common), entry_error, percent / 100) > 0


@pytest.mark.parametrize(("carry_over", "expected"), [("true", PHI(-20 / (30 * math.sqrt(2)))), ("false", 0)])
def test_flights_of_an_earlier_period_or_plan_count_if_they_carry_over(cli, carry_over, expected):
    flags = f"--set carry_over={carry_over} --entry-sd 30 --runs {RUNS} --json"
    spec = corridor("A N 07:59 steady", "B N 08:01 steady", more="periods every 1 h")
    by_period = cli(f"simulate {spec} {flags}").json["periods"]
    assert [period["loss_probability"] for period in by_period] == [0, near(expected)]
    cli("solve -o old.json", corridor("Y N 07:57:20 steady", "A N 07:59 steady"))
    cli("solve --previous old.json -o new.json", corridor("B N 08:01 steady"))
    for files in ("new.json", "--previous old.json"):
        assert cli(f"simulate line.tma {files} {flags}").json["loss_probability"] == near(expected)


def test_scenarios_are_flown_apart_and_weighted(cli):
    flights = "A N 08:00 steady -", "B N 08:01:40 steady tight", "C N 08:02 steady loose"
    scenarios = "scenario tight { weight = 3 }\nscenario loose { weight = 1 }"
    spec = corridor(*flights, more=scenarios, columns="id entry time profile scenario")
    found, loose = cli(f"simulate {spec} --entry-sd 30 --runs {RUNS} --json").json, PHI(-20 / (30 * 2**0.5))
    shares = [period["loss_probability"] for period in found["periods"]]
    assert (shares, found["periods"][0]["scenario"]) == ([near(0.5), near(loose)], "tight")
    assert found["loss_probability"] == pytest.approx(0.75 * shares[0] + 0.25 * shares[1])
    assert [pair["probability"] for pair in found["pairs"]] == pytest.approx(
        [0.75 * shares[0], shares[1] / 4]
    )
    assert "loose" in cli(f"simulate {spec} --runs 25 --replan").out


def test_flights_to_different_runways_do_not_meet(cli):
    text = (
        Path("tiny.tma")
        .read_text()
        .replace("runway RWY at (1, 0)", "runway L at (0, 0)\n runway R at (2, 0)")
    )
    Path("tiny.tma").write_text(text.replace("08:05", "08:02"))
    assert [pair["flights"] for pair in cli("simulate --json").json["pairs"]] == [["A", "C"]]


def test_replanning_matches_its_closed_form(cli):
    """With no window the tree serves unless the two rounded times are under 100 s apart."""
    spec = corridor("A N 08:00 steady", "B N 08:01:40 steady")
    trial = Trial(30, 0, 200)
    a, b = np.floor(trial.errors(0, range(200), 2)[0] / 10 + 0.5) * 10
    found = cli(f"simulate {spec} --entry-sd 30 --runs 200 --replan --json").json
    assert (found["replan_runs"], found["replan_probability"]) == (200, np.mean(abs(100 + b - a) >= 100))
    wide = cli(f"simulate {spec} --entry-sd 30 --runs 50 --replan --set window=1 --json").json
    assert wide["replan_probability"] == 1 > wide["loss_probability"]


def test_a_later_period_is_replanned_behind_the_replanned_earlier_one(cli):
    spec = corridor("A N 07:59 steady", "B N 08:00:40 steady", more="periods every 1 h")
    a, b = np.floor(Trial(30, 0).errors(0, range(50), 2)[0] / 10 + 0.5) * 10
    found = cli(f"simulate {spec} --entry-sd 30 --runs 50 --replan --json").json
    assert [each["replan_probability"] for each in found["periods"]] == [1, np.mean(abs(100 + b - a) >= 100)]


def test_the_seed_decides_the_result(cli):
    cli("solve -o plan.json")
    first, again, other = (
        cli(f"simulate plan.json --json {flag}").json for flag in ("", "--seed 1", "--seed 2")
    )
    assert first == again == cli("simulate tiny.tma --json").json
    assert other["loss_probability"] != first["loss_probability"]


def test_the_text_names_the_pairs_and_places(cli):
    lines = cli("simulate --runs 2000").out.splitlines()
    assert lines[0] == "2,000 runs, seed 1. Standard deviations: 30 s in entry time, 3% in speed."
    assert "95% confidence" in lines[1]
    assert {*lines[6].split()[:5]} == {"A", "B", "MP1", "(1,", "1)"}


def test_reports_keep_names_as_text(cli):
    Path("tiny.tma").write_text(Path("tiny.tma").read_text().replace("  A   W", '  "<b>$x$"   W'))
    assert cli("simulate --runs 100 --report risk.html --report risk.svg").code == 0
    for name in ("risk.html", "risk.svg"):
        assert "&lt;b&gt;$x$" in Path(name).read_text() and "<b>$x$" not in Path(name).read_text()
    assert cli("simulate --entry-sd 0 --runs 1 --report none.svg").code == 0
    assert "No run lost separation" in Path("none.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        ("--runs 0", 2, "from 1 to 1,000,000"),
        ("--runs 1000000 --replan", 2, "from 1 to 100,000"),
        ("--entry-sd -5s", 2, "write it as 30s"),
        ("--entry-sd 3%", 2, "write it as 30s"),
        ("--entry-sd nan", 2, "write it as 30s"),
        ("--speed-sd 3", 2, "write it as 3%"),
        ("--speed-sd 50%", 2, "to 20%"),
        ("--seed -1", 2, "the seed"),
        ("--report out.csv", 2, ".html"),
        ("plan.json tiny.tma", 2, "spec first"),
        ("missing.json", 2, "missing.json"),
        ("--set window=0", 1, "tmadsl explain"),
        ("--time-limit 0", 3, "Stopped"),
    ],
)
def test_what_cannot_be_simulated_says_why(cli, flags, code, message):
    ended = cli(f"simulate {flags}")
    assert (ended.code, message in ended.out + ended.err) == (code, True)


def test_errors_are_read_as_people_write_them():
    for entry, speed in ((" 90 S", "2.5 %"), ("1.5min", 0.025), (timedelta(seconds=90), "2.5%"), (90, 0.025)):
        assert Trial.of(entry, speed) == Trial(90, 0.025)


def test_a_plan_that_is_not_valid_is_refused(cli):
    cli("solve -o plan.json")
    ended = cli("simulate plan.json --set window=0")
    assert (ended.code, "not valid" in ended.out) == (1, True)
    spec, plan = planned("tiny.tma")
    with pytest.raises(SpecError, match="not valid"):
        simulate(language.reloaded(spec, {"window": "0"}), plan, Trial(), Budget())


def test_periods_without_a_plan_are_left_out(cli):
    Path("two.tma").write_text(TWO_PERIODS)
    ended = cli("simulate two.tma --runs 50 --json")
    assert (len(ended.json["periods"]), "is left out" in ended.err) == (1, True)


def test_too_many_meetings_are_refused(cli, monkeypatch):
    monkeypatch.setattr(meetings, "MAX_MEETINGS", 1)
    ended = cli("simulate")
    assert (ended.code, "limited to 1 meetings" in ended.err) == (2, True)


def test_a_stop_gives_the_runs_done_so_far(cli, monkeypatch):
    cli("solve -o plan.json")
    assert cli("simulate plan.json --time-limit 0 --json").json["loss_probability"] is None
    expected, add = cli("simulate plan.json --runs 2000 --json").json, Tally.add
    monkeypatch.setattr(Tally, "add", lambda *given: (add(*given), signal.raise_signal(signal.SIGINT)))
    ended = cli("simulate plan.json --json")
    assert (ended.code, ended.json) == (0, expected)
    assert "only 2,000 of the 10,000 runs" in ended.err
