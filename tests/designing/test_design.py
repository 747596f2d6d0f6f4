"""What a design keeps, what it drops, and that its routes can be flown."""

import json
import math
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest
from pyproj import Geod

import tmadsl
from tmadsl.cli.program import run
from tmadsl.designing import procedure
from tmadsl.ir import Budget

ROOT = Path(__file__).parents[2]
EARTH = Geod(ellps="WGS84")
PLACES = """
  runway 27 at 50N 10E heading 271.5
  entry NW at 50.31N 9.52E {north}
  entry SE at 49.74N 10.61E
"""
LEGS = """
  fix FAF from 27 bearing 91.5 distance 7 NM
  fix BASE from FAF bearing 0 distance 9 NM
  fix FAR from FAF bearing 91.5 distance 6 NM
  legs NW, BASE, FAF, 27
  legs SE, FAR, FAF
"""
FLEET = """fleet {
  id entry time type
  A NW 08:00 A320
  B SE 08:03 B744
  C NW 08:31 A320
}"""


def text(airspace="spacing 3 NM", more="", north="", fleet=FLEET):
    return (
        'include "std:icao"\ninclude "std:jet-speeds"\ninclude "std:procedure"\n'
        f"airspace {{{PLACES.format(north=north)}{airspace}\n}}\n"
        f"{fleet}\noptions {{\nwindow = 3 min\n}}\n{more}\n"
    )


def written(folder, content, name="today.tma"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(content)
    return folder / name


def flown(spec):
    """Each route's legs in NM and turns in degrees, measured on the Earth."""
    plan, airspace = tmadsl.solve(spec), spec.airspace
    assert plan.status == "optimal"
    at = {
        p.node: p.position or airspace.frame.origin
        for p in (*airspace.runways, *airspace.entries, *airspace.fixes)
    }
    found = {}
    for entry, route in plan.periods[0].routes.items():
        legs = [EARTH.inv(*at[a][::-1], *at[b][::-1]) for a, b in pairwise(route)]
        turns = [abs((after[0] - before[1]) % 360 - 180) for before, after in pairwise(legs)]
        nm = [metres / 1852 for *_, metres in legs]
        leads = [2.5 * math.tan(math.radians(turn) / 2) for turn in (0, *turns, 0)]
        assert max(turns) <= 90
        assert all(leg >= a + b for leg, (a, b) in zip(nm, pairwise(leads), strict=True))
        assert (legs[-1][1] + 180) % 360 == pytest.approx(airspace.runway_at(route[-1]).heading, abs=0.05)
        found[entry] = nm, turns
    return found


def test_a_grid_becomes_a_formatted_network_with_true_places_and_the_same_traffic(tmp_path, capsys):
    fleet = '\n# Made up.\nfleet from "flights.csv" {\nwhere type = A320, B744\n}'
    written(
        tmp_path, "id,entry,time,type\nA,NW,08:00,A320\nB,SE,08:03,B744\nC,SE,08:04,C172\n", "in/flights.csv"
    )
    written(tmp_path, fleet + "\noptions {\ndeviation_weight = 1\nentry_error = 5 s\n}", "in/traffic.tma")
    source = written(tmp_path, text(fleet='include "in/traffic.tma"'))
    output = written(tmp_path, "", "out/new.tma")
    assert run(["design", str(source), "-o", str(output), "--set", "entry_error=10", "--json"]) == 0
    said = json.loads(capsys.readouterr().out)
    before, after = tmadsl.load(source, entry_error="10 s"), tmadsl.load(output)
    assert (after.flights, after.separation, len(after.flights)) == (before.flights, before.separation, 2)
    assert vars(after.options) == vars(before.options) | {"min_turn_angle": 90}
    assert [e.position for e in after.airspace.entries] == [(50.31, 9.52), (49.74, 10.61)]
    assert '# Made up.\nfleet from "../in/flights.csv"' in output.read_text()
    assert [nm[-1] for nm, _ in flown(after).values()] == pytest.approx([8, 8], abs=0.02)
    assert said["flown_nm"] < said["grid"]["flown_nm"]
    assert run(["fmt", "--check", str(output)]) == 0


def test_a_network_keeps_all_that_versus_compares_and_names_what_it_drops(caplog):
    more = """include "std:departures"
departures {
  id time wake
  D 08:09 M
}
options {
  routes = per flight
  hold = 3 min to 6 min
  profile = jet or jet_slow
  minimize = fuel
  descent = 3 deg
  final_approach = none
  min_distance = none
}
rules {
  route NW via BASE
  flight A to 27
  area Town costs 2 times
  entry NW spaced 2 min
}"""
    extra = "entry NEAR from NW bearing 70 distance 2 NM\nlegs NEAR, BASE\narea Town at BASE"
    today = tmadsl.loads(text(LEGS + extra, more, "altitude 9000 ft", FLEET.replace("C NW", "C NEAR")))
    new = tmadsl.design(today)
    assert (new.flights, new.departures) == (today.flights, today.departures)
    assert [str(rule) for rule in new.options.rules] == ["entry NW spaced 2 min"]
    assert caplog.text.count("is dropped") == 4
    assert min(nm[-1] for nm, _ in flown(new).values()) == pytest.approx(7, abs=0.02)
    assert all(each.startswith("Only A has the rule") for each in tmadsl.versus(today, new).unequal)


CASES = {
    "obstacle": {"airspace": "spacing 3 NM\nobstacle Hill circle 50.2N 9.9E radius 4 NM"},
    "nodes": {
        "airspace": "spacing 3 NM\nobstacle Hill at (9, 8), (10, 8), (3, 3)\narea Town at (4, 4), (4, 5)"
    },
    "band": {
        "airspace": "spacing 3 NM\nobstacle City circle 50.2N 9.9E radius 4 NM below 9000 ft",
        "more": "options {\ndescent = 3 deg\n}",
    },
    "high entry": {"north": "altitude FL160", "more": "options {\ndescent = 3 deg\n}"},
    "heading": {"north": "heading 350"},
    "gentle turns": {"more": "options {\nmin_turn_angle = 135\n}"},
    "via": {"airspace": "spacing 3 NM\nfix LAKE at 50.3N 10.1E", "more": "rules {\nroute NW via LAKE\n}"},
    "via the final": {
        "airspace": "spacing 3 NM\nfix OM at 49.9978N 10.129E",
        "more": "rules {\nroute NW via OM\n}",
    },
    "lengths": {"more": "rules {\nroute SE at least 40 NM\nroute NW at most 60 NM\n}"},
    "areas": {
        "airspace": "spacing 3 NM\narea Town circle 50.2N 9.9E radius 4 NM\n"
        "area Low circle 50N 10.2E radius 4 NM",
        "more": "rules {\nroute NW avoids Town\narea Low has no merges\narea Low costs 2 times\n}",
    },
    "parallel": {
        "airspace": "spacing 3 NM\nrunway 27R at 50.004N 10E heading 271.5",
        "more": "rules {\nroute NW to 27R\nroute SE to 27\n}",
    },
    "periods": {
        "more": "period 08:00 to 08:30\n"
        "period 08:30 to 09:00 {\nfinal_approach = 11 NM\nrules {\nroute SE at least 35 NM\n}\n}"
    },
    "scenarios": {"more": "scenario calm\nscenario west {\nwind = 270/30\nweight = 2\n}"},
    "auto": {"more": "period 08:00 to 09:00 {\nwindow = auto\n}"},
    "no flights": {"fleet": "fleet {\nid entry time type\n}"},
    "entry on the final": {"airspace": LEGS + "entry IN from 27 bearing 91.5 distance 10 NM\nlegs IN, FAF"},
    "entry beside the final": {"airspace": LEGS + "entry IN from 27 bearing 60 distance 5 NM\nlegs IN, BASE"},
}


@pytest.mark.parametrize("case", CASES)
def test_the_result_has_the_rules_of_its_spec_and_a_flyable_plan(case):
    spec = tmadsl.loads(text(**CASES[case]))
    new = tmadsl.design(spec)
    assert [(p.flights, p.options.rules, p.options.window, p.weight) for p in new.periods] == [
        (p.flights, p.options.rules, p.options.window, p.weight) for p in spec.periods
    ]
    assert {each.name for each in new.airspace.obstacles} >= {each.name for each in spec.airspace.obstacles}
    turns = [turn for _, turns in flown(new).values() for turn in turns]
    assert max(turns) <= (45 if case == "gentle turns" else 90)


@pytest.mark.long
def test_more_entries_than_a_tree_may_have_each_keep_their_place():
    ring = [(bearing + turn, 40) for bearing in (10, 170, 230) for turn in (0, 4, 8, 12)]
    entries = "".join(f"entry E{b} from 27 bearing {b} distance {nm} NM\nlegs E{b}, BASE\n" for b, nm in ring)
    today = tmadsl.loads(text(LEGS + entries, "options {\nroutes = per flight\nfinal_approach = none\n}"))
    new = tmadsl.design(today, time_limit=10)
    assert (len(new.airspace.entries), len(new.airspace.legs)) == (14, 14 + len(new.airspace.fixes))
    for before, after in zip(today.airspace.entries, new.airspace.entries, strict=True):
        assert after.position == pytest.approx(before.position, abs=1e-5)


@pytest.mark.long
def test_no_saving_is_bought_under_the_radar_minimum(tmp_path):
    procedures = ROOT / "specs" / "made-up-procedures.txt"
    new = tmadsl.design(tmadsl.new(tmp_path / "today", airport="ZZZZ", runway="27", procedures=procedures))
    as_written, apart = (
        tmadsl.solve(each).periods[0].objective for each in (new, new.replace(min_distance=3))
    )
    assert as_written == pytest.approx(apart, rel=0.002)


def test_traffic_that_depends_on_the_airspace_or_on_a_frame_is_written_out(caplog):
    by_landing = tmadsl.loads(text(fleet=FLEET.replace("time", "landing")))
    frame = pd.DataFrame(
        {
            "id": ["X 1"],
            "entry": ["SE"],
            "time": ["2024-05-01 23:59:30"],
            "type": ["A320"],
            "late_cost": [2.5],
        }
    )
    for spec in (by_landing, tmadsl.loads(text()).replace(flights=frame)):
        new = tmadsl.design(spec)
        assert (new.date, new.flights) == (spec.date, spec.flights)
    assert caplog.text.count("the traffic is written into the new spec") == 2


@pytest.mark.parametrize(
    ("content", "flags", "code", "words"),
    [
        (text(more="rules {\nroute NW at most 20 NM\n}"), [], 1, "tmadsl explain"),
        (text(), ["--time-limit", "0"], 3, "--time-limit"),
        ((ROOT / "specs" / "tiny.tma").read_text(), [], 2, "in coordinates"),
        (text(more="profile old in min {\nany: 1\n}\noptions {\nprofile = old\n}"), [], 2, "by edge"),
        (
            text(
                LEGS
                + "".join(
                    f"entry E{n} from 27 bearing {n * 25 + 5} distance 45 NM\nlegs E{n}, BASE\n"
                    for n in range(13)
                ),
                "options {\nroutes = per flight\n}",
            ),
            [],
            2,
            "--ring",
        ),
    ],
    ids=["no plan", "no time", "plain grid", "edge profile", "many streams"],
)
def test_without_a_procedure_nothing_is_written(tmp_path, capsys, content, flags, code, words):
    output = tmp_path / "new.tma"
    assert run(["design", str(written(tmp_path, content)), "-o", str(output), *flags]) == code
    assert words in "".join(capsys.readouterr())
    assert not output.exists()


def test_the_spec_itself_is_never_overwritten(tmp_path):
    source = written(tmp_path, text())
    assert run(["design", str(source), "-o", str(source)]) == 2
    with pytest.raises(tmadsl.SpecError):
        tmadsl.design(source, source)
    assert source.read_text() == text()


@pytest.mark.long
def test_the_ten_airports_get_flyable_procedures_shorter_than_their_grids():
    savings = []
    for path in sorted((ROOT / "tests" / "cases" / "airports").glob("*.tma")):
        spec = tmadsl.loads(path.read_text() + 'include "std:procedure"', spacing=3)
        found = procedure.design(spec, Path("<string>"), Budget())
        assert all(sum(turn >= 3 for turn in turns) <= 5 for _, turns in flown(found.procedure.spec).values())
        after, before = (plan.periods[0].flown_distance for plan in (found.procedure.plan, found.grid_plan))
        savings.append(1 - after / before)
    assert (len(savings), sum(savings) / 10 >= 0.02) == (10, True)
