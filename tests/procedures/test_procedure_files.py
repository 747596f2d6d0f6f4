"""Reading ARINC 424 and openScope files."""

import gzip
import json
from pathlib import Path

import pytest

from tests.support.procedure_files import arinc, openscope, packed, position, record
from tmadsl.inputs.procedures.files import read_procedures
from tmadsl.ir import SpecError

FIXES = {"OUTER": (-60, 9), "ENTRY": (-40, 6), "ABEAM": (0, 6), "TURNS": (14, 6)}
STARS = [
    ("ENTRY1", "4", "OUTER", "OUTER:-_FL240 ENTRY:B_FL16014000"),
    ("ENTRY1", "5", "", "ENTRY ABEAM:+_07000"),
    ("ENTRY1", "6", "RW27", "ABEAM TURNS:__05000 ZZZZ>VM1000"),
]
TEXT = arinc(FIXES, STARS)


def read(content, airport="ZZZZ"):
    Path("file").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_procedures(Path("file"), airport)


def refusal(content, airport="ZZZZ"):
    with pytest.raises(SpecError) as raised:
        read(content, airport)
    return str(raised.value)


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_star_runs_through_its_transitions_with_limits_and_a_true_heading():
    airport = read(TEXT, "zzz")
    (star,) = airport.stars
    assert [(each.name, each.floor_ft, each.ceiling_ft) for each in star.waypoints] == [
        ("OUTER", None, 24000),
        ("ENTRY", 14000, 16000),
        ("ABEAM", 7000, None),
        ("TURNS", 5000, 5000),
    ]
    assert star.waypoints[1].position == pytest.approx(position(-40, 6), abs=1e-5)
    assert (star.vector, star.runways) == (90, {"27"})
    (runway,) = airport.named(["rw27"])
    assert (runway.heading, runway.elevation_ft) == pytest.approx((270, 300), abs=0.05)


@pytest.mark.parametrize(
    ("transition", "served"),
    [("RW27B", "27C 27L 27R"), ("RW27L", "27L"), ("ALL", "09 27C 27L 27R"), ("RW18", "")],
)
def test_a_transition_serves_its_runways(transition, served):
    runways = {"27L": (0, -1), "27C": (0, 0), "27R": (0, 1), "09": (-3, 3)}
    (star,) = read(arinc(FIXES, [("ENTRY1", "5", transition, "ENTRY ABEAM")], runways=runways)).stars
    assert sorted(star.runways) == served.split()


def test_a_navaid_is_told_by_its_region_and_may_have_only_a_dme():
    navaids = [
        record({1: "SZZZD", 14: "ENTRY ZY0", 33: packed((300, 0))}),
        record({1: "SZZZD", 14: "ENTRY ZZ2", 33: "a continuation record"}),
        record({1: "SZZZD", 14: "ENTRY ZZ1", 56: packed((-44, 0))}),
    ]
    text = arinc(FIXES, [("ENTRY1", "5", "", "ENTRY ABEAM")], more=navaids).replace("ENTRYZZPC", "ENTRYZZD ")
    assert read(text).stars[0].waypoints[0].position == pytest.approx(position(-44, 0), abs=1e-5)


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        gzip.compress(TEXT.encode()),
        "A title\n\n" + TEXT.replace("\n", "  \n\n"),
        "".join(reversed(TEXT.splitlines(keepends=True))),
        TEXT + TEXT,
    ],
    ids=["windows", "utf-16", "gzip", "loose", "reversed", "twice"],
)
def test_it_does_not_matter_how_records_are_saved(saved):
    found, expected = read(saved), read(TEXT)
    assert (found.stars, set(found.runways)) == (expected.stars, set(expected.runways))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (TEXT[:-50], "the file is cut short: its last record has 83 columns"),
        (TEXT[: -2 * 133], "has no runway of ZZZZ"),
        (TEXT.replace("ZZCABEAM ZZ0 ", "ZZCABEAM ZZ0"), "file:2:1: this record has 131 columns"),
        (
            TEXT.replace(packed((0, 6)), packed((0, 6)).replace("N45", "N4O")),
            "file:2:33: cannot read the position",
        ),
        (TEXT.replace("07000", "7,000"), 'cannot read the altitude "7,000"'),
        ("", "it is empty"),
        ("id,entry,time\n", 'it starts with "id,entry,time"'),
        ("%PDF-1.4", "is a PDF document"),
        ('{"type": "FeatureCollection"}', "its keys are type"),
        (openscope(FIXES, {})[:-40], "the file is cut short"),
        (openscope(FIXES, {}, runways=[{"name": ["09"], "end": []}]), "needs two names and two ends"),
        (openscope(FIXES, {}, runways=None), '"runways" should be a list'),
        (openscope(FIXES, {}).replace('"ABEAM"', '"entry"'), 'two fixes are named "ENTRY"'),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_the_cause(content, said):
    assert said in refusal(content)


@pytest.mark.parametrize("content", [TEXT, openscope(FIXES, {})], ids=["arinc", "openscope"])
def test_a_missing_airport_or_runway_lists_what_there_is(content):
    assert refusal(content, "KSAN").endswith("ZZZZ)")
    with pytest.raises(SpecError, match=r'no runway "28" at ZZZZ \(it has 09, 27\)'):
        read(content).named(["28"])


@pytest.mark.parametrize(
    ("lost", "fault"),
    [
        ("ZZCABEAM", 'lacks its fix "ABEAM"'),
        ("030ZZZZ", "before its end"),
        ("010OUTER", "after its first fix"),
    ],
)
def test_a_star_that_lacks_a_record_says_so(lost, fault):
    (star,) = read("".join(line for line in TEXT.splitlines(keepends=True) if lost not in line)).stars
    assert fault in star.fault


def test_too_many_branches_are_refused():
    star = {"entryPoints": {f"E{n}": ["ENTRY"] for n in range(2501)}, "rwy": {"09": [], "27": []}}
    assert "limit of 5,000 branches" in refusal(openscope(FIXES, {"MANY1": star}))


def test_numbers_may_be_text():
    document = json.loads(openscope({}, {"ONE1": ["ONE", "#90"]}, magnetic_north="-4"))
    (star,) = read(json.dumps(document | {"fixes": {"ONE": ["45.5", "-30.25"]}})).stars
    assert (star.waypoints[0].position, star.vector) == ((45.5, -30.25), 86)


def test_openscope_spellings():
    fixes = {
        "One": ["N45d30m36.0", "W030d15m00"],
        "TWO": ["N45d30.6", "W30.25"],
        "THREE": ["S0d29m96", "E1d"],
    }
    star = {
        "entryPoints": {"A": [["@one", "A70+|A090-|S230-"]]},
        "body": ["^Two"],
        "rwy": {"9": ["THREE", "#261"]},
    }
    airport = read(json.dumps(json.loads(openscope({}, {"ONE1A": star})) | {"fixes": fixes}))
    (way,) = airport.stars
    assert [each.name for each in way.waypoints] == ["ONE", "TWO", "THREE"]
    places = [degrees for each in way.waypoints for degrees in each.position]
    assert places == pytest.approx([45.51, -30.25, 45.51, -30.25, -0.51, 1])
    assert (way.waypoints[0].floor_ft, way.waypoints[0].ceiling_ft, way.vector) == (7000, 9000, 251)
    assert (way.runways, airport.runways[0].elevation_ft) == ({"09"}, pytest.approx(328.08, abs=0.01))


@pytest.mark.parametrize(
    ("star", "fault"),
    [
        (["ENTRY", "NOWHERE"], 'lacks its fix "NOWHERE"'),
        ([["ENTRY", "FL70"]], 'limit "FL70" cannot be read'),
        ([7], "should be text"),
        ({"body": "ENTRY"}, '"body" should be a list'),
        ({"body": ["ENTRY"], "rwy": {"ZZZZ18": []}}, 'the runway "ZZZZ18"'),
    ],
)
def test_a_bad_openscope_star_says_why(star, fault):
    assert fault in read(openscope(FIXES, {"BAD1": star})).stars[0].fault
