"""Scenarios by name and by date."""

import datetime

import pytest

from tests.support.spec_texts import SCENARIOS, fleet_at, loaded, only_error, spec_text
from tmadsl.ir import Wind
from tmadsl.ir.limits import MAX_SCENARIOS

TWO_DAYS = """fleet {
  id  entry  time              wake  latest
  X   A      2021-10-09T08:00  M     2021-10-09T08:05
  X   A      2021-10-07T08:00  M     -
  Y   A      2021-10-07T08:10  M     -
}"""


def test_named_scenarios_share_the_flights_that_name_none():
    mon, gale = loaded(SCENARIOS).periods
    assert [(p.scenario, p.weight, p.start) for p in (mon, gale)] == [
        ("mon", 0.75, None),
        ("gale", 0.25, None),
    ]
    assert [[flight.id for flight in p.flights] for p in (mon, gale)] == [["SAS6", "DLH2"], ["SAS6"]]
    assert (mon.options.wind, gale.options.wind) == (None, Wind(270, 45))


def test_a_scenario_gives_shared_flights_its_own_profile():
    extra = "profile q in min { any: 2 ... }\nscenario a { profile = p }\nscenario b { profile = q }"
    assert [period.flights[0].profile.name for period in loaded(spec_text(extra)).periods] == ["p", "q"]


def test_each_date_counts_from_its_own_midnight():
    first, second = loaded(spec_text("scenarios by date", fleet=TWO_DAYS)).periods
    assert [(p.scenario, p.weight) for p in (first, second)] == [("2021-10-07", 0.5), ("2021-10-09", 0.5)]
    assert [(f.id, f.time, f.latest) for f in second.flights] == [("X", 28_800, 29_100)]


def test_a_date_may_have_a_block():
    spec = loaded(spec_text("scenarios by date\nscenario 2021-10-09 { weight = 3 }", fleet=TWO_DAYS))
    assert [period.weight for period in spec.periods] == [0.25, 0.75]


def test_a_closure_holds_on_each_date_unless_it_names_one():
    rules = "rules {\n runway RWY closed 08:00 to 08:01\n runway RWY closed 2021-10-09T09:00 to 10:00\n}"
    first, second = loaded(spec_text(f"scenarios by date\n{rules}", fleet=TWO_DAYS)).periods
    assert [rule.values[1] for rule in first.options.rules] == [28_800]
    assert [rule.values[1] for rule in second.options.rules] == [28_800, 32_400]


MANY_DAYS = [f"{datetime.date(2021, 1, 1) + datetime.timedelta(n)}T08:00" for n in range(MAX_SCENARIOS + 1)]


@pytest.mark.parametrize(
    ("extra", "fleet", "message"),
    [
        ("", fleet_at("08:00"), "needs dates"),
        ("", fleet_at(), "needs flights with dates"),
        ("scenario mon", TWO_DAYS, 'unknown date "mon"'),
        ("period 08:00 to 09:00", TWO_DAYS, "not both"),
        ("", fleet_at(*MANY_DAYS), "the limit is 400"),
    ],
    ids=lambda value: value[:20],
)
def test_dates_that_make_no_scenarios(extra, fleet, message):
    error = only_error(spec_text(f"scenarios by date\n{extra}", fleet=fleet))
    assert (message in error.message, error.location.file) == (True, "spec.tma")
