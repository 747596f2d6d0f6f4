"""`compile` and `crosscheck` on networks, with each flight's choices and with departures."""

import random
import re

import pytest

from tests.studies.test_changed_model import entering, move_a_flight, move_one_of_two, pin_a_flight, solved
from tests.support.brute_plans import assert_optimal
from tests.support.cli import CASES
from tests.support.random_features import FEATURES, mixed_spec
from tmadsl import language
from tmadsl.ir import Budget, SpecError
from tmadsl.solvers import Settings
from tmadsl.studies.compiled import Compiled
from tmadsl.studies.crosscheck import crosscheck

TWO_WAYS = """
airspace {
  runway RWY at (0, 0)
  entry WEST at (-10, 10)
  fix FAF at (0, 5)
  fix BASE at (0, 10)
  legs WEST, FAF, RWY
  legs WEST, BASE, FAF
}
separation in min {
  leader M
  M      2
}
profile jet by distance in min {
  20 NM: 5
}
fleet {
  id entry time  wake
  A  WEST  08:00 M
  B  WEST  08:00 M
}
options {
  window = 0 min to 1 min
  routes = per flight
  hold = 2 min to 5 min
}
"""
both_models = pytest.mark.parametrize("model", ["m1", "m2"])


def test_nodes_and_routes_go_by_name():
    spec = language.loads(TWO_WAYS, {"routes": "per entry"})
    variables = Compiled(spec).model.variables
    assert list(variables["rho"].coords["route"].values) == ["WEST-FAF-RWY", "WEST-BASE-FAF-RWY"]
    direct = [spec.airspace.entry("WEST").node, spec.airspace.fix("FAF").node, spec.airspace.runway.node]
    for route in ("WEST-FAF-RWY", ["WEST", "FAF", "RWY"], direct):
        assert list(variables["rho"].sel(route=route).coords["route"].values) == ["WEST-FAF-RWY"]
    assert variables["x"].sel(from_node="WEST", to_node=["FAF", "BASE"]).size == 2
    assert variables["x"].sel(from_node=direct[1]).size == 1


@pytest.mark.parametrize(
    ("model", "name"),
    [("m2", "tau(A,WEST,WEST_BASE_FAF_RWY,120,28920)"), ("m1", "y(B,WEST,3,2,20.0,10.0,BASE,0,28980)")],
)
def test_an_emitted_file_names_the_nodes(model, name, tmp_path):
    Compiled(language.loads(TWO_WAYS), model).emit(tmp_path / "m.lp", Budget())
    assert name in (tmp_path / "m.lp").read_text()


@both_models
def test_a_row_can_forbid_one_flight_to_hold(model):
    for flight, other in ("AB", "BA"):
        compiled = Compiled(language.loads(TWO_WAYS), model, presolve=model == "m2")
        compiled.model.add_constraints(entering(compiled.model, flight).sel(held=slice(1, None)).sum() == 0)
        assert {f.id: f.held_s for f in solved(compiled).flights} == {flight: 0, other: 120}


def test_under_an_objective_of_ones_own_no_flight_holds_without_need():
    compiled = Compiled(language.loads(TWO_WAYS))
    tau = compiled.model.variables["tau"]
    compiled.model.add_objective(tau.sel(route="WEST-FAF-RWY").sum(), overwrite=True)
    period = solved(compiled)
    assert [len(flight.route) for flight in period.flights] == [4, 4]
    assert (sorted(f.held_s for f in period.flights), period.deviation_cost) == ([0, 120], 0)


@both_models
@pytest.mark.parametrize("presolve", [True, False])
def test_a_period_without_flights_has_a_plan(model, presolve):
    spec = language.loads(re.sub(r"  [AB]  WEST.*\n", "", TWO_WAYS))
    period = solved(Compiled(spec, model, presolve=presolve))
    assert (period.status, period.objective) == ("optimal", 0)


def test_presolve_says_all_that_it_kept():
    spec = language.load(CASES / "departures" / "free-hold-priced-departures.tma")
    (note,) = solved(Compiled(spec)).notes
    assert re.match(r"presolve kept one of \d+ routes for each flight; ", note)
    assert note.endswith("; each flight's holding; each take-off within 1 min of its time")


def test_the_decomposition_refuses_at_once_what_it_does_not_take():
    with pytest.raises(SpecError, match="does not take `routes = per flight` or `hold`"):
        Compiled(language.loads(TWO_WAYS), decompose=True)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(12))
def test_presolve_and_crosscheck_take_every_feature(seed):
    spec, previous, problems = mixed_spec(seed, FEATURES[seed % 7], maybe=FEATURES)
    plan = Compiled(spec, ["m1", "m2"][seed % 2], previous=previous).run(Settings(), Budget())
    assert_optimal(problems, plan.periods)
    assert crosscheck(spec, Settings(), Budget(), previous=previous).verdict == "equal"


@pytest.mark.long
@pytest.mark.parametrize("seed", range(12))
def test_presolve_gives_a_changed_models_optimum(seed):
    spec, _, _ = mixed_spec(seed, ["per_flight", "hold", "profiles", "departures"][seed % 4], rules=False)
    best, periods = solved(Compiled(spec)), []
    for presolve in (True, False):
        compiled = Compiled(spec, ["m2", "m1"][seed // 4 % 2], presolve=presolve)
        [move_a_flight, pin_a_flight, move_one_of_two][seed % 3](compiled.model, best, random.Random(seed))
        periods.append(solved(compiled))
    quick, full = periods
    assert (quick.status, quick.objective) == (full.status, pytest.approx(full.objective))
