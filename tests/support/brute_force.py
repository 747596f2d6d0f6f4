"""The optimum of a small problem, by trying every tree and every choice of each flight and departure.

It takes nothing from the package but its records, so that it shares no mistake with what it checks.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

from tests.support.brute_schedules import Schedules as Schedules
from tests.support.brute_schedules import charged_nm, price_per_nm
from tests.support.brute_schedules import edge_times as edge_times
from tests.support.brute_trees import MOVES as MOVES
from tests.support.brute_trees import SLACK
from tests.support.brute_trees import edges_of as edges_of
from tests.support.brute_trees import is_tree as is_tree
from tests.support.brute_trees import legal_routes as legal_routes
from tests.support.brute_trees import max_edges_of as max_edges_of
from tests.support.brute_trees import routes_of as routes_of
from tests.support.brute_trees import track as track
from tests.support.brute_trees import trees as trees


@dataclass(frozen=True)
class Result:
    objective: float  # of scenarios, the weighted mean
    routes: dict  # one of the optimal trees; empty with routes per flight
    cheapest_is_schedulable: bool  # whether some tree of least cost has a schedule
    picks: tuple  # for each scenario: one for each flight, and then for each departure


def optimum(problem):
    """None if the problem is infeasible."""
    return shared_optimum((problem,))


def shared_optimum(problems):
    """The best tree that has a schedule for each of the scenarios; None if there is none."""
    return _shared_optimum(tuple(problems))


@lru_cache(maxsize=2048)
def _shared_optimum(problems):
    schedules, total = [Schedules(problem) for problem in problems], sum(p.weight for p in problems)
    priced = ((sum(p.weight / total * cost(p, tree) for p in problems), tree) for tree in trees(problems[0]))
    ranked = sorted(priced, key=lambda pair: pair[0])
    best, found, cheapest_is_schedulable = math.inf, None, False
    for objective, tree in ranked:
        if objective >= best:
            break
        is_cheapest, picks = objective <= ranked[0][0] + SLACK, []
        for problem, each in zip(problems, schedules, strict=True):
            share = problem.weight / total
            price, own = each.cheapest(tree, below=(best - objective) / share + 2 * SLACK)
            if own is None:
                break
            objective += share * price
            picks.append(own)
        else:
            cheapest_is_schedulable |= is_cheapest
            if objective < best:
                best, found = objective, (tree, tuple(picks))
    return None if found is None else Result(best, found[0], cheapest_is_schedulable, found[1])


def least_deviation(problem, routes):
    """None if the flights cannot be scheduled on these routes."""
    return Schedules(problem).least_cost(routes)


def calmest(problem, flights):
    """The least deviation and its picks, with the routes and holding of these picks or planned flights."""
    kept = [(each.route, each.held if hasattr(each, "held") else each.held_s) for each in flights]
    return Schedules(problem).calmest(kept[: len(problem.flights)])


def cost(problem, routes):
    """What the tree settles of the objective: all but holding, deviation and routes per flight."""
    tree_length = problem.airspace.spacing_nm * sum(math.dist(*edge) for edge in edges_of(routes))
    lengths = {entry: charged_nm(problem, route) for entry, route in routes.items()}
    flying = sum(price_per_nm(problem, flight) * lengths.get(flight.entry, 0) for flight in problem.flights)
    return problem.options.tree_weight * tree_length + flying
