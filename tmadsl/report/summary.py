"""The key figures of a period, in the words that every kind of report uses."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from tmadsl.airspace.extra import flown_nm
from tmadsl.ir import Airspace, PeriodPlan, Plan, Runway, Status, Window
from tmadsl.ir.text import clock, counted, duration, printable
from tmadsl.report.fuel import objective_unit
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
        *_cost(period, airspace),
        *_traffic(period),
        *_extras(period),
        *landing_figures(period, airspace.runways if airspace and period.flights else ()),
        *_departures(period),
        *safety_figures(period),
        *_rules(period),
    ]


def status_figure(status: Status) -> KeyFigure:
    return KeyFigure("Status", status, MEANING[status])


def bound_figures(
    status: Status, objective: float | None, bound: float | None, unit: str = "NM"
) -> Iterator[KeyFigure]:
    if status in ("feasible", "unknown") and bound is not None:
        gap = f"gap {1 - bound / objective:.2%}" if objective else ""
        yield KeyFigure("Bound", f"{bound:.4f} {unit}", gap)


def safety_figures(period: PeriodPlan) -> Iterator[KeyFigure]:
    if pair := period.closest:
        who = printable(" and ".join(pair.flights))
        yield KeyFigure("Closest pair", apart(pair.nm), f"{who} at {clock(pair.time)}")
    if period.least_margin_s is not None:
        margin = round(period.least_margin_s, 1) + 0.0
        side = "short of" if margin < 0 else "over"
        yield KeyFigure("Least margin", f"{margin:g} s", f"{side} the separation, without rounding")


def _cost(period: PeriodPlan, airspace: Airspace | None) -> Iterator[KeyFigure]:
    unit = objective_unit(period.options)
    if period.objective is not None:
        yield KeyFigure("Objective", f"{period.objective:.4f} {unit}", _parts(period, airspace))
    yield from bound_figures(period.status, period.objective, period.bound, unit)


def _parts(period: PeriodPlan, airspace: Airspace | None) -> str:
    options, tree, flown = period.options, period.tree_length or 0.0, period.flown_distance
    if options is None or flown is None or period.objective is None:
        return ""
    weight, delay = options.tree_weight, options.deviation_weight * (period.deviation_cost or 0)
    cost = f"{flown:.2f} NM flown"
    if options.minimize == "fuel" and weight < 1:
        cost = f"{(period.objective - weight * tree - delay) / (1 - weight):.2f} kg for {cost}"
    if airspace and flown > sum(flown_nm(airspace, f) for f in period.flights) + 0.005:
        cost += " with area factors"
    parts = cost if options.per_flight else f"{weight:g} x {tree:.2f} NM of tree + {1 - weight:g} x {cost}"
    if options.deviation_weight and period.deviation_cost is not None:
        parts += f" + {options.deviation_weight:g} x {period.deviation_cost:.2f} of deviation cost"
    return parts


def _extras(period: PeriodPlan) -> Iterator[KeyFigure]:
    if not period.flights:
        return
    held = [flight.held_s for flight in period.flights if flight.held_s]
    if held or (period.options and period.options.hold):
        detail = f"{counted(len(held), 'flight')}, longest {max(held) / 60:.1f} min" if held else ""
        yield KeyFigure("Holding", f"{sum(held) / 60:.1f} min", detail)
    if period.extra_nm is not None:
        detail = "beyond straight lines" + ", with holding" * bool(held)
        lacking = "; no kg, as a flight has no burn" * (period.extra_fuel_kg is None)
        yield KeyFigure("Extra distance", f"{period.extra_nm:,.1f} NM", detail + lacking)
    if period.extra_fuel_kg is not None:
        co2 = "" if period.extra_co2_kg is None else f"{period.extra_co2_kg:,.0f} kg of CO2"
        yield KeyFigure("Extra fuel", f"{period.extra_fuel_kg:,.0f} kg", co2)


def _departures(period: PeriodPlan) -> Iterator[KeyFigure]:
    if period.departures:
        late = [abs(seconds) / 60 for seconds in map(deviation, period.departures) if seconds is not None]
        detail = f"mean deviation {fmean(late):.2f} min, largest {max(late):.1f} min" if late else ""
        yield KeyFigure("Departures", f"{len(period.departures):,}", detail)


def landing_figures(period: PeriodPlan, runways: Sequence[Runway]) -> Iterator[KeyFigure]:
    for runway in runways:
        times = sorted(flight.times[-1] for flight in period.flights if flight.route[-1] == runway.node)
        gaps = [later - earlier for earlier, later in pairwise(times)]
        detail = f"least gap {min(gaps)} s, median {median(gaps):.0f} s" if gaps else ""
        yield KeyFigure("Landings", f"{len(times):,} on runway {printable(runway.name)}", detail)


def _traffic(period: PeriodPlan) -> Iterator[KeyFigure]:
    if not period.has_plan:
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
    elif allowed and not period.has_plan:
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
    headers = dict(zip(labels, (*labels[:3], "Changes", "Objective", "Mean dev.", "Closest"), strict=True))
    if any(period.options and period.options.per_flight for period in plan.periods):
        del headers["Tree changes"]
    each = [{figure.label: figure.value for figure in key_figures(period)} for period in plan.periods]
    if any("Holding" in values for values in each):
        headers["Holding"] = "Holding"
    rows = tuple(
        (period_name(plan, index), *(values.get(label, NO_VALUE) for label in headers))
        for index, values in enumerate(each)
    )
    return Table(("Period", *headers.values()), rows, name_columns=2)


def total_figures(plan: Plan) -> list[KeyFigure]:
    """Over the periods that have a plan."""
    planned = [period for period in plan.periods if period.has_plan]

    def total(name: str) -> float | None:
        values = [getattr(period, name) for period in planned]
        return None if None in values else sum(values)

    whole = PeriodPlan(
        plan.status,
        flights=tuple(flight for period in planned for flight in period.flights),
        extra_nm=total("extra_nm"),
        extra_fuel_kg=total("extra_fuel_kg"),
        extra_co2_kg=total("extra_co2_kg"),
    )
    return list(_extras(whole))
