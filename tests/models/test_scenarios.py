"""Several problems in one model: one tree, and flights for each."""

from dataclasses import replace

import pytest

from tests.support import brute_force, milp
from tests.support.corridors import flight, nodes, problem
from tmadsl import models
from tmadsl.ir import Budget
from tmadsl.models import m2

SHORT, LONG = "03 12 11 10", "03 13 12 11 10"
PATHS = [SHORT, LONG, "23 12 11 10"]
CALM = replace(problem(PATHS, flight("A", 0)), scenario="calm", weight=0.75)
# Its two flights meet unless A takes the long way.
BUSY = replace(problem(PATHS, flight("A", 1), flight("B", 1), time_step=30), scenario="busy", weight=0.25)

both_models = pytest.mark.parametrize("model", ["m1", "m2"])


@both_models
def test_one_scenario_decides_the_tree_for_all(model):
    built = models.build([CALM, BUSY], model)
    objective, values = milp.solution(built)
    plans = built.plans(values, "optimal")
    assert [plan.routes["A"] for plan in plans] == [nodes(LONG)] * 2
    assert [{f.id: f.times[0] for f in plan.flights} for plan in plans] == [{"F1": 0}, {"F1": 60, "F2": 60}]
    assert objective == pytest.approx(brute_force.shared_optimum([CALM, BUSY]).objective)


def test_flights_are_selected_by_scenario_and_keep_their_own_times():
    tau = models.build([CALM, BUSY], "m2").model.variables["tau"]
    assert set(tau.sel(scenario="busy", flight="F1").coords["time"].values) == {60}
    assert set(tau.sel(scenario="calm").coords["time"].values) == {0}


@both_models
def test_a_model_without_scenarios_has_no_such_coordinate(model):
    built = models.build(replace(BUSY, scenario=None), model).model
    assert not [name for name in built.variables if "scenario" in built.variables[name].coords]
    assert not [name for name in built.constraints if "scenario" in built.constraints[name].coords]


def test_the_tree_alone_ignores_the_times():
    whole, untimed = models.build([CALM, BUSY], "m2"), m2.M2([CALM, BUSY], True, (), Budget(), timed=False)
    tree = models.Built.of(untimed, m2.tree_families(untimed))
    assert list(tree.model.variables) == ["x", "rho"]
    assert list(tree.costs) == list(whole.costs[: tree.size.columns])
    assert tree.draft.read_routes(milp.solution(tree)[1])["A"] == nodes(SHORT)
