"""What a file states beside its times and types: half days, zones, days, statuses and filed wakes."""

import datetime
import io
import json

import openpyxl
import polars as pl
import pytest

from tests.inputs.test_doubts import moments, table
from tests.support.fleets import RULES, load_file, noted, only_error


def workbook(*times):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", "entry", "wake", "time"])
    for number, time in enumerate(times):
        book.active.append([f"F{number}", "HMR", "M", time])
    book.save(data)
    return data.getvalue()


def clocks(spec):
    return " ".join(moment[-5:] for moment in moments(spec))


@pytest.mark.parametrize(
    ("content", "pattern", "read"),
    [
        (workbook(8.0, 8.05, 8.1, 8.3), "%H.%M", "08:00 08:05 08:10 08:30"),
        (table("time", "8", "8.05", "8.1"), "%H.%M", "08:00 08:05 08:10"),
        (table("date,time", "2021-10-07,8.1"), "%F %H.%M", "08:10"),
        (table("time", "12:05 AM", "1:05 PM", "14:05 PM"), "%H:%M %p", "00:05 13:05 14:05"),
    ],
    ids=lambda value: value if "%" in str(value)[:1] else "",
)
def test_a_format_loses_no_part_of_a_time(tmp_path, content, pattern, read):
    assert clocks(load_file(tmp_path, content, f'time_format = "{pattern}"')) == read


@pytest.mark.parametrize(
    ("content", "block", "cause"),
    [
        (table("time", "8.5", "8.10"), 'time_format = "%H.%M"', "8.50 or 8.05"),
        (table("time", "14:05 AM"), 'time_format = "%H:%M %p"', "does not fit"),
        (table("time,AM/PM", "1:05,PM", "1:10,"), "", "neither AM nor PM"),
        (table("Arrival,Time", "09:00,1:50", "09:10,1:05", "09:20,0:40"), "", "may be a duration"),
        (table("time", "Mon 08:00", "Tue 08:10"), 'time_format = "%a %H:%M"', "several days"),
        (table("time,weekday", "08:00,Mon", "08:10,Tue"), "", "several days"),
        (table("time,doy", "08:00,280", "08:10,281"), "", "several days"),
        (table("ETA (Stockholm time)", "08:00"), "", "needs a date"),
        (workbook(datetime.date(2021, 10, 7), datetime.date(2021, 10, 8)), "", "no time of day"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_a_doubtful_time_stops(tmp_path, content, block, cause):
    assert cause in only_error(load_file, tmp_path, content, block).message


@pytest.mark.parametrize(
    ("content", "block", "read", "note"),
    [
        (table("time,AM/PM", "11:50,AM", "12:05,PM", "1:10,p.m."), "", "11:50 12:05 13:10", None),
        (table("time,AM/PM", "11:50,AM", "13:10,PM"), "", "11:50 13:10", None),
        (table("time,shift", "11:50,PM"), "", "11:50", "24-hour clock"),
        (table("dep,AM/PM,eta", "11:50,AM,1:10"), "", "01:10", "24-hour clock"),
        (
            table("Arrival,Time", "10:15,08:00", "10:27,08:10", "10:35,08:20"),
            "",
            "08:00 08:10 08:20",
            "hours",
        ),
        (table("time,weekday", "23:50,Mon", "00:10,Tue"), "", "23:50 00:10", "are ignored"),
        (table("time,weekday", "08:00,Mon", "08:10,Tue"), "date = none", "08:00 08:10", None),
        (table("ETA (Stockholm time)", "2021-10-07 08:00"), "", "06:00", "converted to UTC"),
        (table("ETA (Swedish time)", "08:00"), "", "08:00", "sets no time zone"),
        (table("ETA (entry time)", "08:00"), "", "08:00", None),
        (
            workbook(*(datetime.date(2021, 10, n) for n in (7, 8))),
            'time_format = "%F %T"',
            "00:00 00:00",
            None,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_time_is_read_with_what_the_file_says_of_it(tmp_path, content, block, read, note):
    spec = load_file(tmp_path, content, block)
    assert clocks(spec) == read
    of_file = [each.message for each in spec.notes if each.location and each.location.file.endswith(".csv")]
    assert noted(spec, note) if note else of_file == []


def test_bounds_follow_their_time_into_the_afternoon(tmp_path):
    split = load_file(tmp_path, table("time,AM/PM,earliest,latest", "12:05,PM,11:55,1:00")).flights[0]
    whole = load_file(tmp_path, table("time,earliest,latest", "12:05,11:55,13:00")).flights[0]
    assert (split.earliest, split.latest) == (whole.earliest, whole.latest)


@pytest.mark.parametrize(
    ("own", "block", "read"),
    [
        ({"time": "08:00"}, "", "21-10-07 06:00"),
        ({"time": "08:00"}, 'timezone = "UTC"', "21-10-07 08:00"),
        ({"utc": "08:00"}, "", "21-10-07 08:00"),
        ({"time": "2021-10-09T08:00Z"}, "", "21-10-09 08:00"),
        ({"time": "08:00", "FL_DATE": "2021-10-09"}, "", "21-10-09 06:00"),
    ],
)
def test_json_states_a_date_and_a_zone_for_all_its_flights(tmp_path, own, block, read):
    flights = [{"id": "A", "entry": "HMR", "wake": "M", **own}]
    content = {"meta": {"timezone": "Europe/Stockholm"}, "data": {"date": "2021-10-07", "flights": flights}}
    assert moments(load_file(tmp_path, json.dumps(content), block)) == [read]


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *(
            ("Status", each)
            for each in ("Delayed - Cancelled", "Storniert", "DIV", "CAN", "Redirected to NYO")
        ),
        ("CancellationCode", "B"),
        ("CNL", "Y"),
        ("Situation", "Annulé"),
    ],
)
def test_other_marks_of_a_flight_that_did_not_arrive(tmp_path, header, value):
    spec = load_file(tmp_path, table(f"time,{header}", "08:00,", f"08:10,{value}"))
    assert clocks(spec) == "08:00"


@pytest.mark.parametrize(
    ("header", "value", "doubted"),
    [
        ("Status", "C", True),
        ("Remarks", "Cancellation lifted", True),
        ("Outcome", "Cancelled", True),
        ("Cancelled", "ja", True),
        ("Status", "Landed 08:25", False),
        ("Remarks", "Wheelchair", False),
        ("origin_state", "CAN", False),
    ],
)
def test_a_kept_status_is_noted_unless_it_is_normal(tmp_path, header, value, doubted):
    spec = load_file(tmp_path, table(f"time,{header}", "08:00,", f"08:10,{value}"))
    assert (clocks(spec), bool(noted(spec, f'"{header}" is {value}'))) == ("08:00 08:10", doubted)


def test_a_parquet_struct_is_read_as_columns(tmp_path):
    frame, data = pl.read_csv(table("time", "08:00", "08:10").encode()), io.BytesIO()
    statuses = [{"generic": {"text": text}, "legs": [1]} for text in ("Landed", "Canceled")]
    frame.with_columns(status=pl.Series(statuses)).write_parquet(data)
    assert clocks(load_file(tmp_path, data.getvalue())) == "08:00"


@pytest.mark.parametrize(
    ("written", "wake"),
    [
        ("ZZZZ/H", "H"),
        ("H/ZZZZ/L", "H"),
        ("2/zzzz/h-sdfg/s", "H"),
        ("ZZZZ/L", "L"),
        ("B752/H", "H"),
        ("B738/L", "M"),
        ("A388/H", "J"),
        ("ZZZZ", "M"),
    ],
)
def test_a_filed_wake_beats_the_default(tmp_path, written, wake):
    spec = load_file(tmp_path, f"id,entry,time,type\nA,HMR,08:00,{written}\n", "default wake = M")
    assert spec.flights[0].wake == wake


def test_a_filed_heavy_takes_no_default_of_recat(tmp_path):
    content, rules = "id,entry,time,type\nA,HMR,08:00,ZZZZ/H\n", RULES.replace("icao", "recat-eu")
    assert (
        "filed as heavy" in only_error(load_file, tmp_path, content, "default wake = D", rules=rules).message
    )
