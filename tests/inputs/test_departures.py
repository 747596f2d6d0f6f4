import pytest

from tests.support.fleets import GRID, RULES, TWO_RUNWAYS, load_spec, noted, only_error

HOUR = 3600


def load(folder, content, block="", airspace=GRID, arrivals=("07:00",)):
    (folder / "out.csv").write_text(content, encoding="utf-8")
    rows = "".join(f"F{number} HMR {time} M\n" for number, time in enumerate(arrivals))
    lists = f'fleet {{\nid entry time wake\n{rows}}}\ndepartures from "out.csv" {{\n{block}\n}}'
    return load_spec(folder, lists, airspace, RULES + 'include "std:departures"\n')


def hours(movements):
    return [movement.time / HOUR for movement in movements]


def test_a_departure_has_the_columns_of_a_flight(tmp_path):
    spec = load(tmp_path, "Callsign;ETD;Type;latest;late_cost\nF0;07:30;777-300ER;07:45;2,5\n")
    (leaving,) = spec.departures
    assert (leaving.id, leaving.runway, leaving.wake, leaving.type) == ("F0", "RWY", "H", "B77W")
    assert (leaving.time, leaving.latest, leaving.late_cost) == (7.5 * HOUR, 7.75 * HOUR, 2.5)
    assert [flight.id for flight in spec.flights] == ["F0"]


@pytest.mark.parametrize(
    ("header", "at_gate"),
    [("Take-off time", False), ("ATOT (UTC)", False), ("firstseen", False), ("STD", True)],
)
def test_the_time_is_that_of_leaving(tmp_path, header, at_gate):
    spec = load(tmp_path, f"id,STA,lastseen,{header},wake\nA,09:00,09:10,07:30,M\nB,11:00,11:05,08:00,M\n")
    assert (hours(spec.departures), bool(noted(spec, "at the gate"))) == ([7.5, 8], at_gate)


@pytest.mark.parametrize(
    ("content", "block", "cause"),
    [
        ("id,ETA,wake\nA,09:00,M", "", "no `time` column"),
        ("id,time,ETD,wake\nA,09:00,07:00,M\nB,13:00,07:05,M\nC,18:00,07:10,M", "", "could be `time`"),
        ("id,time,wake,runway\nA,09:00,M,27", "", 'unknown runway "27"'),
        ("id,time,wake\nA,09:00,M", "origin = id", "unknown departures column"),
        ("id,time,wake\nA,09:00,M", "dated_by = arrival", "dates on which they leave"),
        ("id,time,wake,arrival date\nA,23:00,M,2024-05-14\nB,09:00,M,2024-05-13", "", "have no dates"),
    ],
    ids=range(6),
)
def test_what_is_refused(tmp_path, content, block, cause):
    assert cause in only_error(load, tmp_path, content, block).message


def test_runways_as_programs_spell_them(tmp_path):
    rows = "".join(f"{n},07:3{n},M,{name}\n" for n, name in enumerate(["8", "8.0", "RWY 26L", "rw26l"]))
    spec = load(tmp_path, "id,time,wake,Dep Rwy\n" + rows, airspace=TWO_RUNWAYS)
    assert [each.runway for each in spec.departures] == ["08", "08", "26L", "26L"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [("id,time,wake\nA,07:30,M", "no `runway` column"), ("id,time,wake,rwy\nA,07:30,M,", "has no runway")],
)
def test_several_runways_need_the_column(tmp_path, content, cause):
    assert cause in only_error(load, tmp_path, content, airspace=TWO_RUNWAYS).message


def test_a_diverted_flight_did_leave(tmp_path):
    rows = "A,07:30,M,Diverted to OSL,1\nB,07:35,M,Cancelled,0\nC,07:40,M,Gate closed,0\n"
    spec = load(tmp_path, "id,time,wake,status,diverted\n" + rows)
    assert [each.id for each in spec.departures] == ["A", "C"]
    assert not noted(spec, "are planned whose")


def test_other_airports_and_arrivals_in_the_list_are_pointed_out(tmp_path):
    content = "id,time,wake,adep,ades,movement\nA,07:30,M,ESSA,EGLL,DEP\nB,07:35,M,EFHK,ESSA,ARR\n"
    spec = load(tmp_path, content)
    assert noted(spec, "2 origins")
    assert noted(spec, '"movement" is ARR are planned as departures')
    spec = load(tmp_path, content, "where movement = DEP")
    assert (len(spec.departures), noted(spec, "planned")) == (1, [])


def test_departures_keep_the_date_on_which_they_leave(tmp_path):
    content = "id,arrival date,departure date,ETD,ETA,wake\nA,2024-05-14,2024-05-13,23:00,01:00,M\n"
    spec = load(tmp_path, content)
    assert (str(spec.date), hours(spec.departures)) == ("2024-05-13", [23])


@pytest.mark.parametrize(
    ("arrivals", "departures", "expected"),
    [
        ("18:00 23:00", "06:00 09:00", [18, 23, 6, 9]),
        ("12:00 22:00 02:00", "12:30 21:00 01:00", [12, 22, 26, 12.5, 21, 25]),
        ("23:00 00:30", "01:00", [23, 24.5, 25]),
        ("06:00 17:00", "22:00 00:30", [6, 17, 22, 24.5]),
        ("23:30", "00:30", [23.5, 24.5]),
    ],
)
def test_each_list_passes_midnight_by_its_own_order(tmp_path, arrivals, departures, expected):
    rows = "".join(f"D{n},{time},M\n" for n, time in enumerate(departures.split()))
    spec = load(tmp_path, "id,time,wake\n" + rows, arrivals=arrivals.split())
    assert hours([*spec.flights, *spec.departures]) == expected
