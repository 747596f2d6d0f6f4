"""Networks beyond a brute force."""

from dataclasses import replace

import pytest

from tests.search.test_large import arlanda
from tests.support.lattices import as_network, lattice_problem
from tmadsl import ir, search
from tmadsl.airspace.routes import RouteSpace
from tmadsl.search import widening
from tmadsl.search.routes import catalogue
from tmadsl.verifier import period_violations


@pytest.fixture(autouse=True)
def no_route_is_listed(monkeypatch):
    monkeypatch.delattr(RouteSpace, "routes")


@pytest.mark.parametrize(
    ("name", "window"), [("0500.tma", 2), ("0500.tma", 5), ("hour.tma", 7), ("hour.tma", 9)]
)
def test_a_grid_written_out_as_a_network_has_the_grids_optimum(name, window):
    grid = arlanda(name, window=window)
    network = as_network(grid)
    expected, plan = search.solve(grid, ir.Budget()), search.solve(network, ir.Budget())
    assert (plan.status, plan.objective) == (expected.status, pytest.approx(expected.objective))
    assert not plan.has_plan or period_violations(network, plan) == []


def test_a_dense_lattice_without_any_limit_on_routes():
    problem = lattice_problem(1, size=16, spacing_nm=4, flights=16)
    plan = search.solve(problem, ir.Budget())
    assert (plan.status, period_violations(problem, plan)) == ("optimal", [])


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.long) for n in range(1, 8))])
def test_the_optimum_does_not_depend_on_how_many_routes_are_taken_at_a_time(seed, monkeypatch):
    problem = lattice_problem(seed, size=7, spacing_nm=8, flights=10)
    plan = search.solve(problem, ir.Budget())
    monkeypatch.setattr(catalogue, "FIRST_LISTING", 20)
    monkeypatch.setattr(widening, "FIRST_DETOUR", 0.05)
    other = search.solve(problem, ir.Budget())
    assert (plan.status, other.status, other.objective) == (
        "optimal",
        "optimal",
        pytest.approx(plan.objective),
    )


def test_flights_that_clash_at_their_entry_need_no_look_at_ever_longer_routes():
    problem = lattice_problem(0, size=12, spacing_nm=5, flights=1, window=ir.Window(0, 30))
    (flight,) = problem.flights
    clash = replace(problem, flights=(flight, replace(flight, id="twin")))
    assert search.solve(clash, ir.Budget()).status == "infeasible"
