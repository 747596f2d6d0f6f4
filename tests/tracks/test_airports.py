"""Looking airports and runways up."""

from collections import defaultdict

import pytest

from tests.support.tracks import RUNWAY_HEADER
from tmadsl.inputs.airports.bearings import bearing_and_nm, moved
from tmadsl.inputs.airports.codes import position_of
from tmadsl.inputs.airports.lookup import find_airport
from tmadsl.inputs.airports.runways import thresholds_at, thresholds_of
from tmadsl.ir import SpecError

AIRPORT = 50.0, 10.0


def record(**fields):
    given = {"le_ident": 9, "he_ident": 27, "length_ft": 6076, **fields}
    return defaultdict(lambda: None, {name: str(value) for name, value in given.items()})


def ends(**fields):
    return list(thresholds_of(record(**fields), AIRPORT))


def line(heading, start=AIRPORT):
    """The ends of a runway of 1 NM."""
    names = (f"{end}_{axis}_deg" for end in ("le", "he") for axis in ("latitude", "longitude"))
    return dict(zip(names, (*start, *moved(start, heading, 1)), strict=True))


def test_a_displaced_threshold_and_a_true_heading():
    (threshold,) = find_airport(" cdg").named(["27l"])
    assert threshold.position == pytest.approx((49.02326, 2.56211), abs=2e-5)
    assert threshold.heading == pytest.approx(265.3, abs=0.05)


@pytest.mark.parametrize(("code", "meant"), [("LPFG", "LFPG"), ("arlanda", "ESSA"), ("EGLLL", "EGLL")])
def test_an_unknown_airport_gets_suggestions(code, meant):
    with pytest.raises(SpecError, match=f"unknown airport.*did you mean.*{meant}"):
        find_airport(code)


def test_an_unknown_runway_gets_suggestions():
    with pytest.raises(SpecError, match=r"did you mean 26L or 26R\? It has 08L, 08R"):
        find_airport("LFPG").named(["26"])


@pytest.mark.parametrize("far_end", [{}, {"he_latitude_deg": 50, "he_longitude_deg": -10}])
def test_a_missing_or_mistyped_end_follows_from_the_other(far_end):
    east, west = ends(le_latitude_deg=50, le_longitude_deg=10, he_heading_degT=275, **far_end)
    assert (east.name, east.heading, west.heading, west.doubt) == ("09", 95, 275, "")
    assert bearing_and_nm(east.position, west.position) == pytest.approx((95, 1), abs=0.01)


def test_a_runway_without_figures_is_estimated_and_says_so():
    east, _ = ends()
    assert bearing_and_nm(east.position, AIRPORT) == pytest.approx((90, 0.5), abs=0.02)
    assert "position is estimated" in east.doubt
    assert "magnetic" in east.doubt


@pytest.mark.parametrize(
    ("heading", "taken", "doubt"),
    [(110, 110, ""), (275, 95, "taken as swapped"), (10, 90, "do not fit its number")],
)
def test_the_ends_are_checked_against_the_number(heading, taken, doubt):
    east, _ = ends(**line(heading))
    assert east.heading == pytest.approx(taken, abs=0.1)
    assert (doubt in east.doubt, bool(east.doubt)) == (True, bool(doubt))


@pytest.mark.parametrize(
    ("length", "moves", "doubt"), [(6076, 0.2, ""), (7291, 0, ""), (11_000, 0.2, "1.8 NM long")]
)
def test_an_end_that_is_already_displaced_stays(length, moves, doubt):
    east, _ = ends(**line(90), length_ft=length, le_displaced_threshold_ft=1215)
    assert bearing_and_nm(AIRPORT, east.position)[1] == pytest.approx(moves, abs=0.001)
    assert (doubt in east.doubt, bool(east.doubt)) == (True, bool(doubt))


@pytest.mark.parametrize(("north_nm", "doubt"), [(0.3, ""), (0, "the place of runway"), (-0.3, "wrong side")])
def test_parallels_are_checked_against_each_other(north_nm, doubt):
    left = record(le_ident="09L", he_ident="27R", **line(90, moved(AIRPORT, 0, north_nm)))
    found = thresholds_at(AIRPORT, [left, record(le_ident="09C", he_ident="27C", **line(90))])
    assert [(doubt in each.doubt, bool(each.doubt)) for each in found] == [(True, bool(doubt))] * 4


@pytest.mark.parametrize("codes", ["OKKK OKBK KWI", "UZTT UTTT", "LUKK RMO KIV", "UCFM UAFM BSZ FRU"])
def test_new_and_retired_codes_name_one_airport(codes):
    for code in codes.split():
        airport = find_airport(code)
        assert airport.code == codes[:4]
        assert bearing_and_nm(position_of(code), airport.position)[1] < 1


def test_a_citys_code_is_no_airport():
    assert position_of("LON") is None


def test_the_users_runways_replace_the_shipped_ones(tmp_path):
    path = tmp_path / "runways.csv"
    path.write_text(f"{RUNWAY_HEADER}\nEDDF,07,25,50,8.5,50.01,8.55\nLFPG,10,28,49,2.5,49,2.55\n")
    assert [(each.name, each.position) for each in find_airport("CDG", path).thresholds] == [
        ("10", pytest.approx((49, 2.5))),
        ("28", pytest.approx((49, 2.55))),
    ]
    for text, message in [
        ("", "no column airport_ident"),
        (RUNWAY_HEADER, "no runway of LFPG"),
        (f"{RUNWAY_HEADER}\nLFPG,10,28,49N,2.5,49,2.55", '"49N" is not a number'),
    ]:
        path.write_text(text)
        with pytest.raises(SpecError, match=message):
            find_airport("CDG", path)


def test_a_helipad_is_no_runway():
    assert ends(le_ident="H1", he_ident="H1") == []


def test_the_longest_runway_is_one_whose_place_is_known():
    assert not find_airport("KLAS").longest.doubt
    assert find_airport("LFPG").longest.name == "08L"
