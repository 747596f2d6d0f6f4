"""Scenarios side by side: what they share, and a table of what they do not."""

import math
from collections.abc import Callable

from tmadsl.ir import PeriodPlan, Plan
from tmadsl.report.fuel import objective_unit
from tmadsl.report.periods import period_name
from tmadsl.report.remarks import apart
from tmadsl.report.schedule import NO_VALUE, Table, mean_deviation_minutes
from tmadsl.report.summary import KeyFigure, bound_figures, key_figures, safety_figures, status_figure

Measure = Callable[[PeriodPlan], float | None]


def _over_own_best(period: PeriodPlan) -> float | None:
    if period.objective is None or period.own_best is None:
        return None
    return max(period.objective - period.own_best, 0.0)


_MEASURES: dict[str, Measure] = {
    "Distance": lambda period: period.flown_distance,
    "Deviation": mean_deviation_minutes,
    "Objective": lambda period: period.objective,
    "Own best": lambda period: period.own_best,
    "Extra": _over_own_best,
}
_SETTINGS = ("Window", "Wind")
COMPARISON_KEY = (
    "Distance is the NM flown, and Deviation the mean minutes off the planned entry time.",
    "Own best is the optimum on a tree of the scenario's own; Extra is what the common tree costs over it.",
)


def weighted_mean(plan: Plan, measure: Measure) -> float | None:
    values = [(period.weight, measure(period)) for period in plan.periods]
    known = [weight * value for weight, value in values if weight is not None and value is not None]
    return math.fsum(known) if len(known) == len(values) else None


def shared_figures(plan: Plan) -> list[KeyFigure]:
    """The mean objective, the worst of the safety figures, and the settings that no scenario changes."""
    figures, periods = [status_figure(plan.status)], plan.periods
    unit = objective_unit(periods[0].options)
    if plan.objective is not None:
        figures.append(KeyFigure("Objective", f"{plan.objective:.4f} {unit}", "the scenarios' weighted mean"))
    figures += bound_figures(plan.status, plan.objective, plan.bound, unit)
    nearest = min(periods, key=lambda p: p.closest.nm if p.closest else math.inf)
    tightest = min(periods, key=lambda p: math.inf if p.least_margin_s is None else p.least_margin_s)
    for worst, label in ((nearest, "Closest pair"), (tightest, "Least margin")):
        name = period_name(plan, periods.index(worst))
        found = (figure for figure in safety_figures(worst) if figure.label == label)
        figures += (figure._replace(detail=f"{figure.detail}, in {name}") for figure in found)
    each = [key_figures(period) for period in periods]
    shared = (*_SETTINGS, "Tree changes")
    return figures + [f for f in each[0] if f.label in shared and all(f in other for other in each)]


def comparison(plan: Plan) -> Table:
    """A row for each scenario, and one for the weighted mean."""
    periods = plan.periods
    columns = {
        "Scenario": [*(period_name(plan, index) for index in range(len(periods))), "weighted mean"],
        "Weight": [*(_spelled(period.weight, ".3g") for period in periods), ""],
    }
    figures = [{figure.label: figure.value for figure in key_figures(period)} for period in periods]
    for label in _SETTINGS:
        if len(set(values := [each.get(label, NO_VALUE) for each in figures])) > 1:
            columns[label] = [*values, ""]
    if any(period.has_plan for period in periods):
        mean = weighted_mean(plan, lambda period: len(period.flights))
        columns["Flights"] = [*(f"{len(period.flights):,}" for period in periods), _spelled(mean, ",.1f")]
        for label, measure in _MEASURES.items():
            columns[label] = [
                _spelled(v, ".2f") for v in (*map(measure, periods), weighted_mean(plan, measure))
            ]
        columns["Closest"] = [*(apart(p.closest.nm) if p.closest else NO_VALUE for p in periods), ""]
    return Table(tuple(columns), tuple(zip(*columns.values(), strict=True)), name_columns=1)


def _spelled(value: float | None, form: str) -> str:
    return NO_VALUE if value is None else format(value, form)
