"""Presolve never cuts off the optimum of a model that the user has changed."""

import random
from itertools import pairwise
from pathlib import Path

import pytest

import tmadsl
from tests.support.random_specs import random_problem, spec_of
from tmadsl import language, search
from tmadsl.ir import Budget, SolverError
from tmadsl.solvers import Settings
from tmadsl.studies.compiled import Compiled

ROOT = Path(__file__).parents[2]
TINY, EIGHT_AM = ROOT / "specs/tiny.tma", 8 * 3600


def solved(compiled):
    return compiled.run(Settings(), Budget()).periods[0]


def entry_times(period):
    return {flight.id: flight.times[0] for flight in period.flights}


def entering(model, flight):
    if "tau" in model.variables:
        return model.variables["tau"].sel(flight=flight)
    return model.variables["y"].sel(flight=flight, position=1)


def bar_an_edge(model, best, rng):
    tail, head = rng.choice(sorted(best.tree))
    model.add_constraints(model.variables["x"].sel(from_node=tail, to_node=head).sum() == 0)


def bar_a_route(model, best, rng):
    entry, route = rng.choice(sorted(best.routes.items()))
    if "rho" in model.variables:
        model.add_constraints(model.variables["rho"].sel(entry=entry, route=route).sum() <= 0)
    else:
        tail, head = rng.choice(list(pairwise(route)))
        model.add_constraints(
            model.variables["x_ep"].sel(entry=entry, from_node=tail, to_node=head).sum() <= 0
        )


def move_a_flight(model, best, rng):
    flight = rng.choice(best.flights)
    model.add_constraints(entering(model, flight.id).sel(time=flight.times[0]).sum() == 0)


def pin_a_flight(model, best, rng):
    starts = entering(model, rng.choice(best.flights).id)
    times = starts.coords["time"]
    model.add_constraints(
        ((times - times.min()) * starts).sum() == rng.choice(sorted(times.values - times.values.min()))
    )


def move_one_of_two(model, best, rng):
    first, second = (
        entering(model, f.id).sel(time=f.times[0]).sum() for f in (best.flights[0], best.flights[-1])
    )
    model.add_constraints(first + second <= 1)


CHANGES = [bar_an_edge, bar_a_route, move_a_flight, pin_a_flight, move_one_of_two]
QUICK = {(0, "m2", bar_a_route), (1, "m2", bar_an_edge), (1, "m2", pin_a_flight), (1, "m1", move_one_of_two)}


@pytest.mark.parametrize(
    ("seed", "model", "change"),
    [
        pytest.param(seed, model, change, marks=() if (seed, model, change) in QUICK else pytest.mark.long)
        for seed in (0, 1, 2, 3, 5, 6, 7, 8)
        for model in ("m1", "m2")
        for change in CHANGES
    ],
)
def test_presolve_gives_the_full_models_optimum(seed, model, change):
    problem, periods = random_problem(seed), []
    best = search.solve(problem, Budget())
    for presolve in (True, False):
        compiled = Compiled(spec_of(problem)[0], model, presolve=presolve)
        change(compiled.model, best, random.Random(seed))
        periods.append(solved(compiled))
    quick, full = periods
    assert (quick.status, quick.objective) == (full.status, pytest.approx(full.objective))
    assert quick.routes != full.routes or quick.deviation_cost == pytest.approx(full.deviation_cost)


def test_the_least_deviation_respects_an_added_row():
    compiled = Compiled(language.load(TINY, {"window": "3"}))
    model = compiled.model
    late = [entering(model, flight).sel(time=slice("08:03", None)).sum() for flight in "AB"]
    model.add_constraints(late[0] + late[1] >= 1)
    period = solved(compiled)
    assert (period.status, period.deviation_cost) == ("optimal", 3)
    assert sorted(entry_times(period).values())[:2] == [EIGHT_AM, EIGHT_AM + 180]


def test_a_changed_objective_is_kept_through_the_deviation_step():
    compiled = Compiled(language.load(TINY))
    starts = entering(compiled.model, "C")
    compiled.model.add_objective((starts.coords["time"] * starts).sum(), sense="max", overwrite=True)
    period = solved(compiled)
    assert (period.status, period.bound, entry_times(period)["C"]) == ("optimal", None, EIGHT_AM + 360)
    assert period.notes[-1] == f"the changed model's own objective is {EIGHT_AM + 360}.0000"


def test_added_variables_and_changed_bounds_count():
    compiled = Compiled(language.load(TINY))
    model = compiled.model
    late = model.add_variables(0, 1, name="late")
    model.add_constraints(entering(model, "C").sel(time="08:06").sum() - late == 0)
    assert entry_times(solved(compiled))["C"] == EIGHT_AM + 300
    late.update(lower=1)
    assert entry_times(solved(compiled))["C"] == EIGHT_AM + 360


def test_removing_rows_is_not_hidden_by_presolve_and_gives_no_unsafe_plan():
    compiled = Compiled(language.load(TINY, {"window": "0"}))
    compiled.model.remove_constraints("separation_cliques")
    with pytest.raises(SolverError, match="does not verify"):
        solved(compiled)


def test_rows_that_cannot_hold_are_infeasible_also_under_auto():
    compiled = Compiled(language.load(TINY, {"window": "auto"}))
    compiled.model.add_constraints(entering(compiled.model, "A").sel(time="08:00").sum() == 1)
    assert solved(compiled).status == "infeasible"


def test_barred_edges_do_not_move_the_route_from_which_a_detour_counts():
    """Were the barred edge an obstacle, the next shortest route would set a wider limit."""
    spec = language.load(TINY, {"max_edges": "7", "min_turn_angle": "90", "max_detour": "0 NM"})
    compiled = Compiled(spec)
    first_edges = compiled.model.variables["x"].sel(from_node=spec.airspace.entry("W").node)
    compiled.model.add_constraints(first_edges.sum() == 0)
    assert solved(compiled).notes == ("presolve proved infeasibility, so the solver was not called",)


def test_looking_at_the_model_changes_nothing():
    compiled = Compiled(language.load(TINY))
    assert "rho" in compiled.model.variables
    assert solved(compiled).notes[0].startswith("presolve kept 2 of")


THREE_ENTRIES = """
airspace {
  grid 5 x 5
  spacing 6 NM
  runway R at (2, 0) heading 180
  entry W at (0, 4)
  entry N at (2, 4)
  entry E at (4, 4)
}
separation in min {
  leader H M
  H 2 3
  M 2 2
}
profile steady in min { any: 2 ... }
fleet {
  id entry time wake
  A W 08:00 M
  B E 08:00 H
  C N 08:01 M
  D W 08:04 M
}
options {
  window = 2 min
  max_edges = 6
}
"""
each_way = pytest.mark.parametrize("way", [{}, {"decompose": True}, {"presolve": False}], ids=str)


def diagonal_edges(model):
    x = model.variables["x"]
    ends = enumerate(zip(x.coords["from_node"].values, x.coords["to_node"].values, strict=True))
    return x.isel(x_index=[n for n, (a, b) in ends if all(map(str.__ne__, a.split(","), b.split(",")))]).sum()


def diagonals(period):
    return sum(tail[0] != head[0] and tail[1] != head[1] for tail, head in period.tree)


@each_way
def test_a_large_coefficient_does_not_hide_a_broken_row(way):
    compiled = Compiled(tmadsl.loads(THREE_ENTRIES), **way)
    model, always = compiled.model, compiled.model.variables["rho"].sel(entry="W").sum()
    model.add_constraints(diagonal_edges(model) + 1e7 * always <= 3 + 1e7)
    period = solved(compiled)
    assert (period.status, diagonals(period), period.objective) == ("optimal", 3, pytest.approx(108.5294))


@each_way
@pytest.mark.parametrize(
    ("per_edge", "per_diagonal", "least"), [(1e6, 1, "8000003.0000"), (0, 1e-7, "3e-07")]
)
def test_the_scale_of_an_own_objective_does_not_matter(way, per_edge, per_diagonal, least):
    compiled = Compiled(tmadsl.loads(THREE_ENTRIES), **way)
    model = compiled.model
    model.add_objective(
        per_edge * model.variables["x"].sum() + per_diagonal * diagonal_edges(model), overwrite=True
    )
    period = solved(compiled)
    assert (period.status, diagonals(period)) == ("optimal", 3)
    assert period.notes[-1] == f"the changed model's own objective is {least}"
