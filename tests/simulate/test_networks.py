"""The Monte Carlo with networks, each flight's choices and departures, against closed forms."""

import json
import math
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest

from tests.support.random_features import FEATURES, mixed_spec
from tmadsl.ir import Budget
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.simulate import Trial, simulate

PHI, RUNS = NormalDist().cdf, 40_000
LINE = "entry A at (0, 10); legs A, R"
CROSSING = """entry A at (-5, 20); entry B at (5, 20); fix P at (5, 10); fix Q at (-5, 10)
    legs A, P, R; legs B, Q, R"""
OPPOSED = """entry A at (-5, 20); entry B at (5, 20); fix P at (-5, 10); fix Q at (5, 10)
    legs A, P, Q, R; legs B, Q, P, R"""
PER_FLIGHT = "routes = per flight"


def network(airspace, flights, departures="", options="", rules=""):
    """A leg takes 240 s, or 300 s if flown slowly. Each table of separations has a gap of its own."""
    gaps = {
        "": 10,
        "departure after arrival": 40,
        "arrival after departure": 70,
        "departure after departure": 90,
    }
    blocks = {
        "airspace": f"runway R at (0, 0); {airspace}",
        **{f"separation {table} in s": f"leader M; M {gap}" for table, gap in gaps.items()},
        "profile usual in s": "any: 240",
        "profile slow in s": "any: 300",
        "fleet": f"id entry time wake; {flights}",
        **({"departures": f"id time wake; {departures}"} if departures else {}),
        "options": f"time_step = 10 s; profile = usual; departure_window = 0 min; {options}",
        "rules": rules,
    }
    text = "".join(f"{head} {{;{body};}};" for head, body in blocks.items())
    Path("net.tma").write_text(text.replace(";", "\n"))
    return "net.tma"


def near(probability):
    return pytest.approx(probability, abs=4 * math.sqrt(probability * (1 - probability) / RUNS))


@pytest.mark.parametrize(("take_off", "departs"), [("08:05:00", [False, True]), ("08:02:30", [True, False])])
def test_a_departure_has_its_own_gaps_and_no_error(cli, take_off, departs):
    """Either way it is 20 s further from the landing, at 08:04, than it must be."""
    spec = network(LINE, "F A 08:00 M", f"F {take_off} M")
    found = cli(f"simulate {spec} --entry-sd 15 --speed-sd 5% --runs {RUNS} --json").json
    expected = near(PHI(-20 / math.hypot(15, 0.05 * 240)))
    assert found["pairs"] == [
        {"flights": ["F", "F"], "departs": departs, "probability": expected, "node": "R"}
    ]
    assert found["places"] == [{"node": "R", "probability": expected}]


def test_departures_never_lose_separation_from_each_other(cli):
    spec = network(LINE, "F A 07:00 M", "D 08:00 M; E 08:01:30 M")
    assert cli(f"simulate {spec} --runs 100 --json").json["loss_probability"] == 0


def test_a_previous_plans_departures_count(cli):
    cli("solve -o old.json", network(LINE, "E A 07:00 M", "D 08:02:30 M"))
    cli("solve --previous old.json -o new.json", network(LINE, "F A 08:00 M"))
    for files in ("new.json", "--previous old.json"):
        found = cli(f"simulate net.tma {files} --entry-sd 15 --runs {RUNS} --json").json
        assert found["loss_probability"] == near(PHI(-20 / 15))


@pytest.mark.parametrize(
    ("airspace", "options", "rules", "flown"),
    [
        (CROSSING, PER_FLIGHT, "", (240, 0)),
        (OPPOSED, f"{PER_FLIGHT}; crossings = true", "route A via Q; route B via P", (480, 240)),
    ],
)
def test_being_on_crossing_or_opposed_legs_at_once_is_a_loss(cli, airspace, options, rules, flown):
    """G starts its leg 30 s after F has left its own. `flown` is each one's time since its entry by then."""
    spec = network(airspace, "F A 08:00 M; G B 08:04:30 M", options=options, rules=rules)
    found = cli(f"simulate {spec} --entry-sd 10 --speed-sd 4% --runs {RUNS} --json").json
    limit = 30 - 10 * (airspace is OPPOSED)  # there they also share the node at which the leg ends
    assert found["loss_probability"] == near(PHI(-limit / math.hypot(10, 10, 0.04 * math.hypot(*flown))))


def test_legs_on_different_levels_may_cross(cli):
    spec = network(CROSSING, "F A 08:00 M; G B 08:03 M", options=f"{PER_FLIGHT}; crossings = true")
    assert cli(f"simulate {spec} --entry-sd 10 --runs 100 --json").json["loss_probability"] == 0


def test_a_flight_flies_the_profile_that_was_chosen_for_it(cli):
    closed = "runway R closed 08:03 to 08:04:30"
    spec = network(LINE, "F A 08:00 M", "D 08:06 M", PER_FLIGHT, closed)
    found = cli(f"simulate {spec} --set 'profile=usual or slow' --speed-sd 5% --runs {RUNS} --json").json
    assert found["loss_probability"] == near(PHI(-20 / (0.05 * 300)))


def test_a_flight_that_holds_is_flown_from_when_it_leaves_the_hold(cli):
    spec = network(LINE, "F A 08:00 M; G A 08:00 M", options=f"{PER_FLIGHT}; hold = 40 s to 40 s")
    found = cli(f"simulate {spec} --entry-sd 15 --runs {RUNS} --json").json
    assert found["loss_probability"] == near(PHI(-30 / (15 * 2**0.5)) - PHI(-50 / (15 * 2**0.5)))


@pytest.mark.parametrize("routes", ["per entry", "per flight"])
def test_replanning_keeps_clear_of_departures_and_may_hold(cli, routes):
    spec = network(LINE, "F A 08:00 M", "D 08:04:40 M", f"routes = {routes}")
    late = np.floor(Trial(30, 0).errors(0, range(25), 1)[0] / 10 + 0.5) * 10
    line = f"simulate {spec} --entry-sd 30 --runs 25 --replan --json"
    assert cli(line).json["replan_probability"] == np.mean((late <= 0) | (late >= 110)) < 1
    assert cli(f"{line} --set 'hold=1 to 3' --set 'window=0 to auto'").json["replan_probability"] == 1


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 100), marks=pytest.mark.long)])
def test_without_errors_any_plan_can_be_replanned(seeds):
    shares = []
    for seed in seeds:
        spec, previous, _ = mixed_spec(seed, maybe=tuple(FEATURES))
        plan = MethodChoice().plan(spec, previous, Budget())
        if plan.status == "optimal":
            shares.append(
                simulate(spec, plan, Trial(0, 0, 1, replan=True), Budget(), previous).replan_probability
            )
    assert set(shares) == {1} and len(shares) > len(seeds) / 2


def test_reports_name_nodes_and_departures(cli):
    spec = network(LINE, "F A 08:00 M", "D 08:05 M", PER_FLIGHT)
    ended = cli(f"simulate {spec} --runs 200 --report risk.html")
    assert ended.out.splitlines()[6].split()[:4] == ["F", "departure", "D", "R"]
    assert ">departure D</td>" in Path("risk.html").read_text()


def test_a_plan_that_only_names_its_nodes_is_placed_by_the_spec(cli):
    plan = cli("solve --json", network(LINE, "F A 08:00 M")).json
    del plan["airspace"]
    Path("plan.json").write_text(json.dumps(plan))
    for command in ("verify", "simulate --runs 25", "report -o plan.csv"):
        assert cli(f"{command} net.tma plan.json").code == 0
    assert cli("solve --previous plan.json", network(LINE, "G A 09:00 M")).code == 0
