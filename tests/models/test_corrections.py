"""Each row of the paper, put back as printed, changes an answer.

Corrections that add a whole family are in test_families.py.
"""

from dataclasses import replace

import numpy as np
import pytest

from tests.support import milp
from tests.support.corridors import CASES, fixed, flight, problem
from tmadsl import models
from tmadsl.airspace.closed_times import ClosedTimes
from tmadsl.models import closures, separation, tree
from tmadsl.models.algebra import All, Sum, equal
from tmadsl.models.tracks import Track

both_models = pytest.mark.parametrize("model", ["m1", "m2"])


def swapped(ours, printed):
    return lambda families: [printed if family is ours else family for family in families]


def check_undoing(case, model, change=list, patch=None):
    assert milp.is_right(case, model, "paper")
    with pytest.MonkeyPatch.context() as patching:
        if patch:
            patching.setattr(*patch)
        assert not milp.is_right(case, model, "paper", change)


def not_entering(m, arrival, step):
    labels = [start[arrival.window.index(step)] for start in m.starts(arrival) if step in arrival.window]
    return equal(Sum.of(All(labels)), 0, flight=arrival)


def test_a_flight_may_enter_at_the_planned_time_of_another():
    def y5n(m):
        for one in m.arrivals:
            for other in set(m.owners[one.flight.entry]) - {one}:
                yield not_entering(m, other, one.scenario.timing.planned(one.flight))

    case = problem(["01 00"], flight("A", 0, window=(0, 1)), flight("A", 0, window=(0, 1)))
    check_undoing(case, "m1", lambda families: [*families, y5n])


def test_a_flight_may_enter_at_its_own_planned_time():
    def y3n(m):
        return (
            not_entering(m, arrival, arrival.scenario.timing.planned(arrival.flight))
            for arrival in m.arrivals
        )

    check_undoing(problem(["01 00"], flight("A", 0)), "m1", lambda families: [*families, y3n])


@both_models
def test_cells_beside_the_runway_hold_one_diagonal(model):
    def away_from_the_runway(m):
        x, y = m.runways[0]
        beside = {(x, y), (x - 1, y), (x, y - 1), (x - 1, y - 1)}
        return (rows for rows in tree.no_crossing(m) if rows.coordinates["node"] not in beside)

    check_undoing(CASES["crossing beside the runway"], model, swapped(tree.no_crossing, away_from_the_runway))


def rows_only_from(first, last):
    during = Track.during

    def clipped(track, start, stop):
        return during(track, start, np.where((first <= start) & (start <= last), stop, start))

    return Track, "during", clipped


@pytest.mark.parametrize(
    ("wakes", "window"), [("MLM", (0, 0)), ("MML", (0, 0)), ("MMM", (-1, 0)), ("MMM", (0, 0))]
)
def test_separation_covers_the_last_steps(wakes, window):
    """The two flights land at 3 and 4, so the printed rows end at 4 − σ + 1. The cases: M2.12, 13, 17, 18."""
    flights = (
        flight("A", 0, wakes[0], minutes=[3]),
        flight("A", 3, wakes[1]),
        flight("A", -9, wakes[2], window=window),
    )
    check_undoing(problem(["01 00"], *flights, gaps=((3, 3), (3, 3))), "m2", patch=rows_only_from(-np.inf, 2))


@both_models
def test_separation_covers_the_time_before_the_period(model):
    case = problem(["01 00"], flight("A", 0, window=(-3, -3)), flight("A", 1, window=(-4, -4)))
    check_undoing(case, model, patch=rows_only_from(0, np.inf))


@both_models
def test_each_order_has_its_own_separation_from_a_fixed_flight(model):
    def as_if_behind(closed, node, wake, _flown=0):
        gaps = [
            (time // 60, closed._timing.separation(its, wake))
            for time, its, _ in closed.at_node.get(node, ())
        ]
        return [range(step - gap + 1, step + gap) for step, gap in gaps]

    case = problem(["01 00"], flight("A", 0), gaps=((1, 3), (1, 1)), carried=fixed("01 00", 2, 3, wake="L"))
    check_undoing(case, model, patch=(ClosedTimes, "barred_steps", as_if_behind))


@both_models
def test_a_flight_that_landed_before_the_period_still_counts(model):
    case = problem(["01 00"], flight("A", 0, window=(-2, -2)), carried=fixed("01 00", -2, -1))
    assert milp.solution(models.build(case, model, "paper")) is None
    assert milp.solution(models.build(replace(case, fixed=()), model, "paper"))


@both_models
def test_a_flight_already_on_the_crossing_edge_conflicts(model):
    def entering_meanwhile(closed, edge, *_):
        return [range(start // 60, end // 60 + 1) for start, end in closed.against_edge.get(edge, ())]

    check_undoing(
        CASES["across a fixed flight"], model, patch=(ClosedTimes, "barred_entering", entering_meanwhile)
    )


@both_models
def test_a_shifted_flight_is_judged_at_its_shifted_time(model):
    def at_the_planned_time(m):
        for edge, (steps, _), arrival, offset, labels in m.edge_visits(*m.scenarios):
            enters = arrival.scenario.timing.planned(arrival.flight) + offset
            if any(
                enters in barred
                for barred in ClosedTimes(arrival.scenario.timing).barred_entering(edge, steps)
            ):
                yield equal(Sum.of(All(labels)), 0, edge=edge)

    case = problem(["11 00"], flight("A", 1, window=(0, 2)), carried=fixed("01 10 00", 1, 2, 9))
    check_undoing(case, model, swapped(closures.clear_of_fixed_on_edges, at_the_planned_time))


@both_models
def test_the_tree_is_read_from_the_routes(model):
    case = replace(CASES["idle old edges"], previous_tree=None)
    built = models.build(case, model, "paper")
    stray = built.draft.x.labels_of([((1, 2), (2, 2))])
    _, values = milp.solution(built, fixed=(stray, 1))
    assert milp.plan_of(built, values).routes == {"A": ((0, 2), (1, 1), (1, 0))}


@both_models
def test_the_printed_big_m_is_just_large_enough(model):
    """Three light flights fit into the three minutes that a medium one would need."""
    lights = (flight("A", time, "L") for time in (0, 1, 2))
    case = problem(["01 00"], *lights, flight("A", 0, window=(0, 3)), gaps=((1, 3), (1, 1)))
    check_undoing(case, model, patch=(separation, "_omega", lambda _: 2))
