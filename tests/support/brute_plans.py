"""Plans made from the brute force's own times and figures."""

from tests.support import brute_force
from tmadsl import ir


def period_plan(problem, routes, entry_times):
    schedules, flights = brute_force.Schedules(problem), []
    entering = list(zip(problem.flights, entry_times, strict=True))
    for flight, start in entering:
        route = routes[flight.entry]
        times = tuple(schedules.passage(flight, route, start)[1].values())
        flights.append(ir.ScheduledFlight(flight.id, flight.entry, flight.wake, route, times))
    deviation = sum(schedules.deviation(flight, start) for flight, start in entering)
    objective = brute_force.cost(problem, routes) + problem.options.deviation_weight * deviation
    return ir.PeriodPlan("feasible", routes, tuple(flights), objective, deviation_cost=deviation)


def best_plan(problems):
    """None if there is none."""
    if best := brute_force.shared_optimum(problems):
        periods = (
            period_plan(p, best.routes, brute_force.Schedules(p).best(best.routes)[1]) for p in problems
        )
        return ir.Plan("optimal", tuple(periods), objective=best.objective)
    return None
