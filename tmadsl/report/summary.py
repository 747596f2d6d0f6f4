"""The key figures of a period, in the words that every kind of report uses."""

from collections.abc import Iterator
from typing import NamedTuple

from tmadsl.ir import PeriodPlan, Plan, Window
from tmadsl.ir.text import clock, counted, duration
from tmadsl.report.schedule import NO_VALUE, Table, deviation, mean_deviation_minutes, needs_seconds

MEANING = {
    "optimal": "no plan has a lower objective",
    "feasible": "not proved optimal",
    "infeasible": "no plan exists",
    "unknown": "stopped with no plan and no proof that none exists",
}


class KeyFigure(NamedTuple):
    label: str
    value: str
    detail: str = ""


def period_name(plan: Plan, index: int) -> str:
    period = plan.periods[index]
    if period.start is not None and period.end is not None:
        return f"{clock(period.start)} to {clock(period.end)}"
    return f"period {index + 1}" if len(plan.periods) > 1 else ""


def key_figures(period: PeriodPlan) -> list[KeyFigure]:
    status = KeyFigure("Status", period.status, MEANING[period.status])
    return [status, *_cost(period), *_traffic(period), *_rules(period)]


def _cost(period: PeriodPlan) -> Iterator[KeyFigure]:
    if period.objective is not None:
        yield KeyFigure("Objective", f"{period.objective:.4f} NM", _parts(period))
    if period.status in ("feasible", "unknown") and period.bound is not None:
        gap = f"gap {1 - period.bound / period.objective:.2%}" if period.objective else ""
        yield KeyFigure("Bound", f"{period.bound:.4f} NM", gap)


def _parts(period: PeriodPlan) -> str:
    if period.options is None or period.tree_length is None or period.flown_distance is None:
        return ""
    weight, tree, flown = period.options.tree_weight, period.tree_length, period.flown_distance
    return f"{weight:g} x {tree:.2f} NM of tree + {1 - weight:g} x {flown:.2f} NM flown"


def _traffic(period: PeriodPlan) -> Iterator[KeyFigure]:
    if not period.routes:
        return
    landings = sorted(flight.times[-1] for flight in period.flights)
    ends = (clock(time, needs_seconds(period)) for time in landings[:1] + landings[-1:])
    span = " to ".join(dict.fromkeys(ends))
    yield KeyFigure("Flights", f"{len(landings):,}", span and f"landing {span}")
    if (mean := mean_deviation_minutes(period)) is not None:
        cost = (
            "" if period.deviation_cost is None else f"deviation cost {round(period.deviation_cost, 4):.12g}"
        )
        yield KeyFigure("Mean deviation", f"{mean:.2f} min", cost)


def _rules(period: PeriodPlan) -> Iterator[KeyFigure]:
    options = period.options
    if options and isinstance(options.window, Window):
        yield _window(period, options.window, options.time_step)
    if options and options.wind:
        yield KeyFigure("Wind", f"{options.wind.from_deg:03g}/{options.wind.speed_kt:g} kt")
    limit = options.max_tree_changes if options else None
    allowed = f"at most {limit}" if isinstance(limit, int) else ""
    if period.tree_changes is not None:
        yield KeyFigure("Tree changes", counted(period.tree_changes, "edge"), allowed)
    elif allowed and not period.routes:
        yield KeyFigure("Tree changes", allowed)


def _window(period: PeriodPlan, window: Window, time_step: int) -> KeyFigure:
    sides = (window.latest,) if window.earliest == -window.latest else (window.earliest, window.latest)
    shifts = (late for late in map(deviation, period.flights) if late is not None)
    inside = all(window.earliest <= late <= window.latest for late in shifts)
    detail = f"in steps of {duration(time_step)}" + ("" if inside else "; some flights have their own")
    return KeyFigure("Window", " to ".join(map(duration, sides)), detail)


def overview(plan: Plan) -> Table:
    """A row for each period."""
    labels = ("Status", "Flights", "Window", "Tree changes", "Objective", "Mean deviation")
    rows = []
    for index, period in enumerate(plan.periods):
        values = {figure.label: figure.value for figure in key_figures(period)}
        rows.append((period_name(plan, index), *(values.get(label, NO_VALUE) for label in labels)))
    header = ("Period", "Status", "Flights", "Window", "Changes", "Objective", "Mean dev.")
    return Table(header, tuple(rows), name_columns=2)
