"""What a plan's periods are called. They follow each other, unless they are scenarios."""

import datetime

from tmadsl.ir import Period, PeriodPlan, Plan, Spec
from tmadsl.ir.text import clock, printable


def has_scenarios(plan: Plan) -> bool:
    return any(period.scenario is not None for period in plan.periods)


def declared_period(spec: Spec, index: int) -> Period:
    """Its flights are those to go by: an id may recur from one scenario to the next."""
    return spec.periods[index] if index < len(spec.periods) else Period(None, None, spec.options, ())


def noun(plan: Plan) -> str:
    return "scenario" if has_scenarios(plan) else "period"


def period_name(plan: Plan, index: int) -> str:
    period = plan.periods[index]
    if period.scenario is not None:
        return printable(period.scenario)
    if period.start is not None and period.end is not None:
        return f"{clock(period.start)} to {clock(period.end)}"
    return f"period {index + 1}" if len(plan.periods) > 1 else ""


def date_of(plan: Plan, period: PeriodPlan) -> datetime.date | None:
    """From whose midnight its times count: `scenarios by date` names each scenario after its own."""
    try:
        named = datetime.date.fromisoformat(period.scenario or "")
    except ValueError:
        return plan.date
    return named if plan.date and named.isoformat() == period.scenario else plan.date
