"""Which flights fall in which period, on which day."""

import pytest

from tests.support.spec_texts import fleet_at, loaded, only_error, spec_text
from tmadsl.ir.text import clock


def layout(periods, times):
    spec = loaded(spec_text(periods.replace(";", "\n"), fleet=fleet_at(*times.split())))
    return "; ".join(f"{clock(p.start)} {clock(p.end)} {len(p.flights)}" for p in spec.periods)


@pytest.mark.parametrize(
    ("periods", "times", "expected"),
    [
        (
            "period 08:30 to 09:00; period 8:00 to 8:30",
            "08:00 08:29:59 08:30",
            "08:00 08:30 2; 08:30 09:00 1",
        ),
        ("periods every 30 min", "08:10 09:00", "08:00 08:30 1; 08:30 09:00 0; 09:00 09:30 1"),
        ("periods every 1 h", "23:50 00:10", "23:00 00:00+1d 1; 00:00+1d 01:00+1d 1"),
        ("period 23:30 to 00:30", "23:50 00:10", "23:30 00:30+1d 2"),
        ("period 23:30 to 00:30", "00:10", "23:30-1d 00:30 1"),
        ("period 23:30 to 24:00", "23:50", "23:30 00:00+1d 1"),
        ("period 06:00 to 00:00", "12:00", "06:00 00:00+1d 1"),
        ("period 07:00 to 06:30+1d", "12:00", "07:00 06:30+1d 1"),
        (
            "period 23:30 to 00:00; period 00:00 to 00:30; period 00:30 to 01:00",
            "23:50 00:40",
            "23:30 00:00+1d 1; 00:00+1d 00:30+1d 0; 00:30+1d 01:00+1d 1",
        ),
        ("period 05:00 to 06:00; period 20:00 to 21:00", "20:10", "05:00 06:00 0; 20:00 21:00 1"),
        ("period 20:00 to 21:00; period 05:00 to 06:00", "20:10", "05:00 06:00 0; 20:00 21:00 1"),
        (
            "period 08:00 to 09:00; period 2018-05-17T10:00+02:00 to 2018-05-17 09:00",
            "2018-05-16T08:10Z 2018-05-17T08:10Z",
            "08:00 09:00 1; 08:00+1d 09:00+1d 1",
        ),
        ("period 2018-05-17T23:00 to 01:00", "2018-05-16T08:10Z", "23:00+1d 01:00+2d 0"),
    ],
)
def test_layout(periods, times, expected):
    assert layout(periods, times) == expected


def test_without_periods_all_flights_form_one():
    spec = loaded(spec_text(fleet=fleet_at("08:00", "11:00")))
    [period] = spec.periods
    assert (period.start, period.end, period.flights) == (None, None, spec.flights)


def test_flights_outside_every_period_get_one_note():
    spec = loaded(spec_text("period 08:00 to 09:00", fleet=fleet_at("07:59", "08:00", "09:00")))
    assert (len(spec.flights), len(spec.periods[0].flights)) == (3, 1)
    [note] = spec.notes
    assert note.message.startswith("2 flights outside every period")


def test_a_period_chooses_the_default_profile():
    extra = "profile q in min { any: 2 ... }\noptions { profile = p }\nperiod 09:00 to 10:00 { profile = q }"
    text = spec_text(extra, fleet=fleet_at("08:00", "09:00"))
    assert [flight.profile.name for flight in loaded(text).flights] == ["p", "q"]
    assert [flight.profile.name for flight in loaded(text, profile="P").flights] == ["p", "p"]


def test_rounding_is_noted_only_for_the_period_whose_step_is_coarse():
    periods = "period 08:00 to 09:00 { time_step = 30 s }\nperiod 09:00 to 10:00"
    [note] = loaded(spec_text(periods, fleet=fleet_at("08:00:30", "09:00:30"))).notes
    assert note.message.endswith("1 min rounds 1 planned time")


@pytest.mark.parametrize(
    ("periods", "cause"),
    [
        ("period 08:00 to 08:00", "must end after"),
        ("period 08:00 to 08:61", "not a time"),
        ("period 08:00 to 09:00\nperiod 08:00 to 09:00", "overlaps"),
        ("periods every 0 min", "must be from"),
        ("periods every 30", "needs a unit"),
        ("periods every 1 h\nperiods every 2 h", "declared twice"),
    ],
)
def test_faulty_periods(periods, cause):
    assert cause in only_error(spec_text(periods)).message
