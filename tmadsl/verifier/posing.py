"""Sets each period of a plan beside the problem that the spec poses for it."""

from collections.abc import Iterator
from dataclasses import replace

from tmadsl.ir import AUTO, OpenWindow, Options, PeriodPlan, Plan, Problem, Spec, Window
from tmadsl.verifier.case import Case, Past, placeable
from tmadsl.verifier.identity import Spelling
from tmadsl.verifier.movements import take_offs
from tmadsl.verifier.previous import Handover

Posed = dict[int, tuple[Problem, PeriodPlan]]  # by the period's number


def own_handover(spec: Spec, plan: Plan) -> Handover:
    """What the plan says that it came after."""
    if not (plan.carried or plan.previous_routes or plan.carried_departures):
        return Handover()
    spelling = Spelling(spec, plan.airspace)
    flights, routes = tuple(map(spelling.flight, plan.carried)), spelling.routes(plan.previous_routes)
    return Handover(flights, routes, departures=tuple(map(spelling.departure, plan.carried_departures)))


def pose(spec: Spec, plan: Plan, handed: Handover) -> Posed:
    """The periods that have a plan."""
    spelling, posed = Spelling(spec, plan.airspace), {}
    tree = PeriodPlan("feasible", handed.routes).tree or None
    for number, (period, planned) in enumerate(zip(spec.periods, plan.periods, strict=False), 1):
        if planned.departures or replace(planned, options=period.options).has_plan:
            options = _resolved(period.options, planned.options)
            problem = Problem(spec.airspace, spec.separation, period.flights, options, previous_tree=tree)
            problem = replace(problem, weight=period.weight, departures=period.departures)
            posed[number] = problem, spelling.period(planned)
            tree = tree if spec.has_scenarios else planned.tree
    return posed


def as_stated(posed: Posed) -> Posed:
    """With the plan's word on which pairs count: its margins tell of it as it was made."""
    stated = {}
    for number, (problem, plan) in posed.items():
        theirs = plan.options or problem.options
        options = replace(problem.options, carry_over=theirs.carry_over, final_approach=theirs.final_approach)
        stated[number] = replace(problem, options=options), plan
    return stated


def chains(spec: Spec, posed: Posed) -> list[Posed]:
    """Periods follow each other, but each scenario follows the previous plan on its own."""
    return [{number: pair} for number, pair in posed.items()] if spec.has_scenarios or not posed else [posed]


def cases(chain: Posed, handed: Handover) -> Iterator[tuple[int, Case]]:
    """Each holds only until the next is drawn, as its own movements then join the past."""
    first = chain[min(chain)][0]
    past = Past(landed=dict(first.landed))
    past.add((*placeable(first, handed.flights), *take_offs(first, handed.departures)), "the previous plan")
    for number, (problem, plan) in chain.items():
        case = Case(problem, plan, past)
        yield number, case
        past.add(case.own_movements, f"period {number}")
        past.landed.update((flight.id, flight.times[-1]) for flight in case.own)


def _resolved(declared: Options, stated: Options | None) -> Options:
    if stated is None:
        return declared
    window, changes = declared.window, declared.max_tree_changes
    if isinstance(window, OpenWindow) and isinstance(stated.window, Window):
        window = Window(window.earliest, stated.window.latest)
    return replace(
        declared,
        window=stated.window if window == AUTO else window,
        max_tree_changes=stated.max_tree_changes if changes == AUTO else changes,
    )
