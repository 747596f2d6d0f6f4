"""Plans made from the brute force's own times and figures, and a method's plans beside its optimum."""

import pytest

from tests.support import brute_force
from tmadsl import ir
from tmadsl.verifier import period_violations


def period_plan(problem, routes, picks):
    schedules, flights, departures = brute_force.Schedules(problem), [], []
    chosen = list(zip(schedules.movements, picks, strict=True))
    for each, (route, profile, start, held) in chosen:
        if profile is None:
            departures.append(ir.ScheduledDeparture(each.id, each.runway, each.wake, None, start))
        else:
            times = tuple(schedules.passage(each, route, start, profile)[1].values())
            name = profile.name if each.other_profiles else None
            flights.append(
                ir.ScheduledFlight(each.id, each.entry, each.wake, route, times, profile=name, held_s=held)
            )
    return ir.PeriodPlan(
        *("feasible", routes, tuple(flights)),
        objective=brute_force.cost(problem, routes) + sum(schedules.price(*pair) for pair in chosen),
        deviation_cost=sum(schedules.deviation(*pair) for pair in chosen),
        departures=tuple(departures),
    )


def best_plan(problems):
    """None if there is none."""
    if best := brute_force.shared_optimum(problems):
        periods = (
            period_plan(problem, best.routes, brute_force.calmest(problem, picks)[1])
            for problem, picks in zip(problems, best.picks, strict=True)
        )
        return ir.Plan("optimal", tuple(periods), objective=best.objective)
    return None


def assert_optimal(problems, plans):
    """A method's plans, one for each scenario, are legal, cost least, and then deviate least."""
    best = brute_force.shared_optimum(problems)
    assert [plan.status for plan in plans] == ["optimal" if best else "infeasible"] * len(problems)
    if best is None:
        return
    pairs = list(zip(problems, plans, strict=True))
    assert [period_violations(*pair) for pair in pairs] == [[]] * len(pairs)
    assert all(plan.routes == plans[0].routes for plan in plans)
    mean = sum(problem.weight * plan.objective for problem, plan in pairs) / sum(p.weight for p in problems)
    assert mean == pytest.approx(best.objective, rel=1e-6, abs=1e-6), (mean, best)
    for problem, plan in pairs:
        by_id = {flight.id: flight for flight in plan.flights}
        least, picks = brute_force.calmest(problem, [by_id[flight.id] for flight in problem.flights])
        assert plan.deviation_cost == pytest.approx(least, abs=1e-6), (plan.deviation_cost, least, picks)
