from importlib.util import find_spec

import pytest

from tests.support.fleets import GRID, load_file, load_spec, noted, only_error
from tmadsl.airspace.descent import time_to_go
from tmadsl.inputs import performance

OBSERVED_MEDIANS = {6: 146, 10: 222, 12: 259, 20: 387, 30: 525, 40: 663, 60: 899, 80: 1105, 84: 1147}
FLIGHTS = "id,entry,time,type\nA,HMR,05:00,A320\nB,HMR,05:05,b77w\nC,HMR,05:10,AT76\n"
FLEET = "fleet {\n id entry time wake\n A HMR 05:00 M\n}"

needs_openap = pytest.mark.skipif(find_spec("openap") is None, reason="the openap extra is not installed")


def from_openap(what):
    return f'include "std:icao"\nprofile own from openap {what}'


@needs_openap
def test_every_idle_descent_is_within_a_tenth_of_the_observed_medians():
    types = performance.modelled_types(None)
    assert {"A320", "A21N", "B738", "B38M", "B77W", "A388", "E190"} <= types
    for code in types:
        profile = performance.openap_profile("p", code, None)
        assert {nm: time_to_go(profile, nm) for nm in OBSERVED_MEDIANS} == pytest.approx(
            OBSERVED_MEDIANS, rel=0.1
        )
        assert all(list(values) == sorted(set(values)) for values in zip(*profile.points, strict=True))


@needs_openap
def test_a_descent_for_each_flights_type(tmp_path):
    spec = load_file(tmp_path, FLIGHTS, rules=from_openap("by type else E190"))
    expected = [performance.openap_profile("p", code, None).points for code in ("A320", "B77W", "E190")]
    assert [flight.profile.points for flight in spec.flights] == expected
    assert len(set(expected)) == 3
    assert noted(spec, "E190 stands in for 1")
    assert only_error(load_file, tmp_path, FLIGHTS, rules=from_openap("by type")).location.line == 4


@needs_openap
@pytest.mark.parametrize("code", ["C550", "C25A", "AT72", "ZZZZ"])
def test_types_with_no_sound_model_are_refused(tmp_path, code):
    assert (
        f'no usable model of type "{code}"'
        in only_error(load_spec, tmp_path, FLEET, rules=from_openap(code)).message
    )


@pytest.mark.parametrize("what", ["A320", "by type"])
def test_without_the_extra_the_error_says_how_to_install_it(tmp_path, monkeypatch, what):
    monkeypatch.setattr(performance, "find_spec", lambda name: None)
    assert "pip install openap" in only_error(load_file, tmp_path, FLIGHTS, rules=from_openap(what)).hint


def test_the_standard_jet_is_the_observed_medians(tmp_path):
    assert dict(load_spec(tmp_path, FLEET).flights[0].profile.points) == OBSERVED_MEDIANS


@pytest.mark.parametrize(
    ("name", "radar_s", "unit_s", "minima"),
    [
        ("icao", 3 * 3600 / 140, 3600 / 140, "JH5 JM7 JL8 HH4 HM5 HL6 ML5"),
        ("icao-minutes", 78, 60, "JH2 JM3 JL4 HM2 HL3 ML3"),
        ("recat-eu", 3 * 3600 / 140, 3600 / 140, "AB4 AC5 AD5 AE6 AF8 BC4 BD4 BE5 BF7 CE4 CF6 DF5 EF4"),
    ],
)
def test_the_standard_separations(tmp_path, name, radar_s, unit_s, minima):
    rules = f'include "std:{name}"\ninclude "std:jet"'
    separation = load_file(tmp_path, FLIGHTS, rules=rules).separation
    listed = {(leader, follower): int(value) * unit_s for leader, follower, value in minima.split()}
    listed.setdefault(("H", "H"), 103)  # 4 NM, where the table has no minutes
    for leader in separation.wakes:
        for follower in separation.wakes:
            assert separation.between(leader, follower) == pytest.approx(
                listed.get((leader, follower), radar_s)
            )


NETWORK = """
airspace {
  runway RWY at (0, 0) heading 180
  entry HMR at (0, 40)
  legs HMR, RWY
}
"""
SPEEDS = 'include "std:icao"\ninclude "std:jet-speeds"\noptions { profile = jet or jet_slow }\n'


def test_a_cell_with_a_choice_beats_the_option(tmp_path):
    rows = "id,entry,time,wake,profile\nA,HMR,05:00,M,\nB,HMR,05:05,M,JET_FAST  OR jet\nC,HMR,05:09,M,jet"
    spec = load_file(tmp_path, rows, airspace=NETWORK, rules=SPEEDS)
    names = [[profile.name for profile in flight.profiles] for flight in spec.flights]
    assert names == [["jet", "jet_slow"], ["jet_fast", "jet"], ["jet"]]


def test_a_landing_is_taken_back_at_the_flights_own_speed(tmp_path):
    rows = (
        "id,entry,landing,wake,profile\nA,HMR,05:00,M,jet_slow or jet\nB,HMR,05:00,M,jet_slow\nC,HMR,05:00,M,"
    )
    first, second, third = load_file(tmp_path, rows, airspace=NETWORK, rules=SPEEDS).flights
    assert first.time == second.time < third.time < 5 * 3600


@pytest.mark.parametrize(
    ("cell", "airspace", "cause"),
    [
        ("jet or jte", NETWORK, 'unknown profile "jte"'),
        ("jet or jet", NETWORK, "twice"),
        ("jet or jet_slow", GRID, "needs a network"),
    ],
    ids=range(3),
)
def test_a_bad_choice_is_explained(tmp_path, cell, airspace, cause):
    rules = SPEEDS.replace(" or jet_slow", "")
    rows = f"id,entry,time,wake,profile\nA,HMR,05:00,M,{cell}"
    assert cause in only_error(load_file, tmp_path, rows, airspace=airspace, rules=rules).message
