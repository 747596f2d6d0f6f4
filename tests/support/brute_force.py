"""The optimum of a small problem, by trying every tree and every entry time.

It takes nothing from the package but its records, so that it shares no mistake with what it checks.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from tests.support.brute_schedules import Schedules as Schedules
from tests.support.brute_schedules import edge_times as edge_times
from tests.support.brute_trees import MOVES as MOVES
from tests.support.brute_trees import SLACK, in_area, written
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
    routes: dict  # one of the optimal trees
    cheapest_is_schedulable: bool  # whether some tree of least cost has a schedule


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
    best, best_tree, cheapest_is_schedulable = math.inf, None, False
    for objective, tree in ranked:
        if objective >= best:
            break
        if any(each.least_cost(tree, any_schedule=True) is None for each in schedules):
            continue
        cheapest_is_schedulable |= objective <= ranked[0][0] + SLACK
        for problem, each in zip(problems, schedules, strict=True):
            if weight := problem.options.deviation_weight:
                objective += problem.weight / total * weight * each.least_cost(tree)
        if objective < best:
            best, best_tree = objective, tree
    return None if best_tree is None else Result(best, best_tree, cheapest_is_schedulable)


def least_deviation(problem, routes):
    """None if the flights cannot be scheduled on these routes."""
    return Schedules(problem).least_cost(routes)


def cost(problem, routes):
    """The objective without the deviation."""
    tree_length = sum(math.dist(*edge) for edge in edges_of(routes))
    areas = [(problem.airspace.area(name), factor) for name, factor in written(problem.options, "costs")]

    def factored(edge):
        return math.dist(*edge) * max((factor for area, factor in areas if in_area(area, edge)), default=1)

    lengths = {entry: sum(map(factored, pairwise(route))) for entry, route in routes.items()}
    flown = sum(lengths[flight.entry] for flight in problem.flights)
    weight = problem.options.tree_weight
    return problem.airspace.spacing_nm * (weight * tree_length + (1 - weight) * flown)
