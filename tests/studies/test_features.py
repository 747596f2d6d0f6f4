"""`auto`, periods and explain with networks, each flight's choices, departures and altitude."""

from dataclasses import replace

import pytest

from tests.support import brute_force
from tests.support.random_features import mixed_spec
from tests.support.toy import solved
from tests.support.toy_network import network
from tmadsl import ir
from tmadsl.studies.explain import explain

KINDS = [
    ("network",),
    ("per_flight",),
    ("hold",),
    ("per_flight", "hold", "profiles"),
    ("departures",),
    ("per_flight", "departures", "altitude"),
]
SEEDS = [*range(6), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(6, 150))]


def posed(seed, **options):
    spec, previous, (problem,) = mixed_spec(seed, *KINDS[seed % len(KINDS)], maybe=("previous", "runways"))
    return replace(spec, options=replace(spec.options, **options)), previous, problem


def has_plan(problem, **options):
    return (
        brute_force.shared_optimum([replace(problem, options=replace(problem.options, **options))])
        is not None
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_finds_the_least_window(seed):
    spec, previous, problem = posed(seed, window=ir.AUTO)
    (plan,), step = solved(spec, previous).periods, problem.options.time_step
    if not plan.has_plan:
        assert plan.status == "infeasible"
        assert not has_plan(problem, window=ir.Window(-600, 600))
        return
    late = plan.options.window.latest
    assert not late or not has_plan(problem, window=ir.Window(step - late, late - step))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_conflict_is_one_and_the_hold_is_the_least(seed):
    spec, previous, problem = posed(seed, window=ir.Window(), departure_window=ir.Window())
    problem = replace(
        problem, options=replace(problem.options, window=ir.Window(), departure_window=ir.Window())
    )
    found, step = explain(spec, previous, ir.Budget()), problem.options.time_step
    assert (found.status == "feasible") == has_plan(problem)
    assert found.lines()
    if found.status == "feasible":
        return
    flights, departures = (
        {each.id for each in own} for own in (found.conflict.flights, found.conflict.departures)
    )
    assert not has_plan(
        replace(
            problem,
            flights=tuple(each for each in problem.flights if each.id in flights),
            departures=tuple(each for each in problem.departures if each.id in departures),
        )
    )
    for late in (remedy for remedy in found.remedies if remedy.option == "departure_window"):
        assert late.decided
        assert late.works is None or has_plan(problem, departure_window=ir.Window(0, late.works))
        assert not has_plan(problem, departure_window=ir.Window(0, (late.works or 900) - step))
    (hold,) = (remedy for remedy in found.remedies if remedy.option == "hold")
    assert hold.decided
    if hold.works is None:
        assert not has_plan(problem, hold=ir.Hold(step, 900))
    else:
        assert has_plan(problem, hold=ir.Hold(hold.start, hold.works))
        assert not has_plan(problem, hold=ir.Hold(hold.start, hold.works - step))


def test_departures_are_told_their_least_window():
    """They leave two minutes apart."""
    departures = [f"{name} RWY 09:00" for name in "XYZ"]
    found = explain(
        network("A W 08:00", departures=departures, departure_window="-1 min to 1 min"), None, ir.Budget()
    )
    assert found.to_json()["min_departure_window_s"] == 180
    assert "  departure_window  -1 min to 3 min" in found.lines()


def test_an_entry_too_high_for_a_network_is_named_alone():
    found = explain(network("A W 08:00", entry="altitude FL300", descent="3 deg"), None, ir.Budget())
    assert [cause.name for cause in found.conflict.causes] == ["W"]
    assert [rule.name for rule in found.conflict.rules] == ["descent"]


def test_three_legs_into_one_fix_are_told_of_routes_per_flight():
    third = "entry N at (0, 40)\nentry S at (-20, 12)\nlegs N, IF\nlegs S, IF"
    found = explain(network("A W 08:00", airspace=third), None, ir.Budget())
    assert "routes = per flight needs no tree" in found.conflict.causes[-1].message
    assert solved(network("A W 08:00", airspace=third, routes="per flight")).status == "optimal"


def test_routes_per_flight_hand_on_no_tree():
    first = solved(network("A W 08:00"))
    second = solved(network("B W 09:00", routes="per flight"), first)
    (third,) = solved(
        network("C W 10:00", more="rules {\nroute W via B\n}", max_tree_changes=0), second
    ).periods
    assert (third.status, third.tree_changes) == ("optimal", None)


@pytest.mark.parametrize(
    ("ceiling", "status"), [(1910.6143, "optimal"), (1910.6145, "optimal"), (1910.615, "infeasible")]
)
def test_the_search_and_the_verifier_give_a_band_the_same_slack(ceiling, status):
    """The leg to FAF ends at 1,910.61432 ft, and a millionth of an NM is 0.0003 ft."""
    band = f"obstacle Low circle (0, 9) radius 1 NM below {ceiling} ft"
    assert (
        solved(
            network(
                "A W 08:00",
                airspace=band,
                descent="3 deg",
                routes="per flight",
                more="rules {\nroute W to RWY\n}",
            )
        ).status
        == status
    )
