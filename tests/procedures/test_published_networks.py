"""`new --procedures`: the network, and the rules that close its gaps."""

import math
import random
from itertools import pairwise
from pathlib import Path

import pytest

import tmadsl
from benchmarks.procedures import dublin_day
from tests.support.procedure_files import arinc, openscope, position
from tests.support.tracks import runway, traffic, write
from tmadsl.inputs.airports.bearings import moved
from tmadsl.ir.resources import shipped

SAMPLE = shipped("specs") / "made-up-procedures.txt"
pytestmark = pytest.mark.usefixtures("folder")


def new(text, folder="today", **more):
    Path("file").write_text(text)
    return tmadsl.new(folder, **{"airport": "ZZZZ", "runway": "27", "procedures": "file"} | more)


def legs(spec, published):
    airspace = spec.airspace
    return {">".join(map(airspace.label, leg.edge)) for leg in airspace.legs if leg.published == published}


def entries(spec):
    return {entry.name: entry.altitude_ft for entry in spec.airspace.entries}


def test_the_sample_solves_as_written(cli):
    ended = cli("new today --airport ZZZZ --runway 27 --procedures", SAMPLE)
    assert "other runways: FERNS1" in ended.err
    assert "Added 14 unpublished legs: 3 vectors, 3 downwind legs, 8 base turns." in ended.out
    assert "all made up" in ended.out
    spec = tmadsl.load("today/airport.tma")
    assert len(legs(spec, False)) == 14
    assert entries(spec) == {"ALDER": 14000, "BIRCH": 15000, "CEDAR": 12000, "DAISY": 15000, "ELDER": 14000}
    assert {"DAHLA>EASTA", "INTER>GATES", "FINAL>27", "NORDB>DN_9", "DN_9>NORDC"} <= legs(spec, True)
    assert {"DN_9>GATES", "NORDC>INTER", "SUDDB>GATES", "CLOVE>GATES"} <= legs(spec, False)
    assert next(fix.node for fix in spec.airspace.fixes if fix.name == "BRIAR") == pytest.approx(
        (-15, -6), abs=0.01
    )
    assert not [note for note in spec.notes if note.severity == "warning"]
    assert cli("fmt --check today").code == 0
    assert cli("solve today --json").json["status"] == "optimal"
    tmadsl.new("again", airport="ZZZZ", runway=27, procedures=SAMPLE)
    assert all(Path("again", file.name).read_text() == file.read_text() for file in Path("today").iterdir())


def test_a_star_that_stops_at_a_stack_gets_a_downwind_and_a_fan_of_base_turns():
    spec = new(openscope({"ENTRY": (-30, 26), "STACK": (-5, 14)}, {"ONE1": ["ENTRY", "@STACK"]}))
    assert legs(spec, True) == {"ENTRY>STACK"}
    out = (8, 12, 16, 20)
    assert legs(spec, False) == {
        *("STACK>DN_8", "F27_8>27"),
        *(f"DN_{nm}>F27_{nm}" for nm in out),
        *(leg for near, far in pairwise(out) for leg in (f"DN_{near}>DN_{far}", f"F27_{far}>F27_{near}")),
    }
    assert next(fix.node for fix in spec.airspace.fixes if fix.name == "DN_12") == pytest.approx(
        (12, 5), abs=0.02
    )


def test_a_point_merge_gets_a_turn_from_each_fix_of_its_sequencing_leg():
    arc = {f"ARC{n}": (11 + 15 * math.sin(0.4 * n), 15 * math.cos(0.4 * n)) for n in range(1, 6)}
    spec = new(openscope({"ENTRY": (10, 40), "MERGE": (11, 0), **arc}, {"ONE1": ["ENTRY", *arc, "MERGE"]}))
    assert legs(spec, False) == {"ARC1>MERGE", "ARC2>MERGE", "ARC3>MERGE", "ARC4>MERGE", "MERGE>27"}


def test_a_star_that_goes_a_long_way_round_gets_a_direct_and_its_entry_comes_down(caplog):
    fixes = {"ENTRY": (36, 16), "AWAY": (-10, 16), "BACK": (-10, 5), "ENDS": (10, 5)}
    spec = new(openscope(fixes, {"ONE1": [["ENTRY", "A200+"], "AWAY", "BACK", "ENDS", "#100"]}))
    assert "ENTRY>F27_10" in legs(spec, False)
    assert entries(spec) == {"ENTRY": 13200}  # 300 ft and 40.5 NM at 318 ft
    assert "ENTRY from 20000 to 13200 ft" in caplog.text


def test_a_star_on_a_side_without_a_downwind_gets_a_base_leg():
    fixes = {"ENTRY": (-30, 26), "ABEAM": (-5, 14), "OVER": (-5, -5), "ENDS": (10, -5)}
    spec = new(openscope(fixes, {"ONE1": [*fixes, "#100"]}))
    assert {"ABEAM>DN_10", "DN_10>F27_10"} <= legs(spec, False)


def test_a_star_that_passes_the_airport_for_a_point_merge_gets_a_direct():
    arc = {f"ARC{n}": (11 + 15 * math.sin(0.4 * n), 15 * math.cos(0.4 * n)) for n in range(1, 6)}
    fixes = {"ENTRY": (-36, 16), "ABEAM": (0, 14), **arc, "MERGE": (11, 0)}
    assert {"ABEAM>DN_11", "DN_11>MERGE"} <= legs(new(openscope(fixes, {"ONE1": list(fixes)})), False)


def test_a_star_that_ends_facing_away_is_led_round():
    spec = new(openscope({"ENTRY": (40, 12), "ENDS": (-4, 12)}, {"ONE1": ["ENTRY", "ENDS"]}))
    assert {"ENDS>ENDS_TURN", "ENDS_TURN>DN_4"} <= legs(spec, False)


def test_entries_lie_about_on_the_ring_and_none_is_passed(caplog):
    fixes = {
        "FAR": (-90, 0),
        "NEAR": (-20, 0),
        "OUT": (0, 41),
        "IN": (0, 33),
        "FAR2": (0, -70),
        "HOLD": (15, 15),
    }
    stars = {
        "LONG1": ["FAR", "NEAR"],
        "PASS1": ["OUT", "IN", "HOLD"],
        "START1": ["IN", "HOLD"],
        "SHORT1": ["FAR2"],
        "SWAP1": ["NEAR", "HOLD"],
        "BAD1": ["LOST"],
    }
    spec = new(openscope(fixes, stars))
    places = {entry.name: tuple(round(nm, 1) for nm in entry.node) for entry in spec.airspace.entries}
    assert places == {"FAR_40": (-40, 0), "IN": (0, 33), "FAR2_40": (0, -40)}
    assert "SWAP1 from NEAR" in caplog.text
    assert 'BAD1 is left out: the file lacks its fix "LOST"' in caplog.text


def test_fixes_at_one_place_become_one_and_stars_on_one_track_share_their_fixes(caplog):
    fixes = {"ENTRY": (-40, 5), "VOR": (-20, 5), "SAME": (-20, 5), "MID": (-10, 5), "ENDS": (0, 5)}
    spec = new(openscope(fixes, {"A1": ["ENTRY", "VOR", "ENDS"], "B1": ["ENTRY", "SAME", "MID", "ENDS"]}))
    assert legs(spec, True) == {"ENTRY>VOR", "VOR>MID", "MID>ENDS"}
    assert "SAME as VOR" in caplog.text


def test_the_best_straight_approach_is_taken_and_the_others_are_named(caplog):
    fixes = {
        "ENTRY": (30, 25),
        "JOINS": (16, 4),
        "INTER": (11, 0),
        "FINAL": (5, 0),
        "OTHER": (6, 0),
        "ASIDE": (5, 2),
    }
    approaches = [
        ("I27", "A", "JOINS", "JOINS INTER"),
        ("I27", "A", "OTHER", "OTHER OTHER>PI INTER>CF"),
        ("I27", "A", "CURVE", "ASIDE INTER>RF"),
        ("I27", "A", "ASIDE", "ASIDE INTER"),
        ("I27", "I", "", "INTER FINAL RW27 ENTRY"),
        ("VOR-A", "V", "", "INTER ASIDE"),
        ("D27", "D", "", "ASIDE RW27"),
        ("L27", "L", "", "INTER OTHER RW27"),
    ]
    spec = new(arinc(fixes, [("ONE1", "5", "", "ENTRY JOINS")], approaches))
    assert legs(spec, True) == {"ENTRY>JOINS", "JOINS>INTER", "INTER>FINAL", "FINAL>27"}
    assert not legs(spec, False)
    assert "has the approach I27; left out: D27, L27" in caplog.text
    assert (
        "I27 left out: ASIDE (no STAR ends there), CURVE (an arc), OTHER (a course reversal)\n" in caplog.text
    )
    assert "circle or name no runway of the file: VOR-A" in caplog.text


def test_a_runway_without_stars_takes_vectors_beside_one_with_them_and_is_refused_alone(caplog):
    fixes, runways = {"ENTRY": (-30, 26), "ENDS": (-5, 14)}, {"27R": (0, 0), "27L": (0, -1), "09": (-2, 3)}
    text = arinc(fixes, [("ONE1", "5", "RW27R", "ENTRY ENDS")], runways=runways)
    spec = new(text, runway=["27R", "27L"])
    assert {"DN_8>F27R_8", "DN_8>F27L_8", "F27L_8>27L"} <= legs(spec, False)
    assert "no STAR serves runway 27L" in caplog.text
    assert [each.name for each in new(text, "b", runway=()).airspace.runways] == ["27R"]
    with pytest.raises(tmadsl.SpecError, match=r"no usable STAR for runway 09 .*it has STARs for 27R"):
        new(text, "c", runway="09")
    assert not Path("c").exists()


def test_close_parallels_get_a_note(caplog):
    runways = {"27R": (0, 0), "27C": (0, -0.3), "27L": (0, -1)}
    new(arinc({"ENTRY": (30, 26)}, [("ONE1", "5", "", "ENTRY")], runways=runways), runway=list(runways))
    assert "staggered: 27R and 27C (0.3 NM apart)\n" in caplog.text


def test_names_from_the_file_stay_names():
    spec = new(openscope({'A "B" {': (-30, 26), "27": (-5, 14)}, {"ONE1": ['A "B" {', "27"]}))
    assert legs(spec, True) == {'A "B" {>27_2'}
    assert {flight.entry for flight in spec.flights} == {'A "B" {'}


def test_recorded_flights_come_in_at_the_nearest_entry():
    write("day.csv", *(each.frame for each in traffic(6, streams=(35, 212))))
    at = runway("26L").position
    runways = [{"name": ["26L", "08R"], "end": [list(at), list(moved(at, 265, 1.5))]}]
    text = openscope({}, {"A1": {"body": ["WEST"]}, "B1": {"body": ["EAST"]}}, icao="LFPG", runways=runways)
    fixes = f'"fixes": {{"WEST": {list(moved(at, 300, 40))}, "EAST": {list(moved(at, 117, 40))}}}'
    spec = new(text.replace('"fixes": {}', fixes), airport="LFPG", runway=(), tracks="day.csv")
    assert (len(spec.flights), {flight.entry for flight in spec.flights}) == (6, {"WEST", "EAST"})


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(n, marks=pytest.mark.long) for n in range(8, 150))]
)
def test_any_stars_give_a_spec_that_loads(seed):
    draw = random.Random(seed)
    fixes = {
        f"F{n}": (draw.randrange(-45, 46, 5), draw.choice([-30, -15, -5, 0, 0, 5, 15, 30])) for n in range(12)
    }
    stars = {
        f"S{n}": [*draw.sample(list(fixes), draw.randint(1, 5)), *draw.choice([[], ["#100"]])]
        for n in range(5)
    }
    fixes["FAR"], stars["S0"] = (0, 120), ["FAR", *stars["S0"]]
    spec = new(openscope(fixes, stars), ring=draw.choice([20, 40, 60]))
    for fix in (fix for fix in spec.airspace.fixes if fix.name in fixes):
        assert fix.position == pytest.approx(position(*fixes[fix.name]), abs=1e-5)
    assert not [note for note in spec.notes if "on no route" in note.message]


def test_a_project_that_cannot_be_written_whole_is_not_left_in_part(monkeypatch):
    def full_after_one(path, text):
        if any(path.parent.iterdir()):
            raise tmadsl.SpecError.of("no space left")
        path.write_text(text)

    monkeypatch.setattr("tmadsl.files.atomic.write_text", full_after_one)
    with pytest.raises(tmadsl.SpecError, match="no space left"):
        tmadsl.new("today")
    assert not list(Path("today").iterdir())


def test_too_many_fixes_are_refused():
    fixes = {f"F{n}": (n % 40 - 20, n // 40 + 1) for n in range(1001)}
    with pytest.raises(tmadsl.SpecError, match="limit of 1,000 fixes"):
        new(openscope(fixes, {"ONE1": list(fixes)}))


def test_procedures_need_an_airport(cli):
    assert "need --airport" in cli("new today --procedures", SAMPLE).err
    with pytest.raises(tmadsl.SpecError, match="need airport"):
        tmadsl.new("today", procedures=SAMPLE)
    with pytest.raises(tmadsl.SpecError, match="ring must be 20 to 100"):
        tmadsl.new("today", airport="ZZZZ", procedures=SAMPLE, ring=5)


@pytest.mark.parametrize(("name", "optimum"), [("munich", 1302.9103), ("dublin", 2298.1139)])
def test_the_examples(name, optimum):
    plan = tmadsl.solve(tmadsl.load(shipped("specs") / f"{name}.tma"))
    assert (plan.status, plan.periods[0].objective) == ("optimal", pytest.approx(optimum, abs=1e-3))


@pytest.mark.long
def test_m2_agrees_on_munich(cli):
    compiled = cli("compile --model m2 --solver highs --json", shipped("specs") / "munich.tma").json
    assert compiled["periods"][0]["objective"] == pytest.approx(1302.9103, abs=1e-3)


@pytest.mark.long
def test_a_day_at_dublin_is_planned():
    plan = tmadsl.solve(tmadsl.load(dublin_day(Path())))
    assert (plan.status, sum(len(period.flights) for period in plan.periods)) == ("optimal", 600)
