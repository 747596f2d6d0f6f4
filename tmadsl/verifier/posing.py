"""Sets each period of a plan beside the problem that the spec poses for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tmadsl.ir import AUTO, Options, PeriodPlan, Plan, Problem, ScheduledFlight, Spec
from tmadsl.verifier.case import Case, Past, placeable
from tmadsl.verifier.identity import Spelling
from tmadsl.verifier.previous import Handover

Posed = dict[int, tuple[Problem, PeriodPlan]]  # by the period's number


def own_handover(spec: Spec, plan: Plan) -> Handover:
    """What the plan says that it came after."""
    if not (plan.carried or plan.previous_routes):
        return Handover()
    spelling = Spelling(spec, plan.airspace)
    return Handover(tuple(map(spelling.flight, plan.carried)), spelling.routes(plan.previous_routes))


def pose(spec: Spec, plan: Plan, handed: Handover) -> Posed:
    """The periods that have a plan."""
    spelling, posed = Spelling(spec, plan.airspace), {}
    tree = PeriodPlan("feasible", handed.routes).tree or None
    for number, (period, planned) in enumerate(zip(spec.periods, plan.periods, strict=False), 1):
        if planned.routes or planned.flights:
            options = _resolved(period.options, planned.options)
            problem = Problem(spec.airspace, spec.separation, period.flights, options, previous_tree=tree)
            posed[number] = replace(problem, weight=period.weight), spelling.period(planned)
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


def cases(chain: Posed, fixed: Sequence[ScheduledFlight]) -> Iterator[tuple[int, Case]]:
    """Each holds only until the next is drawn, as its own flights then join the past."""
    first = chain[min(chain)][0]
    past = Past(landed=dict(first.landed))
    past.add(placeable(fixed, first.separation), "the previous plan")
    for number, (problem, plan) in chain.items():
        case = Case(problem, plan, past)
        yield number, case
        past.add(case.own, f"period {number}")
        past.landed.update((flight.id, flight.times[-1]) for flight in case.own)


def _resolved(declared: Options, stated: Options | None) -> Options:
    if stated is None:
        return declared
    window, changes = declared.window, declared.max_tree_changes
    return replace(
        declared,
        window=stated.window if window == AUTO else window,
        max_tree_changes=stated.max_tree_changes if changes == AUTO else changes,
    )
