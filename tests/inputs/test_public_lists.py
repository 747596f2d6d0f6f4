"""Lists as they are published: many airports, origins for entries, and landings for times."""

import datetime

import pytest

from tests.support.fleets import ARLANDA, GRID, RULES, errors, load_file, load_spec, noted, only_error

LIST = """callsign,typecode,origin,destination,lastseen,runway
A,A320,EFHK,ESSA,2021-10-07 08:30:00+00:00,19L
B,,osl,ESSA,2021-10-07 08:40:00+00:00,08
C,B77W,Vienna (VIE),essa,2021-10-07 08:50:00+00:00,19L
D,ZZZZ,ESPA,ESSA,2021-10-07 09:00:00+00:00,26
E,A320,EFHK,LFPG,soon,26L
"""
BLOCK = "origin = origin\ntime = lastseen\ndefault wake = M\nwhere destination = ESSA"
STEADY = 'include "std:icao"\nprofile steady by distance in s {\n 6 NM: 90\n}'


def load_list(folder, block=BLOCK, content=LIST):
    return load_file(folder, content, block, airspace=ARLANDA)


def test_an_origin_picks_the_entry_nearest_in_bearing(tmp_path):
    spec = load_list(tmp_path)
    assert [(f.entry, f.wake) for f in spec.flights] == [
        ("XILAN", "M"),
        ("ELTOK", "M"),
        ("NILUG", "H"),
        ("HMR", "M"),
    ]
    assert noted(spec, "default wake M is taken for 2 flights")


def test_the_bearing_is_that_of_the_great_circle(tmp_path):
    assert load_list(tmp_path, content=LIST.replace("EFHK", "PHNL")).flights[0].entry == "HMR"


@pytest.mark.parametrize(
    ("code", "cause"), [("", "no origin"), ("QQQQ", "no known"), ("ARN", "this airport")]
)
def test_an_origin_that_gives_no_bearing_is_refused_or_takes_the_default(tmp_path, code, cause):
    content = LIST.replace("ESPA", code)
    error = only_error(load_list, tmp_path, content=content)
    assert (cause in error.message, error.location.line) == (True, 5)
    spec = load_list(tmp_path, BLOCK + "\ndefault_entry = eltok", content)
    assert (spec.flights[3].entry, len(noted(spec, "default entry"))) == ("ELTOK", 1)


@pytest.mark.parametrize(
    ("line", "ids"),
    [
        ("where runway = 19L", "AC"),
        ('where runway = 8, "26"', "BD"),
        ("where Runway = [19l, 26]", "ACD"),
        ("where type = B77W.", "C"),
        ("where typecode = -", "B"),
    ],
)
def test_where_keeps_rows(tmp_path, line, ids):
    assert "".join(flight.id for flight in load_list(tmp_path, f"{BLOCK}\n{line}").flights) == ids


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("where runwy = 19L", 'did you mean "runway"'),
        ("where runway = 19R", "it holds 08, 19L, 26, 26L"),
        ("where runway = 19L\nwhere runway = 26", "keep no row"),
    ],
)
def test_a_where_that_keeps_nothing_is_an_error_in_the_spec(tmp_path, line, words):
    error = only_error(load_list, tmp_path, f"{BLOCK}\n{line}")
    assert (words in str(error), error.location.file.endswith(".tma")) == (True, True)


def test_other_destinations_and_landings_are_not_taken_unawares(tmp_path):
    content = LIST.replace("soon", "2021-10-07 09:10")
    assert noted(load_list(tmp_path, "time = lastseen\ndefault wake = M", content), "destinations")
    assert 'landing = "lastseen"' in only_error(load_list, tmp_path, "default wake = M", content).hint


def test_the_limit_on_flights_counts_those_that_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr("tmadsl.inputs.fleet.reading.MAX_FLIGHTS", 4)
    assert len(load_list(tmp_path).flights) == 4
    assert "limit of 4" in only_error(load_list, tmp_path, "default wake = M").message


def test_a_landing_is_taken_back_along_the_shortest_route(tmp_path):
    """From (5, 0), eight edges of 90 s lead straight to the runway."""
    content = "id,entry,wake,aldt,latest\nA,Söder,M,2021-10-07T00:05Z,00:01\nB,Söder,M,2021-10-07T00:30Z,\n"
    spec = load_file(tmp_path, content, "landing = aldt", rules=STEADY + "\nperiods every 30 min")
    assert spec.date == datetime.date(2021, 10, 6)
    assert [(f.time / 60, f.latest) for f in spec.flights] == [(1433, 1441 * 60), (1458, None)]
    assert [len(period.flights) for period in spec.periods] == [1, 1]


def test_a_landing_needs_a_route_that_its_profile_can_fly(tmp_path):
    rules = 'include "std:icao"\nprofile p in min {\n 2 edges: 1 1\n}'
    fleet = "fleet {\n id entry landing wake\n A Söder 08:00 M\n}"
    assert "no times for 8 edges" in only_error(load_spec, tmp_path, fleet, rules=rules).message


def test_a_list_of_arrivals_is_read_by_its_times_at_the_ring(tmp_path):
    content = (
        "id,runway,time,lat,lon,landing,flown_nm,type\n"
        "A,26L,2021-10-07T08:05:00Z,60.3,18.4,2021-10-07T08:19:00Z,51.2,\n"
        "B,27R,2021-10-07T08:06:00Z,58.8,17.9,2021-10-07T08:18:00Z,44.0,A320\n"
    )
    (flight,) = load_list(tmp_path, "where runway = 26L\ndefault wake = M", content).flights
    assert (flight.entry, flight.time / 60, flight.wake) == ("HMR", 485, "M")


SCENARIOS = "id,entry,time,wake,scenario\nA,HMR,05:03,M,MON\nA,HMR,05:03,M,tue\nB,HMR,05:09,M,\n"
DECLARED = RULES + "scenario mon { weight = 1 }\nscenario tue { weight = 1 }"


def test_scenarios_are_read_only_where_they_are_declared(tmp_path):
    spec = load_file(tmp_path, SCENARIOS, rules=DECLARED)
    assert [(f.id, f.scenario) for f in spec.flights] == [("A", "mon"), ("A", "tue"), ("B", None)]
    error = only_error(load_file, tmp_path, SCENARIOS.replace("tue", "teu"), rules=DECLARED)
    assert (error.location.line, error.hint) == (3, 'did you mean "tue"?')
    assert {f.scenario for f in load_file(tmp_path, SCENARIOS.replace("A,", "C,", 1)).flights} == {None}
    assert "twice" in errors(load_file, tmp_path, SCENARIOS.replace("tue", ""), rules=DECLARED)[0].message


def test_check_shows_how_a_file_was_read(cli, folder):
    rows = "Vol,Fix,ETA,WTC,Status\nA,HMR,13/10/21 8:05,M,\nB,HMR,14/10/21 9:00,M,\nC,HMR,,M,Cancelled\n"
    (folder / "a.csv").write_text("Arrivals\n" + rows)
    (folder / "a.tma").write_text(f'fleet from "a.csv" {{ id = Vol }}\n{GRID}{RULES}', encoding="utf-8")
    (read,) = cli("check a.tma --json").json["fleets"]
    assert read["columns"] == {"id": "Vol", "entry": "Fix", "time": "ETA", "wake": "WTC"}
    assert read["left_out"] == {"above the header": 1, "cancelled or diverted": 1}
    assert (read["first"]["time"], read["last"]["read"]) == (29100, "2021-10-14 09:00 UTC")
    assert '"13/10/21 8:05", read as 2021-10-13 08:05 UTC' in cli("check a.tma").out
