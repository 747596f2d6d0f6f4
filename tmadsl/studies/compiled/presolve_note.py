"""Says what presolve left to the model, so that nobody takes the solver's word for more than it is."""

from collections.abc import Sequence
from itertools import islice

from tmadsl.airspace.routes import route_space
from tmadsl.ir import Problem, SpecError
from tmadsl.ir.limits import MAX_ROUTES_PER_FLIGHT
from tmadsl.ir.text import counted
from tmadsl.models.scenario import KEPT_TAKE_OFF_MIN


def what_presolve_kept(problems: Sequence[Problem]) -> str:
    first = problems[0]
    routes = f"{len(first.airspace.entries):,} of {_all_routes(first)}"
    if first.options.per_flight:
        routes = f"one of {_all_routes(first)} for each flight"
    chosen = {
        "profile": any(flight.other_profiles for problem in problems for flight in problem.flights),
        "holding": any(problem.options.hold for problem in problems),
    }
    others = " and ".join(name for name, is_chosen in chosen.items() if is_chosen)
    kept = [routes, *[f"each flight's {others}"] * bool(others)]
    if any(problem.departures for problem in problems):
        kept.append(f"each take-off within {KEPT_TAKE_OFF_MIN} min of its time")
    return "presolve kept " + "; ".join(kept)


def _all_routes(problem: Problem) -> str:
    space = route_space(problem.airspace, problem.options)
    if not problem.airspace.is_network:
        counts, exact = space.counts
        return ("" if exact else "up to ") + counted(sum(counts.values()), "route")
    try:  # a dense network's routes would take longer to count than to choose from
        some = [sum(1 for _ in islice(space.routes(b), MAX_ROUTES_PER_FLIGHT + 1)) for b in space.walks]
    except SpecError:
        return "the routes"
    return ("at least " if max(some) > MAX_ROUTES_PER_FLIGHT else "") + counted(sum(some), "route")
