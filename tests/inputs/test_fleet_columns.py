import subprocess
import sys

import pytest

from tests.support.fleets import (
    ARLANDA,
    GRID,
    RULES,
    TWO_RUNWAYS,
    errors,
    load_file,
    load_spec,
    noted,
    only_error,
)
from tmadsl.inputs.fleet.aircraft import RECAT_CATEGORIES, icao_categories, recat_category

RECAT = 'include "std:recat-eu"\ninclude "std:jet"'
TWO_CLASSES = 'include "std:jet"\nseparation in min {\n leader Medium L\n Medium 2 3\n L 2 2\n}'


def inline(*rows):
    return "fleet {\n" + "\n".join(rows) + "\n}\n"


def with_types(*types):
    return "id,entry,time,type\n" + "".join(f"F{n},HMR,05:0{n},{code}\n" for n, code in enumerate(types))


def wakes(spec):
    return " ".join(flight.wake for flight in spec.flights)


def test_every_column_of_an_inline_fleet(tmp_path):
    header = "late_cost early_cost latest earliest profile type wake time entry id"
    fleet = inline(header, '2.5 0 05:10 05:01 JET b738 h 05:03 hmr "SAS 6"', "- - - - - A320 - 05:04 HMR B")
    first, second = load_spec(tmp_path, fleet).flights
    assert (first.id, first.entry, first.wake, first.type, first.profile.name) == (
        "SAS 6",
        "HMR",
        "H",
        "B738",
        "jet",
    )
    assert (first.earliest, first.time, first.latest, first.early_cost, first.late_cost) == (
        18060,
        18180,
        18600,
        0,
        2.5,
    )
    assert (second.wake, second.earliest, second.latest, second.early_cost) == ("M", None, None, 1)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["id entry time wake profil", "A HMR 05:00 M jet"], 'unknown column "profil"'),
        (["id entry time wake wake", "A HMR 05:00 M M"], "given twice"),
        (["A HMR 05:00 M"], "must name its columns"),
        (["id entry time", "A HMR 05:00"], "no `wake` or `type` column"),
        (["id entry time wake", "A HMR 05:00"], "3 cells, and the header has 4"),
        (["id entry time wake profile", "A HMR 05:00 M prop"], 'unknown profile "prop"'),
        (["id entry time wake", "A HMR 05:00 M", "a HMR 05:00:00 M"], "listed twice at 05:00"),
        (["id lat lon time wake", "A 60 18 05:00 M"], "only in an airspace with coordinates"),
    ],
)
def test_faults_of_an_inline_fleet(tmp_path, rows, cause):
    assert cause in only_error(load_spec, tmp_path, inline(*rows)).message


def test_all_faults_are_reported_in_one_run(tmp_path):
    found = errors(load_spec, tmp_path, inline("id entry time wake", "A HMQ 05:00 M", "B HMR 5 X"))
    assert sorted((each.location.line, each.location.column) for each in found) == [(3, 3), (4, 7), (4, 9)]


def test_a_recurring_id_is_numbered_in_order_of_time_across_fleets(tmp_path):
    header = "id entry time wake"
    fleets = inline(header, "SAS6 HMR 12:00 M", "SAS6/2 HMR 06:00 M") + inline(
        header, "SAS6 HMR 05:00 M", "sas6 HMR 09:00 M"
    )
    assert [flight.id for flight in load_spec(tmp_path, fleets).flights] == [
        "SAS6/4",
        "SAS6/2",
        "SAS6",
        "sas6/3",
    ]


def test_points_of_one_track_are_pointed_out(tmp_path):
    spec = load_spec(tmp_path, inline("id entry time wake", "A HMR 05:00:00 M", "A HMR 05:00:10 M"))
    assert "track" in noted(spec, '"A/2"')[0].hint


def test_a_flight_needs_a_profile_where_there_are_several(tmp_path):
    rules = RULES + "profile slow in min {\n any: 2 ...\n}\n"
    fleet = inline("id entry time wake profile", "A HMR 05:00 M -", "B HMR 05:05 M slow")
    assert 'flight "A" has no profile' in only_error(load_spec, tmp_path, fleet, rules=rules).message


def test_wake_from_type(tmp_path):
    content = with_types("A388", "b77w", "A320", "AT76", "C172", "BE20")
    spec = load_file(tmp_path, content)
    assert wakes(spec) == "J H M M L L"
    assert noted(spec, '"BE20" is light or medium')
    assert wakes(load_file(tmp_path, content, rules=RECAT)) == "A B D E F F"


def test_a_table_with_fewer_classes_serves_the_types_that_it_covers(tmp_path):
    assert wakes(load_file(tmp_path, with_types("A320", "C172"), rules=TWO_CLASSES)) == "Medium L"
    error = only_error(load_file, tmp_path, with_types("A320", "B744"), "default_wake = L", rules=TWO_CLASSES)
    assert ("category H is not in the separation table" in error.message, error.location.line) == (True, 3)


@pytest.mark.parametrize(
    ("code", "rules", "cause"),
    [("ZZZZ", RULES, 'unknown aircraft type "ZZZZ"'), ("", RULES, "no type"), ("YK40", RECAT, "RECAT-EU")],
)
def test_an_unknown_type_is_an_error_that_names_its_row(tmp_path, code, rules, cause):
    error = only_error(load_file, tmp_path, with_types("A320", code), rules=rules)
    assert (cause in error.message, '"F1"' in error.message, error.location.line) == (True, True, 3)


def test_a_default_wake_is_told_where_it_applies(tmp_path):
    spec = load_file(tmp_path, with_types("A320", "", "NaN", "ZZZZ"), "default_wake = H")
    (note,) = noted(spec, "default wake H is taken for 3 flights")
    assert (wakes(spec), note.hint) == ("M H H H", "the types are ZZZZ")


def test_recat_categories_agree_with_the_icao_ones():
    allowed = {"A": "JH", "B": "H", "C": "HM", "D": "M", "E": "M", "F": "L/M"}
    assert set(allowed) == RECAT_CATEGORIES
    for code, icao in icao_categories().items():
        assert (category := recat_category(code)) is None or icao in allowed[category], code


def test_a_position_picks_the_nearest_entry_unless_one_is_named(tmp_path):
    rows = ["A - 59.7 19.2", "B - 58.9N 17.5E", "C - 595000N 0170000E", "D HMR 59.7 19.2"]
    fleet = inline("id entry lat lon time wake", *(f"{row} 05:00 M" for row in rows))
    entries = [flight.entry for flight in load_spec(tmp_path, fleet, ARLANDA).flights]
    assert entries == ["XILAN", "NILUG", "ELTOK", "HMR"]


@pytest.mark.parametrize(
    ("position", "cause"),
    [("19.2 59.7", "look swapped"), ("0 0", "NM from any entry"), ("59.7 -", "no position")],
)
def test_a_position_that_cannot_be_meant(tmp_path, position, cause):
    fleet = inline("id lat lon time wake", f"A {position} 05:00 M")
    assert cause in only_error(load_spec, tmp_path, fleet, ARLANDA).message


def test_plain_fleets_import_nothing_heavy(tmp_path):
    (tmp_path / "a.csv").write_text(with_types("A320"))
    fleets = 'fleet from "a.csv"\n' + inline("id entry time wake", "A HMR 05:00 M")
    (tmp_path / "a.tma").write_text(GRID + RULES + fleets, encoding="utf-8")
    script = (
        "import pathlib, sys; from tmadsl import language; language.load(pathlib.Path(sys.argv[1])); "
        "print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script, tmp_path / "a.tma"], capture_output=True, check=True)
    heavy = {"pandas", "numpy", "pyproj", "shapely", "openap", "python_calamine", "charset_normalizer"}
    assert not heavy & set(run.stdout.decode().split())


@pytest.mark.parametrize(("airspace", "notes"), [(GRID, 0), (TWO_RUNWAYS, 1)], ids=["one", "two"])
def test_an_arrivals_runway_is_told_to_be_ignored(tmp_path, airspace, notes):
    spec = load_file(tmp_path, "id,entry,time,wake,Landing RWY\nA,HMR,05:00,M,26L", airspace=airspace)
    assert len(noted(spec, '"Landing RWY" is ignored')) == notes


def test_one_note_counts_the_default_wakes_of_all_fleets(tmp_path):
    for name, entry in (("a", "HMR"), ("b", "Söder")):
        (tmp_path / name).write_text(f"id,entry,time\n{name},{entry},05:00\n", encoding="utf-8")
    spec = load_spec(tmp_path, "".join(f'fleet from "{name}" {{ default wake = M }}\n' for name in "ab"))
    assert [note.message for note in noted(spec, "default wake")] == [
        "the default wake M is taken for 2 flights"
    ]
