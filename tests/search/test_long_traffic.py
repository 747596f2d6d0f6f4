"""Traffic beyond the brute force, where two schedulers check each other; stops; and extreme costs."""

import math
import random
from dataclasses import replace
from itertools import count

import pytest

from tests.search.test_choices import cramp
from tests.support import brute_force
from tests.support.brute_plans import assert_optimal
from tests.support.random_features import mix
from tmadsl import search
from tmadsl.airspace.assemble import plans_of
from tmadsl.ir import Budget
from tmadsl.search.choices import ChoiceScheduler
from tmadsl.search.control import Control
from tmadsl.verifier import period_violations

KINDS = [("network", "hold"), ("hold", "departures"), ("profiles",), ("per_flight", "hold")]
MAYBE = ("runways", "previous", "scenarios", "fuel", "by_distance", "departures")


def seeds(quick, many):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(quick, many))]


def small(seed, kinds=KINDS):
    return mix(seed, *kinds[seed % len(kinds)], maybe=MAYBE)


def repeated(problem, rng, times):
    """Its traffic again and again, near enough for one spell to trouble the next."""
    planned = [flight.time for flight in problem.flights]
    period = round(max(planned) - min(planned)) + rng.choice((200, 300, 400, 600))

    def again(each, number):
        later = number * period + rng.randrange(-60, 61, 10)
        moved = {key: getattr(each, key) for key in ("time", "earliest", "latest")}
        moved = {key: time + later for key, time in moved.items() if time is not None}
        return replace(each, id=f"{each.id}_{number}", late_cost=rng.choice((0, 1, 1, 3.7)), **moved)

    def all_of(first):
        return (*first, *(again(each, n) for n in range(1, times) for each in first if rng.random() < 0.8))

    return replace(problem, flights=all_of(problem.flights), departures=all_of(problem.departures))


def mean(problems, plans):
    if not plans[0].has_plan:
        return math.inf
    pairs = list(zip(problems, plans, strict=True))
    assert not any(period_violations(*pair) for pair in pairs)
    return sum(problem.weight * plan.objective for problem, plan in pairs)


def best_of_every_tree(problems):
    """By the scheduler for choices, which shares no kernel with the one that the search has for trees."""
    schedulers, costs = [ChoiceScheduler(problem, Control(Budget())) for problem in problems], [math.inf]
    for tree in brute_force.trees(problems[0]):
        found = [
            each.solve({entry: [route] for entry, route in tree.items()}).schedule for each in schedulers
        ]
        if all(found):
            costs.append(mean(problems, plans_of(problems, "optimal", tree, found)))
    return min(costs)


@pytest.mark.parametrize("seed", seeds(4, 80))
def test_the_best_tree_is_the_best_of_all_by_the_other_scheduler(seed):
    rng = random.Random(seed)
    problems = [repeated(problem, rng, 4) for problem in small(seed, KINDS[:2])]
    plans = search.solve_all(problems, Budget())
    assert plans[0].status in ("optimal", "infeasible")
    assert mean(problems, plans) == pytest.approx(best_of_every_tree(problems), rel=1e-6)


@pytest.mark.parametrize("seed", seeds(4, 40))
def test_wherever_the_search_stops_the_optimum_lies_between_its_bound_and_its_plan(seed, monkeypatch):
    rng, check = random.Random(seed), Control.check
    problems = [repeated(problem, rng, 2) for problem in small(seed)]
    optimum = mean(problems, search.solve_all(problems, Budget()))
    cramp(monkeypatch)
    for power in count():
        steps = iter(range(2**power))

        def spend(self, steps=steps):
            self.stop[0] = self.budget.interrupted = next(steps, None) is None
            check(self)

        monkeypatch.setattr(Control, "check", spend)
        plans = search.solve_all(problems, Budget())
        if plans[0].status in ("optimal", "infeasible"):
            break
        bound = sum(problem.weight * plan.bound for problem, plan in zip(problems, plans, strict=True))
        assert bound * (1 - 1e-6) <= optimum <= mean(problems, plans) * (1 + 1e-6)
    assert mean(problems, plans) == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("seed", seeds(4, 60))
@pytest.mark.parametrize(("costs", "weight"), [((0, 0, 1), 1), ((1e9, 987654321.1), 1000), ((1, 2), 1e-9)])
def test_extreme_costs_change_nothing_of_the_proof(seed, costs, weight):
    def priced(movements):
        rng = random.Random(seed)
        return tuple(replace(m, early_cost=rng.choice(costs), late_cost=rng.choice(costs)) for m in movements)

    problems = [
        replace(
            problem,
            flights=priced(problem.flights),
            departures=priced(problem.departures),
            options=replace(problem.options, deviation_weight=weight),
        )
        for problem in small(seed)
    ]
    assert_optimal(problems, search.solve_all(problems, Budget()))


@pytest.mark.parametrize("kind", ["network", "per_flight"])
def test_departures_need_no_arrivals(kind):
    problems = [replace(problem, flights=()) for problem in mix(1, kind, "departures", "hold", rules=False)]
    assert_optimal(problems, search.solve_all(problems, Budget()))
