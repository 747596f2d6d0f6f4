import datetime

import pytest

from tests.support.fleets import load_file, load_spec, noted, only_error, with_times
from tmadsl.inputs.fleet import parse_time

DAY = 86_400
MAY_16 = datetime.date(2018, 5, 16)


def minutes(spec):
    return [flight.time / 60 for flight in spec.flights]


@pytest.mark.parametrize(
    "text",
    ["05:03", "5:03", "05:03:00", "5:03 am", "05:03Z", "0503", "0503Z", "07:03+02:00", "05.03.00", "5h03"],
)
def test_times_of_day(text):
    assert parse_time(text) == (None, 18180)


@pytest.mark.parametrize(
    "text",
    [
        "2018-05-16T05:03",
        "2018-05-16 05:03:00+00:00",
        "2018-05-16T05:03:00.000Z",
        "2018-05-16 05:03:00 UTC",
        "2018-05-16 07:03 CEST",
        "2018-05-15T22:03:00-0700",
        "2018-05-16T10:33+05:30",
        "20180516T050300Z",
        "201805160503",
        "2018/5/16 5:03",
        "16-05-2018 05:03:00",
        "16.05.18 5.03",
        "5/16/2018 5:03:00 AM",
        "16 May 2018 05:03",
        "Wed, 16 May 2018 05:03:00 GMT",
        "May 16, 2018, 5:03 AM",
        "16-MAY-18 05:03",
        "1526446980",
        "1526446980.0",
        "1526446980000",
    ],
)
def test_times_with_dates(text):
    assert parse_time(text) == (MAY_16, 18180)


def test_noon_midnight_and_the_next_day():
    texts = ["12:10 AM", "12:10 PM", "24:00", "25:10", "01:10+1d", "01:10+1", "05:03:30,5"]
    assert [parse_time(text).seconds for text in texts] == [600, 43800, DAY, 90600, 90600, 90600, 18210.5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5.03", "bare number"),
        ("503", "bare number"),
        ("18180", "bare number"),
        ("1.52645E+09", "rounded"),
        ("2018-05-16", "needs a time of day"),
        ("05:60", "not a time of day"),
        ("55:03", "not a time of day"),
        ("13:00 PM", "not a time of day"),
        ("2018-02-30 05:03", "not a date"),
        ("16 May 05:03", "cannot read"),
        ("May 2018 05:03", "not a date"),
        ("05:03 IST", "unknown time zone"),
        ("05:03-05:10", "unknown time zone"),
        ("2018-05-16 05:03+1", "both a date and days"),
        ("01/03/2019 05:03", "day first or month first"),
        ("9999999999", "not a Unix time"),
    ],
)
def test_what_is_not_a_time(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_time(text)


def test_times_count_from_the_first_date_in_utc(tmp_path):
    spec = load_file(tmp_path, with_times("2018-05-17T00:05Z", "2018-05-17T01:55+02:00"))
    assert (spec.date, minutes(spec)) == (MAY_16, [1445, 1435])


@pytest.mark.parametrize(
    ("times", "block", "date", "days_apart"),
    [
        (["12/05/2018 23:00", "13/05/2018 23:00"], "", (5, 12), 1),
        (["05/12/2018 23:00", "05/13/2018 23:00"], "", (5, 12), 1),
        (["01.03.2018 23:00", "02.03.2018 23:00"], "", (3, 1), 1),
        (["01/03/2018 23:00", "02/03/2018 23:00"], "date_order = dmy", (3, 1), 1),
        (["01/03/2018 23:00", "02/03/2018 23:00"], "date_order = mdy", (1, 3), 31),
        (["01/03/2018 23:00", "01/03/2018 23:00"], "", (3, 1), 0),
    ],
)
def test_day_or_month_first(tmp_path, times, block, date, days_apart):
    spec = load_file(tmp_path, with_times(*times), block)
    assert (spec.date, minutes(spec)) == (datetime.date(2018, *date), [1380, 1380 + 1440 * days_apart])


def test_day_or_month_first_is_an_error_only_where_it_changes_the_plan(tmp_path):
    assert noted(load_file(tmp_path, with_times("01/03/2018 23:00")), "day first, as 2018-03-01")
    two_days = with_times("01/03/2018 23:58", "02/03/2018 00:02")
    error = only_error(load_file, tmp_path, two_days)
    assert ("2018-01-03 with the month first" in error.message, error.location.line) == (True, 2)
    assert minutes(load_file(tmp_path, two_days.replace("time", "Time Over"))) == [1438, 1442]
    assert (
        only_error(load_file, tmp_path, with_times("13/05/2018 05:00", "05/14/2018 05:00")).location.line == 3
    )


def test_dates_that_lie_far_apart_are_pointed_out(tmp_path):
    spec = load_file(tmp_path, with_times("2016-05-18 23:58", "2017-05-18 00:02"))
    assert noted(spec, "is on 2017-05-18")[0].location.line == 3


def test_local_times(tmp_path):
    stockholm = 'timezone = "Europe/Stockholm"'
    assert minutes(load_file(tmp_path, with_times("2018-05-16 07:03", "2018-05-16 05:04Z"), stockholm)) == [
        303,
        304,
    ]
    assert minutes(load_file(tmp_path, with_times("2018-01-16 06:03"), stockholm)) == [303]
    assert minutes(load_file(tmp_path, with_times("01:55", "02:05"), 'timezone = "+02:00"')) == [1435, 1445]
    assert minutes(load_file(tmp_path, with_times("07:03", header="ETA (UTC+2)"))) == [303]
    assert noted(load_file(tmp_path, with_times("07:03", header="ETA (local)")), "taken as UTC")
    assert noted(load_file(tmp_path, with_times("07:03+02:00", "05:09")), "taken as UTC")
    for time, cause in [
        ("2018-10-28 02:30", "clocks change"),
        ("2018-03-25 02:30", "clocks change"),
        ("07:03", "needs a date"),
    ]:
        assert cause in only_error(load_file, tmp_path, with_times(time), stockholm).message


@pytest.mark.parametrize(
    ("times", "next_day", "note"),
    [
        ("23:50 23:58 00:02 00:10", "00:02 00:10", "passes midnight"),
        ("23:58 00:02 23:59 00:10", "00:02 00:10", "passes midnight"),
        ("00:10 00:02 23:58 23:50", "00:10 00:02", "passes midnight"),
        ("00:02 23:50 00:10 23:58", "00:02 00:10", "passes midnight"),
        ("06:00 12:00 18:00 23:59 00:01 05:00", "00:01 05:00", "passes midnight"),
        ("05:03 05:01 05:20 19:00", "", None),
        ("00:10 08:00 16:00 23:55", "", None),
        ("12:00 00:10 18:00 06:00 23:55", "", None),
        ("23:10 05:20 05:10 05:03", "", None),
        ("18:03 05:03 05:10", "", "on one day"),
        ("00:02 23:58", "", "on one day"),
        ("05:00 13:00 22:00 05:10 13:10 22:10", "", "on one day"),
    ],
)
def test_midnight_in_a_list_without_dates(tmp_path, times, next_day, note):
    spec = load_file(tmp_path, with_times(*times.split()))
    expected = [parse_time(time).seconds + DAY * (time in next_day) for time in times.split()]
    assert [flight.time for flight in spec.flights] == expected
    assert [note in each.message for each in noted(spec, "day")] == ([True] if note else [])


def test_bounds_lie_on_their_own_side_of_midnight(tmp_path):
    content = "id,entry,wake,time,earliest,latest\nA,HMR,M,23:58,23:55,00:04\nB,HMR,M,00:02,23:59,00:09\n"
    bounds = [(f.earliest / 60, f.latest / 60) for f in load_file(tmp_path, content).flights]
    assert bounds == [(1435, 1444), (1439, 1449)]


def test_bounds_take_the_date_and_the_zone_of_their_time(tmp_path):
    content = "id,entry,wake,time,earliest,latest\nA,HMR,M,2018-05-16T07:03+02:00,07:00,2018-05-16T05:09Z\n"
    (flight,) = load_file(tmp_path, content).flights
    assert (flight.earliest / 60, flight.latest / 60) == (300, 309)
    assert "before `earliest`" in only_error(load_file, tmp_path, content.replace("07:00", "07:10")).message


def test_a_fleet_without_dates_joins_one_that_has_a_single_date(tmp_path):
    fleets = 'fleet from "a.csv"\nfleet {\n id entry time wake\n X HMR 05:10 M\n}'
    (tmp_path / "a.csv").write_text(with_times("2018-05-16T05:03"))
    assert minutes(load_spec(tmp_path, fleets)) == [303, 310]
    (tmp_path / "a.csv").write_text(with_times("2018-05-16T05:03", "2018-05-17T05:03"))
    assert "has no date" in only_error(load_spec, tmp_path, fleets).message


@pytest.mark.parametrize(
    ("times", "zone", "expected"),
    [
        ("23:50 00:10+1d", "-05:00", [290, 310]),
        ("01:30 12:00 20:00", "+02:00", [1410, 2040, 2520]),
        ("08:59 15:00 21:00 06:00 09:01", "+09:00", [1439, 1800, 2160, 1260, 1441]),
        ("23:58 00:02", "+09:00", [898, 902]),
        ("08:58 00:02Z", "+09:00", [1438, 1442]),
    ],
)
def test_a_list_without_dates_keeps_its_own_day_in_any_zone(tmp_path, times, zone, expected):
    assert minutes(load_file(tmp_path, with_times(*times.split()), f'timezone = "{zone}"')) == expected


@pytest.mark.parametrize(
    ("header", "hour", "doubted"),
    [
        ("ETA (Europe/Stockholm)", 8, False),
        ("ETA UTC+2", 8, False),
        ("ETA (EST)", 15, False),
        ("ETA (utc)", 10, False),
        ("ETA (dd/mm hh:mm)", 10, False),
        ("ETA (est)", 10, True),
        ("ETA (BST)", 10, True),
        ("ETA (Europe/Stokholm)", 10, True),
        ("ETA CET", 10, True),
        ("eta_lt", 10, True),
    ],
)
def test_a_zone_in_a_header_is_used_or_pointed_out(tmp_path, header, hour, doubted):
    spec = load_file(tmp_path, with_times("2021-07-01 10:00", header=header), f'time = "{header}"')
    assert (minutes(spec), bool(noted(spec, "sets no time zone"))) == ([60 * hour], doubted)


@pytest.mark.parametrize("row", ["01:00+09:00,15:55Z,16:05Z", "20:00-05:00,00:55Z,01:05Z"])
def test_bounds_in_another_zone_lie_on_the_day_of_their_time(tmp_path, row):
    (flight,) = load_file(tmp_path, f"id,entry,wake,time,earliest,latest\nA,HMR,M,{row}\n").flights
    assert (flight.earliest - flight.time, flight.latest - flight.time) == (-300, 300)


def test_a_bound_keeps_the_zone_of_its_own_header(tmp_path):
    content = "id,entry,wake,time (UTC+2),earliest (UTC),latest\nA,HMR,M,08:58,06:55,09:04\n"
    (flight,) = load_file(tmp_path, content).flights
    assert (flight.earliest / 60, flight.time / 60, flight.latest / 60) == (415, 418, 424)


@pytest.mark.parametrize(
    ("header", "first", "second", "told"),
    [
        ("Datum", "17.10.2021", "18.10.2021", True),
        ("Arrival date", "2021-10-17 00:00:00", "2021-10-18 00:00:00", True),
        ("Day", "Mon", "Tue", True),
        ("Time zone", "+02:00", "+01:00", True),
        ("Latest entry", "10:05", "10:09", True),
        ("Cost if late", "2", "3", True),
        ("Datum", "17.10.2021", "17.10.2021", False),
        ("Gate", "12", "14", False),
    ],
)
def test_an_ignored_column_that_could_change_the_plan_is_pointed_out(tmp_path, header, first, second, told):
    content = f"id,entry,wake,time,{header}\nA,HMR,M,10:00,{first}\nB,HMR,M,10:01,{second}\n"
    assert bool(noted(load_file(tmp_path, content), f'"{header}"')) == told


@pytest.mark.parametrize("header", ["time (s)", "time [min]", "ETA (seconds from midnight)"])
def test_a_count_of_seconds_or_minutes_is_not_taken_for_a_clock(tmp_path, header):
    assert "is a count" in only_error(load_file, tmp_path, with_times("1000", header=header)).message
    assert minutes(load_file(tmp_path, with_times("10:00", header=header))) == [600]
    assert minutes(load_file(tmp_path, with_times("1000", header="time (hhmm)"))) == [600]
