"""Recomputes the figures that a plan states. Whether it is optimal, a verifier cannot tell."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import pairwise

from tmadsl.ir import Departure, Flight, PeriodPlan, Problem, Route, ScheduledFlight
from tmadsl.ir.units import CO2_PER_KG_FUEL, HOLDING_NM_PER_MIN
from tmadsl.verifier.flights import roster_faults
from tmadsl.verifier.ground import ground_of
from tmadsl.verifier.moves import in_area, length_nm
from tmadsl.verifier.profiles import profile_flown, times_since_entry
from tmadsl.verifier.rounding import nearest
from tmadsl.verifier.violation import Violation

TOLERANCE = 1e-6
PRICING_RULES = ("costs", "deviation_weight")  # no plan can break these: they change its figures


def figure_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    if figures := figures_of(problem, plan):
        yield from misstated(plan, figures)
        yield from above_objective(plan, ("bound", "own_best"), figures["objective"])
        for name in ("extra_fuel_kg", "extra_co2_kg"):
            if name not in figures and getattr(plan, name) is not None:
                yield Violation("figures", f"{name} is stated, but a flight has no burn")


def misstated(record: object, figures: Mapping[str, float]) -> Iterator[Violation]:
    for name, actual in figures.items():
        stated = getattr(record, name)
        if stated is not None and not agree(stated, actual):
            yield Violation("figures", f"{name} is stated as {stated:.10g}, but is {actual:.10g}")


def above_objective(record: object, names: Iterable[str], objective: float) -> Iterator[Violation]:
    for name in names:
        stated = getattr(record, name)
        if stated is not None and stated > objective and not agree(stated, objective):
            yield Violation("figures", f"the {name} {stated:.10g} is above the objective {objective:.10g}")


def agree(stated: float, actual: float | None) -> bool:
    return actual is not None and math.isclose(stated, actual, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def figures_of(problem: Problem, plan: PeriodPlan) -> dict[str, float] | None:
    """None where they would only echo the flights that are wrong."""
    rosters = (
        *roster_faults(problem.flights, plan.flights),
        *roster_faults(problem.departures, plan.departures),
    )
    if rosters or not all(f.route and f.times for f in plan.flights):
        return None
    scheduled, take_off = {f.id: f for f in plan.flights}, {d.id: d.time for d in plan.departures}
    options, pairs = problem.options, [(flight, scheduled[flight.id]) for flight in problem.flights]
    deviation = sum(_deviation_cost(problem, *pair) for pair in pairs)
    deviation += sum(_shift_cost(problem, each, take_off[each.id]) for each in problem.departures)
    tree_length = problem.airspace.spacing_nm * sum(math.dist(*edge) for edge in plan.tree)
    priced = cache(partial(_priced_length, problem))
    flown = [priced(each.route) + _held_nm(each) for _, each in pairs]
    cost = _fuel(problem, flown) if options.minimize == "fuel" else math.fsum(flown)
    if cost is None:
        return None
    weight = 0 if options.per_flight else options.tree_weight
    extra = [_extra_nm(problem, *pair) for pair in pairs]
    figures = {
        "objective": weight * tree_length + (1 - weight) * cost + options.deviation_weight * deviation,
        "tree_length": tree_length,
        "flown_distance": math.fsum(flown),
        "deviation_cost": deviation,
        "extra_nm": math.fsum(extra),
    }
    if (fuel := _fuel(problem, extra)) is not None:
        figures |= {"extra_fuel_kg": fuel, "extra_co2_kg": CO2_PER_KG_FUEL * fuel}
    if problem.previous_tree is not None:
        figures["tree_changes"] = len(plan.tree ^ problem.previous_tree)
    return figures


def _priced_length(problem: Problem, route: Route) -> float:
    costs = [rule.values for rule in problem.options.rules if rule.name == "costs"]
    areas = [(problem.airspace.area(name), factor) for name, factor in costs]
    return problem.airspace.spacing_nm * math.fsum(
        math.dist(*edge) * max((factor for area, factor in areas if in_area(area, edge)), default=1)
        for edge in pairwise(route)
    )


def _held_nm(flown: ScheduledFlight) -> float:
    return HOLDING_NM_PER_MIN * flown.held_s / 60


def _extra_nm(problem: Problem, flight: Flight, flown: ScheduledFlight) -> float:
    airspace, entry = problem.airspace, problem.airspace.entry(flight.entry)
    straight = min(length_nm(airspace, (entry.node, runway.node)) for runway in airspace.runways)
    return length_nm(airspace, flown.route) + _held_nm(flown) - straight


def _fuel(problem: Problem, nm_by_flight: list[float]) -> float | None:
    burns = [flight.burn for flight in problem.flights if flight.burn is not None]
    if len(burns) < len(nm_by_flight):
        return None
    return math.fsum(burn * nm for burn, nm in zip(burns, nm_by_flight, strict=True))


def _deviation_cost(problem: Problem, flight: Flight, flown: ScheduledFlight) -> float:
    cost, chosen = _shift_cost(problem, flight, flown.times[0] - flown.held_s), profile_flown(flight, flown)
    if chosen and chosen != flight.profile and ground_of(problem.airspace).could_fly(flown.route):
        own, other = (times_since_entry(problem, each, flown.route) for each in (flight.profile, chosen))
        cost += _lateness_cost(flight, other[-1] - own[-1]) if own and other else 0
    return cost


def _shift_cost(problem: Problem, movement: Flight | Departure, time: int) -> float:
    return _lateness_cost(movement, time - nearest(movement.time, problem.options.time_step))


def _lateness_cost(movement: Flight | Departure, seconds: int) -> float:
    return abs(seconds) / 60 * (movement.late_cost if seconds > 0 else movement.early_cost)
