"""Each form of the language gives the right IR."""

import json
import re
from pathlib import Path

import pytest

from tests.support.spec_texts import EVERY_FORM, GEOGRAPHIC, PARTS, fleet_at, loaded, only_error, spec_text
from tmadsl import ir
from tmadsl.ir.resources import shipped
from tmadsl.language import load

CASES = Path(__file__).parent.parent / "cases"


def test_every_form():
    spec = loaded(EVERY_FORM)
    assert spec.airspace == ir.Airspace(
        7,
        5,
        6.0,
        ir.Runway("19L", (3, 0), 180),
        (ir.Entry("entry", (0, 4)), ir.Entry("Far # {East}", (6, 4))),
        (ir.Obstacle("s", frozenset({(1, 1), (1, 2), (5, 1)})),),
    )
    assert spec.separation == ir.Separation(("M", "L é"), ((120, 180), (60, 120)))
    slow = ir.EdgeProfile("slow", ((240,), (60, 60, 60, 60, 120, 120)), (90, 120))
    jet = ir.DistanceProfile("737", ((6, 146), (30, 525)))
    assert spec.flights == (
        ir.Flight("SAS6", "entry", 18_180, "M", slow, burn=8.8),
        ir.Flight('東京 "1', "Far # {East}", 20_430, "L é", jet, late_cost=2.5),
    )
    options = {"window": ir.Window(-120, 480), "max_edges": 9, "time_step": 30}
    later = ir.Options(**options, wind=ir.Wind(270, 35), max_tree_changes="auto")
    assert spec.periods == (
        ir.Period(18_000, 19_800, ir.Options(**options), spec.flights[:1]),
        ir.Period(19_800, 21_600, later, spec.flights[1:]),
    )


def test_coordinates_reach_the_derived_grid():
    airspace = loaded(GEOGRAPHIC).airspace
    assert airspace.frame.origin == pytest.approx((48 + 59 / 60 + 34 / 3600, 2 + 33 / 60 + 56 / 3600))
    assert airspace.frame.bearing == 85.3
    assert [entry.position for entry in airspace.entries] == [(49.4123, 3.4226), (48.5, 1.75)]
    assert [obstacle.name for obstacle in airspace.obstacles] == ["Paris", "Plant", "Corner"]
    assert all(obstacle.edges or obstacle.nodes for obstacle in airspace.obstacles)
    assert loaded(GEOGRAPHIC.replace("margin 2", "")).airspace.columns == airspace.columns - 2


def test_letter_case_is_ignored_and_names_keep_their_declared_spelling():
    shouted = {name: part.upper() for name, part in PARTS.items()} | {"fleet": fleet_at("08:00").lower()}
    spec = loaded(spec_text("OPTIONS { Profile = p }\noptions { WINDOW = AUTO }", **shouted))
    [flight] = spec.flights
    assert (flight.entry, flight.wake, flight.profile.name, spec.options.window) == ("A", "M", "P", "auto")


@pytest.mark.parametrize(
    "name",
    ["s", "min", "NM", "at", "in", "by", "from", "to", "x", "heading", "19L", "1e3", "A-1.b", "O'Hare"],
)
def test_a_name_may_look_like_anything_else(name):
    text = re.sub(r"\b(RWY|A|p|L|F1)\b", name, spec_text("options { profile = p }"))
    spec = loaded(text)
    [flight] = spec.flights
    assert {
        spec.airspace.runway.name,
        flight.entry,
        flight.id,
        flight.profile.name,
        spec.separation.wakes[1],
    } == {name}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("5 x 4", "5x4"),
        ("5 x 4", "5 × 4"),
        ("6 NM", "6nm"),
        ("6 NM", "6\u00a0NM"),
        ("at (2, 0)", "at(2,0)"),
        ("at (2, 0)", "at (2,\n 0)"),
        ("airspace {", "airspace\n{"),
        ("in min { any: 1 ... 2", "in s { any:60…120"),
        ("in min { any: 1 ... 2", "in s { any : 6e1...120.0"),
        ("M 2 3\n L 1 2", 'l 1 2\n "m" 2 3'),
        ("leader M L", "ahead/behind M L"),
        (" ", "\t"),
    ],
)
def test_spellings_that_mean_the_same(old, new):
    assert old in spec_text()
    assert loaded(spec_text().replace(old, new)) == loaded(spec_text())


def test_blocks_come_in_any_order():
    assert loaded("\n".join(reversed(PARTS.values()))) == loaded(spec_text())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_and_line_ends(encoding, tmp_path):
    text = spec_text().replace(" A ", " Åre ")
    (tmp_path / "spec.tma").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "spec.tma") == loaded(text)


def test_a_keyword_does_not_run_into_a_name():
    assert (
        'unknown keyword "entryB"'
        in only_error(spec_text().replace("entry A", "entryB at (1, 1)\nentry A")).message
    )


def test_a_table_without_its_corner_is_not_misread():
    assert "must be `leader`" in only_error(spec_text().replace("leader M L", "M L")).message


def test_distance_rows_come_in_any_order_and_may_hold_the_runway():
    spec = loaded(spec_text(profile="profile p by distance in min {\n 30 NM: 9\n 0 NM: 0\n 6 NM: 2.5\n}"))
    assert spec.flights[0].profile.points == ((6, 150), (30, 540))


def test_a_fleet_file_is_found_beside_the_spec_and_its_columns_mapped(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "new.csv").write_text("vol,entry,at (local),wake\nF1,A,10:00,M\n")
    fleet = 'fleet from "data\\new.csv" {\n id = vol\n time = "at (local)"\n timezone = +02:00\n}'
    (tmp_path / "spec.tma").write_text(spec_text(fleet=fleet))
    assert load(tmp_path / "spec.tma") == loaded(spec_text())


def test_every_file_that_was_read_is_listed(tmp_path):
    ring = [[3.0, 49.0], [3.1, 49.0], [3.1, 49.1], [3.0, 49.0]]
    (tmp_path / "z.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    (tmp_path / "f.csv").write_text("id,entry,time,wake\nF2,NE,2021-10-07T23:55Z,M\n")
    (tmp_path / "part.tma").write_text('fleet from "f.csv"\ninclude "std:icao"')
    (tmp_path / "spec.tma").write_text(
        GEOGRAPHIC.replace("at (0, 0)", 'from "z.geojson"') + 'include "part.tma"'
    )
    names = sorted(Path(file).name for file in load(tmp_path / "spec.tma").sources)
    assert names == ["f.csv", "icao.tma", "part.tma", "spec.tma", "z.geojson"]


def test_a_faulty_entry_does_not_fault_the_flights_placed_by_position():
    text = (
        GEOGRAPHIC.replace("49.4123N", "49.4123") + "fleet {\n id lat lon time wake\n F2 49.4 3.4 23:55 M\n}"
    )
    assert only_error(text.replace("3.4226E", "x")).location.line == 5


def test_an_empty_fleet_plans_a_tree_and_says_so():
    spec = loaded(spec_text("periods every 30 min", fleet=fleet_at()))
    assert [period.flights for period in spec.periods] == [()]
    assert "no flights" in spec.notes[0].message


def test_the_commented_arlanda_is_the_reference_hour():
    assert load(shipped("specs") / "arlanda.tma") == load(CASES / "arlanda" / "hour.tma")


@pytest.mark.parametrize("name", ["arlanda.tma", "tiny.tma", "starter/airport.tma"])
def test_examples_load_without_notes(name):
    assert load(shipped("specs") / name).notes == ()


@pytest.mark.parametrize("read", ["spec.tma", "outer.tma"])
def test_a_guessed_code_page_is_told_where_it_shapes_a_name(tmp_path, read):
    (tmp_path / "outer.tma").write_text('include "spec.tma"')
    text = spec_text("# é").replace("(2, 0)", "(2, 0) heading 180°")
    (tmp_path / "spec.tma").write_text(text, encoding="cp1252")
    assert load(tmp_path / read).notes == ()
    (tmp_path / "spec.tma").write_text(spec_text().replace("RWY", "Orlé"), encoding="gbk")
    [note] = load(tmp_path / read).notes
    assert (note.message, note.location.line) == ("this file is not Unicode, and was read as cp1252", 4)
