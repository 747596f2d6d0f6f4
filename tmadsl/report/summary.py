"""The key figures of a period, in the words that every kind of report uses."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from tmadsl.ir import Airspace, Edge, PeriodPlan, Plan, Runway, Status, Window
from tmadsl.ir.text import clock, counted, duration, printable
from tmadsl.report.periods import period_name as period_name
from tmadsl.report.remarks import apart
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


def key_figures(period: PeriodPlan, airspace: Airspace | None = None) -> list[KeyFigure]:
    """With the airspace, they tell of each runway too."""
    return [
        status_figure(period.status),
        *_cost(period),
        *_traffic(period),
        *landing_figures(period, airspace.runways if airspace and period.flights else ()),
        *safety_figures(period),
        *_rules(period),
    ]


def status_figure(status: Status) -> KeyFigure:
    return KeyFigure("Status", status, MEANING[status])


def bound_figures(status: Status, objective: float | None, bound: float | None) -> Iterator[KeyFigure]:
    if status in ("feasible", "unknown") and bound is not None:
        yield KeyFigure("Bound", f"{bound:.4f} NM", f"gap {1 - bound / objective:.2%}" if objective else "")


def safety_figures(period: PeriodPlan) -> Iterator[KeyFigure]:
    if pair := period.closest:
        who = printable(" and ".join(pair.flights))
        yield KeyFigure("Closest pair", apart(pair.nm), f"{who} at {clock(pair.time)}")
    if period.least_margin_s is not None:
        margin = round(period.least_margin_s, 1) + 0.0
        side = "short of" if margin < 0 else "over"
        yield KeyFigure("Least margin", f"{margin:g} s", f"{side} the separation, without rounding")


def _cost(period: PeriodPlan) -> Iterator[KeyFigure]:
    if period.objective is not None:
        yield KeyFigure("Objective", f"{period.objective:.4f} NM", _parts(period))
    yield from bound_figures(period.status, period.objective, period.bound)


def _parts(period: PeriodPlan) -> str:
    options, tree, flown = period.options, period.tree_length, period.flown_distance
    if options is None or tree is None or flown is None:
        return ""
    weight = options.tree_weight
    parts = f"{weight:g} x {tree:.2f} NM of tree + {1 - weight:g} x {flown:.2f} NM flown"
    if period.flights and flown > _steps_flown(period) * tree / _steps(period.tree) + 0.005:
        parts += " with area factors"
    if options.deviation_weight and period.deviation_cost is not None:
        parts += f" + {options.deviation_weight:g} x {period.deviation_cost:.2f} of deviation cost"
    return parts


def _steps(edges: Iterable[Edge]) -> float:
    return math.fsum(math.dist(*edge) for edge in edges)


def _steps_flown(period: PeriodPlan) -> float:
    return _steps(edge for flight in period.flights for edge in pairwise(flight.route))


def landing_figures(period: PeriodPlan, runways: Sequence[Runway]) -> Iterator[KeyFigure]:
    for runway in runways:
        times = sorted(flight.times[-1] for flight in period.flights if flight.route[-1] == runway.node)
        gaps = [later - earlier for earlier, later in pairwise(times)]
        detail = f"least gap {min(gaps)} s, median {median(gaps):.0f} s" if gaps else ""
        yield KeyFigure("Landings", f"{len(times):,} on runway {printable(runway.name)}", detail)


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
    labels = ("Status", "Flights", "Window", "Tree changes", "Objective", "Mean deviation", "Closest pair")
    rows = []
    for index, period in enumerate(plan.periods):
        values = {figure.label: figure.value for figure in key_figures(period)}
        rows.append((period_name(plan, index), *(values.get(label, NO_VALUE) for label in labels)))
    header = ("Period", "Status", "Flights", "Window", "Changes", "Objective", "Mean dev.", "Closest")
    return Table(header, tuple(rows), name_columns=2)
