"""Looking airports and runways up."""

from collections import defaultdict

import pytest

from tmadsl.inputs.airports.bearings import bearing_and_nm
from tmadsl.inputs.airports.lookup import find_airport
from tmadsl.inputs.airports.runways import thresholds_of
from tmadsl.ir import SpecError

AIRPORT = 50.0, 10.0


def ends(**fields):
    record = defaultdict(lambda: None, le_ident="9", he_ident="27", length_ft="6076")
    record.update({name: str(value) for name, value in fields.items()})
    return list(thresholds_of(record, AIRPORT))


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


def test_a_helipad_is_no_runway():
    assert ends(le_ident="H1", he_ident="H1") == []


def test_the_longest_runway_is_one_whose_place_is_known():
    assert not find_airport("KLAS").longest.doubt
    assert find_airport("LFPG").longest.name == "08L"
