"""A changed model has the same optimum in pieces as whole."""

import random
from itertools import pairwise

import numpy as np
import pytest

from tests.support import brute_force
from tests.support.cli import CASES
from tests.support.random_rules import random_spec
from tmadsl import language
from tmadsl.ir import Budget
from tmadsl.solvers import Settings
from tmadsl.studies.compiled import Compiled

TINY = CASES.parents[1] / "specs/tiny.tma"


def solved(compiled):
    return compiled.run(Settings(), Budget()).periods


def random_weights(variable, rng, least=0):
    return variable.labels.copy(data=np.array([rng.randint(least, 5) for _ in range(variable.size)], float))


def some_flight(model, plans, rng):
    flight, tau = rng.choice(plans[0].flights), model.variables["tau"]
    scenario = {"scenario": tau.coords["scenario"].values[0]} if plans[1:] else {}
    return flight, tau.sel(flight=flight.id, **scenario)


def lose_an_edge(model, plans, rng):
    tree = [model.variables["x"].sel(from_node=tail, to_node=head).sum() for tail, head in plans[0].tree]
    model.add_constraints(sum(tree[1:], tree[0]) <= len(tree) - 1)


def pay_for_a_route(model, plans, rng):
    entry, route = rng.choice(sorted(plans[0].routes.items()))
    fine = model.add_variables(0, 9, name="fine", integer=True)
    model.add_constraints(3 * model.variables["rho"].sel(entry=entry, route=route).sum() - 2 * fine <= 0)
    model.add_objective(model.objective.expression + rng.choice((0.1, 10)) * fine, overwrite=True)


def maximise_something(model, plans, rng):
    x, rho = model.variables["x"], model.variables["rho"]
    gain = (random_weights(x, rng, -5) * x).sum() + (random_weights(rho, rng, -5) * rho).sum()
    model.add_objective(gain, sense="max", overwrite=True)


def move_a_flight_by_a_variable(model, plans, rng):
    flight, enters = some_flight(model, plans, rng)
    stays = model.add_variables(binary=True, name="stays")
    model.add_constraints(enters.sel(time=flight.times[0]).sum() - stays == 0)
    model.add_constraints(stays <= 0.5)


def tie_a_time_to_an_edge(model, plans, rng):
    flight, enters = some_flight(model, plans, rng)
    tail, head = rng.choice(list(pairwise(rng.choice(sorted(plans[0].routes.values())))))
    edge = model.variables["x"].sel(from_node=tail, to_node=head).sum()
    model.add_constraints(enters.sel(time=slice(flight.times[0], None)).sum() + edge <= 1)


def weigh_times_and_routes(model, plans, rng):
    (_, one), (_, other) = some_flight(model, plans, rng), some_flight(model, plans, rng)
    terms = [
        (random_weights(v, rng) * v).sum()
        for v in (one, other, model.variables["rho"].sel(entry=min(plans[0].routes)))
    ]
    model.add_constraints(terms[0] + terms[1] + terms[2] <= 5)


def bound_some_times(model, plans, rng):
    tau = model.variables["tau"]
    tau.update(upper=(random_weights(tau, rng) > 1) * 1.0)


CHANGES = [
    lose_an_edge,
    pay_for_a_route,
    maximise_something,
    move_a_flight_by_a_variable,
    tie_a_time_to_an_edge,
    weigh_times_and_routes,
    bound_some_times,
]
KINDS = [{}, {"by_distance": True}, {"scenarios": 2}, {"previous": True, "runways": 2}]


def own_objective(plans):
    own = [float(note.split()[-1]) for note in plans[0].notes if "own objective" in note]
    return own[0] if own else sum((plan.weight or 1) * (plan.objective or 0) for plan in plans)


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=() if seed == 4 else pytest.mark.long) for seed in range(140)]
)
def test_pieces_give_the_whole_models_optimum(seed, one_process):
    posed = (random_spec(seed + skip, **KINDS[seed % len(KINDS)]) for skip in range(0, 9000, 1000))
    spec, previous, _ = next(
        each for each in posed if brute_force.shared_optimum(each[2]) and each[2][0].flights
    )
    unchanged, found = solved(Compiled(spec, previous=previous, decompose=True)), []
    for way in ({"decompose": True}, {"presolve": False}, {}):
        compiled = Compiled(spec, previous=previous, **way)
        CHANGES[seed % len(CHANGES)](compiled.model, unchanged, random.Random(seed))
        found.append(solved(compiled))
    pieces, whole, presolved = found
    assert "the changed model went to the decomposition" in pieces[0].notes
    for plans in (pieces, presolved):
        assert plans[0].status == whole[0].status
        assert own_objective(plans) == pytest.approx(own_objective(whole), abs=2e-4)
        if plans[0].routes == whole[0].routes:
            assert [p.deviation_cost for p in plans] == pytest.approx([p.deviation_cost for p in whole])


def test_costs_on_times_go_to_the_whole_model_and_a_note_says_why():
    compiled = Compiled(language.load(TINY), decompose=True)
    enters = compiled.model.variables["tau"].sel(flight="C")
    compiled.model.add_objective((enters.coords["time"] * enters).sum(), overwrite=True)
    (period,) = solved(compiled)
    assert period.notes[1] == "the changed model was solved in full"
    assert period.notes[0].endswith("as its objective puts costs of its own on `tau`")
