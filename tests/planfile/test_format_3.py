"""Networks, choices, departures and altitudes in the plan file."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.brute_plans import best_plan
from tests.support.random_features import FEATURES, mixed_spec
from tests.support.toy import flown, period, plan_of, toy
from tests.support.toy_network import network
from tmadsl import ir, language, planfile
from tmadsl.verifier import measured, violations

SAMPLE = Path(__file__).with_name("format-3.json")
DEPARTURES = (
    "".join(
        f"separation {name} in min {{\nleader M L\nM 1 1\nL 1 1\n}}\n"
        for name in ("departure after arrival", "arrival after departure", "departure after departure")
    )
    + "departures {\nid time wake\nX 09:10 M\n}\n"
)
BY_HAND = {
    "format": 3,
    "periods": [
        {
            "routes": {},
            "flights": [
                {
                    **{"id": "F", "entry": "W", "wake": "M", "route": ["W", "a", "IF", "FAF", "RWY"]},
                    "times": [28800, 28860, 28920, 28980, 29040],
                }
            ],
        }
    ],
}


@pytest.fixture
def read(tmp_path):
    def from_json(document, airspace=None):
        (tmp_path / "plan.json").write_text(json.dumps(document))
        return planfile.read(tmp_path / "plan.json", airspace)

    return from_json


def test_the_sample_keeps_its_meaning():
    spec = language.load(SAMPLE.with_suffix(".tma"))
    plan = planfile.read(SAMPLE, spec.airspace)
    (only,) = plan.periods
    assert plan.airspace == spec.airspace
    assert only.options == replace(spec.options, rules=())
    assert (only.routes, only.has_plan) == ({}, True)
    assert [spec.airspace.label(node) for node in plan.carried[0].route] == ["LIPGO", "LAPMO", "28L"]
    assert [each.id for each in (*plan.carried_departures, *only.departures)] == ["Q", "X", "Y"]
    assert any(flight.held_s for flight in only.flights)
    assert {flight.profile for flight in only.flights} == {"jet", "jet_slow"}
    assert (only.flights[0].altitudes_ft[0], only.flights[0].altitudes_ft[-1]) == (9000, 200)


def test_a_network_has_no_keys_of_the_grid_and_no_limits():
    document = planfile.to_json(planfile.read(SAMPLE))
    airspace, options = document["airspace"], document["periods"][0]["options"]
    assert not airspace.keys() & {"columns", "rows", "spacing_nm"}
    assert airspace["nodes"][0] == {"name": "28L", "at": [0, 0], "lat_lon": [53.42026, -6.25058]}
    assert (len(airspace["legs"]), airspace["unpublished_legs"]) == (5, [["BAGSO", "LAPMO"]])
    assert (options["max_edges"], options["min_turn_angle"]) == (None, None)


@pytest.mark.parametrize(
    ("spec", "number"),
    [
        ({"descent": "3 deg"}, 1),
        ({"descent": "3 deg", "airspace": "runway TWO at (3, 0)"}, 2),
        ({"minimize": "fuel"}, 3),
        ({"more": "period 08:00 to 09:00\nperiod 09:00 to 10:00 { hold = 3 min to 5 min }"}, 3),
        ({"more": DEPARTURES + "periods every 60 min"}, 3),
    ],
)
def test_the_spec_decides_the_format_even_if_planning_stops_at_once(read, spec, number):
    spec = toy("A W 08:00 M fast 8", columns="burn", **spec)
    plan = measured(spec, ir.Plan("infeasible", (ir.PeriodPlan("infeasible"),), spec.airspace))
    assert planfile.to_json(read(planfile.to_json(plan)))["format"] == number


def test_altitudes_and_extra_figures_survive_in_format_1(read):
    spec = toy("A W 08:00", descent="3 deg", airspace="obstacle Box at (0, 0) above 500 ft")
    flight = replace(flown("A", "W", 0), altitudes_ft=(3.5, 2, 1, 0), level_nm=0.0, burn=8.8)
    stated = {"extra_nm": 1.5, "extra_fuel_kg": 2, "extra_co2_kg": 0, "warnings": ("Mind this.",)}
    plan = plan_of(period(flight, options=spec.options, **stated), airspace=spec.airspace)
    assert planfile.to_json(plan)["format"] == 1
    again = read(planfile.to_json(plan))
    assert (again, again.periods[0].flights[0].burn) == (plan, 8.8)


def test_an_open_window_is_read_back(read):
    plan = plan_of(ir.PeriodPlan("infeasible", options=ir.Options(window=ir.OpenWindow(-60))))
    assert read(planfile.to_json(plan)) == plan


@pytest.mark.parametrize("seed", range(10))
def test_random_plans_round_trip(read, seed):
    spec, _, problems = mixed_spec(seed, maybe=FEATURES)
    plan = best_plan(problems) or ir.Plan("infeasible", (ir.PeriodPlan("infeasible"),))
    periods = tuple(replace(each, options=replace(spec.options, rules=())) for each in plan.periods)
    carried = {"carried": problems[0].fixed, "carried_departures": problems[0].fixed_departures}
    plan = measured(spec, replace(plan, periods=periods, airspace=spec.airspace, **carried))
    assert read(planfile.to_json(plan)) == plan


def test_the_spec_places_the_nodes_that_a_plan_only_names(read):
    spec = network("F W 08:00", routes="per flight")
    assert violations(spec, read(BY_HAND, spec.airspace)) == []
    with pytest.raises(ir.SpecError, match=r'route\[0\] must be a list of 2, but is "W"'):
        read(BY_HAND)
    with pytest.raises(ir.SpecError, match=r'route\[1\] must be a node of the network, but is "Z"'):
        read(json.loads(json.dumps(BY_HAND).replace('"a"', '"Z"')), spec.airspace)


@pytest.mark.parametrize(("decimals", "rules"), [(3, set()), (0, {"airspace"})])
def test_rounded_places_are_the_spec_s_but_moved_ones_are_not(read, decimals, rules):
    document, spec = json.loads(SAMPLE.read_text()), language.load(SAMPLE.with_suffix(".tma"))
    for node in document["airspace"]["nodes"]:
        node["at"] = [round(each, decimals) for each in node["at"]]
    found = {each.rule for each in violations(spec, read(document, spec.airspace))}
    assert (found & {"airspace"}, bool(found)) == (rules, bool(rules))


@pytest.mark.parametrize("key", ["name", "at"])
def test_two_nodes_of_one_name_or_place_are_refused(read, key):
    document = json.loads(SAMPLE.read_text())
    first, second, *_ = document["airspace"]["nodes"]
    second[key] = first[key]
    with pytest.raises(ir.SpecError, match=r"nodes\[1\] has the name or the place of an earlier node"):
        read(document)
