"""Ordinary files that invite a wrong guess."""

import datetime

import pytest

from tests.support.fleets import ARLANDA, errors, load_file, noted, only_error


def table(header, *rows):
    return f"id,entry,wake,{header}\n" + "".join(f"F{n},HMR,M,{row}\n" for n, row in enumerate(rows))


def moments(spec):
    midnight = datetime.datetime.combine(spec.date or datetime.date(2000, 1, 1), datetime.time())
    shown = "%y-%m-%d %H:%M" if spec.date else "%d %H:%M"
    return [f"{midnight + datetime.timedelta(seconds=flight.time):{shown}}" for flight in spec.flights]


@pytest.mark.parametrize(
    ("header", "first", "second", "block"),
    [
        ("time,FL_DATE", "08:05,10/7/2021 12:00:00 AM", "08:06,10/8/2021 12:00:00 AM", ""),
        ("time,Datum", "08:05,07.10.2021", "08:06,08.10.2021", ""),
        ("time,svc_dt", "08:05,20211007", "08:06,20211008", ""),
        ("time,DOF", "0805,211007", "0806,211008", ""),
        ("time,dep date,arr date", "08:05,2021-10-06,2021-10-07", "08:06,2021-10-08,2021-10-08", ""),
        ("time,YEAR,MONTH,DAY_OF_MONTH", "08:05,2021,10,7", "08:06,2021,10,8", ""),
        ("time,day,month,year", "08:05,7,Oct,21", "08:06,8,Oct,21", ""),
        ("time,Year,Month,DayofMonth,DayOfWeek", "08:05,2021,10,7,4", "08:06,2021,10,8,5", ""),
        ("time,Date (MM/DD/YYYY)", "08:05,10/07/2021", "08:06,10/08/2021", ""),
        ("time,date_dd_mm_yyyy", "08:05,07/10/2021", "08:06,08/10/2021", ""),
        ("time,Date [YY/MM/DD]", "08:05,21/10/07", "08:06,21/10/08", ""),
        ("ETA (m/d/y)", "10/7/21 8:05", "10/8/21 8:06", ""),
        ("time", "21-10-07 08:05", "21-10-08 08:06", "date_order = ymd"),
        ("date,time", "2021-10-07,1900-01-01 08:05:00", "2021-10-08,1900-01-01 08:06:00", ""),
        ("date,time", "2021-10-07,1899-12-30T08:05:00", "2021-10-08,12/30/1899 8:06:00 AM", ""),
        ("date,time", "2021-10-07,1970-01-01 08:05:00", "2021-10-08,1970-01-01 08:06:00", ""),
        ("date,time", "2021-10-07,2024-05-01 08:05", "2021-10-08,2024-05-01 08:06", "date = date"),
        ("FlightDate,CRSDepTime,eta", "2021-10-07,600,805", "2021-10-07,2210,806", ""),
        ("date,STD,STA", "2021-10-07,06:00,08:05", "2021-10-07,22:10,08:06", "dated_by = departure"),
        ("time", "2110070805", "2110080806", 'time_format = "%y%m%d%H%M"'),
        ("time", "07/10/21 0805", "8/10/21 806", 'time_format = "%d/%m/%y %H%M"'),
        ("date,time", "10/07/21,0805", "10/08/21,0806", 'time_format = "%m/%d/%y %H%M"'),
        ("time", "07OCT21 1005+0200", "08OCT21 0806Z", 'time_format = "%d%b%y %H%M%z"'),
        ("time", "1633593900", "1633680360", "time_format = unix"),
        ("date,time", "2021-10-07,485", "2021-10-08,486", "time_format = minutes"),
        ("date,planned_s", "2021-10-07,29100", "2021-10-07,115560", ""),
        ("time", "2021-10-07 08:04:60", "2021-10-08T08:05:60.0Z", ""),
    ],
)
def test_two_days_are_read_as_two_days(tmp_path, header, first, second, block):
    spec = load_file(tmp_path, table(header, first, second), block)
    assert moments(spec) == ["21-10-07 08:05", "21-10-08 08:06"]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("time", "805 1003", "01 08:05, 01 10:03"),
        ("eta", "5 123.0", "01 00:05, 01 01:23"),
        ("time", "2359 2400", "01 23:59, 02 00:00"),
        ("time", "PT23H50M00S PT24H05M00S", "01 23:50, 02 00:05"),
        ("time", "1900-01-01T23:50 1900-01-01T00:05", "01 23:50, 02 00:05"),
        ("time", "1701011000 1701011200", "23-11-26 15:03, 23-11-26 15:06"),
    ],
)
def test_clocks_as_programs_leave_them(tmp_path, header, cells, expected):
    assert ", ".join(moments(load_file(tmp_path, table(header, *cells.split())))) == expected


@pytest.mark.parametrize(
    ("header", "rows", "words"),
    [
        ("ETO", "2110071203 2110071218", ["2036", "2021-10-07 12:03", '"%y%m%d%H%M"', "unix"]),
        ("timestamp", "2021100712 2021100713", ["2034", "unix"]),
        ("time", "0710211203 0710211218", ["1992", "time_format"]),
        ("time", "201007120300 201007121800", ["2010-07-12", "2020-10-07"]),
        ("time", "485 1090", ["time_format"]),
        ("time", "21/10/07T23:51 21/10/08T00:01", ["2007-10-21", "2021-10-07", "date_order = ymd"]),
        ("date,time", "21-Oct-07,23:51 21-Oct-08,00:01", ["year first"]),
        ("date,time", "32/10/21,23:51", ["day first", "ymd"]),
        ("timestamp,eta_fix", "07:30,08:05 07:30,08:12", ['time = "eta_fix"', 'time = "timestamp"']),
        ("timestamp,predicted", "07:30:01,08:05 07:30:09,08:12", ["snapshot"]),
        ("time,eta", "07:30,08:05 07:30,08:12", ["snapshot"]),
        ("datetime,fix_time", "07:30,08:05 07:41,08:12", ["recorded"]),
        ("Departure,Arrival,Time", "06:40,08:05,1:25 23:02,00:12,1:10", ["duration", 'time = "Arrival"']),
        ("Dep,Arr,Time", "06:40,08:05,2:25 07:02,08:12,2:10 07:30,08:20,1:50", ["duration"]),
        ("Arrival,Time", "08:05,1:25 08:12,7:10", ["duration"]),
        ("time,date1,date2", "08:05,2021-10-07,2021-10-06", ['date = "date2"']),
        ("Out,In,Time", "06:40,08:05,1:25 06:42,08:15,1:33", ["duration", 'time = "In"']),
        ("time,estimated", "07:30,08:05 07:30,08:12", ["snapshot"]),
        ("time,Scheduled", "08:05,2021-10-07 08:06,2021-10-08", ['date = "Scheduled"', "date = none"]),
        ("time,Day", "08:05,7 08:06,8", ["several days", "date = none"]),
        ("time,MONTH,DAY_OF_MONTH", "08:05,10,7 08:06,10,8", ["several days"]),
        ("date,time", "2021-10-07,2024-05-01T08:05 2021-10-08,2024-05-01T08:06", ["date = none"]),
    ],
)
def test_two_readings_are_both_named(tmp_path, header, rows, words):
    told = str(errors(load_file, tmp_path, table(header, *rows.split()))[0])
    assert [word for word in words if word not in told] == []


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("time,arrival", "08:05,08:19 08:12,08:31"),
        ("time,eta_local", "08:05,17:05 08:12,17:12"),
        ("time,departure,arr_delay", "08:05,06:00,105 08:12,01:00,215"),
        ("timestamp,eta_runway", "08:05,08:19 08:12,08:31"),
        ("time,created date", "08:05,2019-01-01 08:12,2020-03-04"),
    ],
)
def test_other_times_beside_a_plausible_one_do_no_harm(tmp_path, header, rows):
    assert moments(load_file(tmp_path, table(header, *rows.split()))) == ["01 08:05", "01 08:12"]


@pytest.mark.parametrize(("header", "day"), [("Datum", "08"), ("date", "07")])
def test_a_night_under_one_date_is_pointed_out(tmp_path, header, day):
    spec = load_file(tmp_path, table(f"{header},time", "07.10.2021,23:58", "07.10.2021,00:02"))
    assert moments(spec) == ["21-10-07 23:58", f"21-10-{day} 00:02"]
    assert noted(spec, "passes midnight")[0].location.line == 3


def test_a_plain_date_is_that_of_the_arrival_and_a_note_says_so(tmp_path):
    spec = load_file(tmp_path, table("date,STD,STA", "2021-10-07,22:10,00:10"))
    assert moments(spec) == ["21-10-07 00:10"]
    assert "next day" in noted(spec, "before the departure")[0].hint


@pytest.mark.parametrize(
    ("form", "cause"),
    [("%d/%m %H%M", "needs a year"), ("%I:%M", "needs the hour"), ("%H%Q", "%Q"), ("%H.%M", "does not fit")],
)
def test_a_time_format_must_be_whole_and_fit(tmp_path, form, cause):
    assert cause in only_error(load_file, tmp_path, table("time", "08:05"), f'time_format = "{form}"').message


@pytest.mark.parametrize(
    ("header", "flown", "not_flown"),
    [
        ("Status", "On time", "CANCELED"),
        ("flight_status", "Diverted from BMA", "Diverted to NYO"),
        ("Remarks", "", "Annulé"),
        ("CANCELLED", "0.00", "1.00"),
        ("is_diverted", "False", "True"),
    ],
)
def test_a_flight_that_did_not_arrive_is_left_out_with_a_note(tmp_path, header, flown, not_flown):
    content = table(f"time,{header}", f"08:05,{flown}", f"08:09,{not_flown}")
    spec = load_file(tmp_path, content)
    assert ([f.id for f in spec.flights], noted(spec, "cancelled")[0].location.line) == (["F0"], 3)
    assert load_file(tmp_path, content, f"where {header} = {not_flown}").flights[0].id == "F1"


TYPES = {
    "A320": ["A320-200", "Airbus A320-214", "A320/M", "320", "A-320", "A320/M-SDFGW/S", "A320 (D-AIZA)"],
    "A20N": ["32N", "A320neo", "A320-251N"],
    "B738": ["B737-800", "738", "73H", "Boeing 737-8AS", "737-800W", "B738/L"],
    "B38M": ["737 MAX 8", "7M8", "Boeing 737-8 MAX", "B737-8"],
    "B77W": ["77W", "B777-300ER", "777-3DZ(ER)"],
    "B744": ["H/B744/L", "747-400F", "2/B744"],
    "B789": ["Boeing 787-9 (B789)", "787-9 Dreamliner"],
    "A388": ["A380", "A380-800", "388"],
    "A35K": ["A350-1000"],
    "AT76": ["ATR 72-600"],
    "E190": ["ERJ-190", "Embraer 190", "E90"],
    "DH8D": ["Dash 8 Q400", "DH4"],
}


def test_aircraft_types_as_timetables_spell_them(tmp_path):
    pairs = [(text, code) for code, texts in TYPES.items() for text in texts]
    content = "id,entry,time,type\n" + "".join(
        f"F{n},HMR,08:05,{text}\n" for n, (text, _) in enumerate(pairs)
    )
    spec = load_file(tmp_path, content, "default wake = L")
    assert [(text, f.type) for (text, _), f in zip(pairs, spec.flights, strict=True)] == pairs
    assert noted(spec, "A320-200 as A320")


@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
def test_an_unknown_header_is_shown(tmp_path, separator):
    content = "Morning arrivals\nFLT,FEEDER,SKED,EQUIP\nA,HMR,08:05,A320\n".replace(",", separator)
    error = only_error(load_file, tmp_path, content)
    assert ("FLT, FEEDER, SKED, EQUIP" in error.message, error.location.line) == (True, 2)


def test_a_position_on_the_airport_picks_no_entry(tmp_path):
    content = "id,wake,time,lat,lon\nA,M,08:05,59.66,17.93\nB,M,08:09,60.0,18.2\n"
    error = only_error(load_file, tmp_path, content, airspace=ARLANDA)
    assert ("at the airport" in error.message, error.location.line) == (True, 2)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,icao24,lat,lon", "16335939{0}0,4ac9,60.{0},18.4"),
        ("Timestamp,Callsign,Position", '16335939{0}0,SAS6,"60.{0},18.4"'),
        ("ECTRL ID,Time Over,Latitude,Longitude,AC Type", "7,01-03-2019 04:{0}0:00,60.{0},18.4,A320"),
    ],
)
def test_tracks_are_not_taken_for_flights(tmp_path, header, row):
    content = "\n".join([header, *map(row.format, range(3))])
    error = only_error(load_file, tmp_path, content, "default wake = M", airspace=ARLANDA)
    assert ("holds tracks" in error.message, "tmadsl arrivals" in error.hint) == (True, True)
