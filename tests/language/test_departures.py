"""Departures, their tables, and their periods and scenarios."""

import pytest

from tests.support.spec_texts import fleet_at, loaded, only_error, spec_text
from tmadsl.ir import Departure
from tmadsl.language import load, reloaded

STANDARD = 'include "std:departures"\n'


def departures_at(*times):
    return "departures {\n id time wake\n" + "".join(f" D{n} {t} M\n" for n, t in enumerate(times)) + "}\n"


def tables(header="L M", rows="M 1 2\n L 3 4"):
    pairings = ("departure after arrival", "arrival after departure", "Departure after Departure")
    return "".join(f"separation {each} in min {{\n leader {header}\n {rows}\n}}\n" for each in pairings)


def ids(spec):
    return [[departure.id for departure in period.departures] for period in spec.periods]


def test_inline_and_from_a_file(tmp_path):
    (tmp_path / "out.csv").write_text("callsign,off,wake,late_cost\nX1,08:20,L,2\n")
    block = 'departures from "out.csv" {\n time = off\n}'
    (tmp_path / "spec.tma").write_text(spec_text(STANDARD + departures_at("08:10") + block))
    spec = load(tmp_path / "spec.tma")
    assert spec.departures == (
        Departure("D0", "RWY", 29_400, "M"),
        Departure("X1", "RWY", 30_000, "L", late_cost=2),
    )
    assert spec.periods[0].departures == spec.departures
    assert str(tmp_path / "out.csv") in spec.sources


def test_tables_take_the_order_of_the_specs_categories():
    separation = loaded(spec_text(tables() + departures_at("08:10"))).separation
    assert separation.arrival_after_departure.wakes == separation.wakes == ("M", "L")
    assert separation.arrival_after_departure.seconds == ((120, 60), (240, 180))
    assert loaded(spec_text(STANDARD)).separation.departure_after_departure.seconds == ((60, 120), (60, 60))


def test_tables_that_are_missing_doubled_or_of_other_categories():
    assert "std:departures" in only_error(spec_text(departures_at("08:10"))).hint
    one = tables().split("separation arrival")[0]
    assert "declared twice" in only_error(spec_text(STANDARD + one)).message
    assert "this table is for L and H" in only_error(spec_text(one.replace("M", "H"))).message


def test_periods_go_by_planned_times():
    text = spec_text(STANDARD + departures_at("07:10", "08:29", "09:00"))
    assert ids(loaded(text + "periods every 1 h")) == [["D0"], ["D1"], ["D2"]]
    spec = loaded(text + "period 08:00 to 09:00")
    assert ids(spec) == [["D1"]]
    assert "2 departures outside every period" in spec.notes[0].message


def test_a_closure_finds_the_day_of_the_departures():
    text = spec_text(
        STANDARD + departures_at("03:00+1d") + "rules { runway RWY closed 02:50 to 03:10 }",
        fleet=fleet_at("08:00"),
    )
    assert loaded(text).options.rules[0].values[1] == 86_400 + 10_200


def test_scenarios():
    named = "departures {\n id time wake scenario\n X 08:10 M -\n Y 08:20 M b\n}\nscenario a\nscenario b"
    assert ids(loaded(spec_text(STANDARD + named))) == [["X"], ["X", "Y"]]
    dated = departures_at("2021-10-07T08:10", "2021-10-08T09:00") + "scenarios by date"
    spec = loaded(spec_text(STANDARD + dated, fleet=fleet_at("2021-10-07T08:00")))
    assert [(p.scenario, p.departures[0].time) for p in spec.periods] == [
        ("2021-10-07", 29_400),
        ("2021-10-08", 32_400),
    ]


def test_frames_replace_one_kind_and_keep_the_other():
    pd = pytest.importorskip("pandas")
    spec = loaded(spec_text(STANDARD + departures_at("08:10")))
    other = reloaded(
        spec, frame=pd.DataFrame({"id": ["N"], "entry": ["A"], "time": ["08:02"], "wake": ["M"]})
    )
    assert other.departures == spec.departures
    other = reloaded(other, departure_frame=pd.DataFrame({"id": ["X"], "time": ["08:30"], "wake": ["L"]}))
    assert (other.flights[0].id, ids(other)) == ("N", [["X"]])
