"""Other flights for a loaded spec: as a data frame, or through `dataclasses.replace`."""

import datetime
from dataclasses import replace

import pandas as pd
import pytest

from tests.support.fleets import RULES, load_file, only_error, with_times
from tmadsl import language
from tmadsl.ir import SpecError

CLOCKS = ["00:20:00", "23:50:00"]


def with_frame(folder, columns, first="2021-10-07T08:00"):
    frame = pd.DataFrame({"flight": ["A", "B"], "entry": "HMR", "wake": "M", **columns}).set_index("flight")
    return language.reloaded(load_file(folder, with_times(first)), {}, frame)


@pytest.mark.parametrize(
    "columns",
    [
        {"time": [1200, 85800]},
        {"time": [1200.0, 85800.0], "latest": [float("nan"), None]},
        {"planned_s": pd.array([1200, 85800], dtype="Int64"), "scheduled_s": [1260, 85860]},
        {"time": pd.to_timedelta(CLOCKS)},
        {"time": [1633566000, 1633650600]},
        {"time": pd.to_datetime([f"2021-10-07 {clock}" for clock in CLOCKS]), "latest": pd.NaT},
        {"time": pd.to_datetime([f"2021-10-07 {clock}Z" for clock in CLOCKS]).tz_convert("Asia/Tokyo")},
        {"time": [datetime.time(0, 20), datetime.time(23, 50)], "date": datetime.date(2021, 10, 7)},
        {"time": CLOCKS, "date": pd.Timestamp("2021-10-07")},
    ],
    ids=lambda columns: str(next(iter(columns.values()))[0]),
)
def test_times_of_every_type(tmp_path, columns):
    spec = with_frame(tmp_path, columns)
    assert [(f.id, f.time, f.latest) for f in spec.flights] == [("A", 1200, None), ("B", 85800, None)]
    assert spec.date == datetime.date(2021, 10, 7)


@pytest.mark.parametrize("first", ["08:00", "2021-10-07T08:00"])
def test_seconds_are_never_moved_across_midnight(tmp_path, first):
    spec = with_frame(tmp_path, {"time": [86100, 120], "latest": [86700, 0]}, first)
    assert [(f.time, f.latest) for f in spec.flights] == [(86100, 86700), (120, 0)]


def test_a_bad_frame_is_explained(tmp_path):
    assert "or 08:05" in only_error(with_frame, tmp_path, {"time": [805, 1003]}).message
    error = only_error(with_frame, tmp_path, {"time": ["08:00", None]})
    assert (error.message, error.location.line) == ('flight "B" has no time', 2)


@pytest.fixture
def spec(tmp_path):
    periods = "period 08:00 to 09:00\nperiod 09:00 to 10:00 { tree_weight = 0.5 }"
    return load_file(tmp_path, with_times("08:10", "09:10", "11:00"), rules=RULES + periods)


def test_periods_follow_replaced_flights_and_options(spec):
    first, *others = spec.flights
    moved = replace(spec, flights=(replace(first, time=9.5 * 3600), *others))
    assert [[flight.id for flight in period.flights] for period in moved.periods] == [[], ["F0", "F1"]]
    changed = replace(moved, options=replace(spec.options, tree_weight=0.2, overtaking=True))
    assert [(p.options.tree_weight, p.options.overtaking) for p in changed.periods] == [
        (0.2, True),
        (0.5, True),
    ]
    assert replace(spec, flights=(), periods=spec.periods[:1]).periods[0].flights == (first,)


@pytest.mark.parametrize("change", [{"time": 0}, {"entry": "X"}, {"wake": "X"}, {"id": "F1"}, None])
def test_replaced_flights_that_do_not_fit_point_to_the_checked_way(spec, change):
    flights = (replace(spec.flights[0], **change), *spec.flights[1:]) if change else pd.DataFrame()
    with pytest.raises(SpecError, match=r"spec\.replace"):
        replace(spec, flights=flights)


def test_a_spec_has_a_short_repr(spec):
    assert repr(spec).endswith(": 2 entries, 1 runway, 3 flights, 2 periods>")
    assert repr(spec.periods[0]) == "<Period 08:00 to 09:00: 1 flight>"
