"""A plan as pandas and xarray data. Times are seconds from midnight, and periods count from 1."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from tmadsl.ir import Plan, ScheduledFlight
from tmadsl.report.periods import has_scenarios
from tmadsl.report.schedule import deviation, in_table_order, time_at
from tmadsl.report.tree import merge_points

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_PERIOD_UNITS = {
    "start": "s",
    "end": "s",
    "objective": "NM",
    "bound": "NM",
    "tree_length": "NM",
    "flown_distance": "NM",
    "deviation_cost": "1",
    "tree_changes": "1",
    "least_margin_s": "s",
}
_SCENARIO_UNITS = {"weight": "1", "own_best": "NM"}


def schedule_columns(plan: Plan) -> dict[str, list[Any]]:
    """A value for each flight; None at a merge point that it does not pass.

    The merge points' columns are M1_s, M2_s, ... whatever the points are called, as programs read them.
    """
    merges = [list(merge_points(period.routes).values()) for period in plan.periods]
    rows = [(i, flight) for i, period in enumerate(plan.periods) for flight in in_table_order(period)]
    return {
        "period": [index + 1 for index, _ in rows],
        "flight": [flight.id for _, flight in rows],
        "entry": [flight.entry for _, flight in rows],
        "wake": [flight.wake for _, flight in rows],
        "planned_s": [flight.planned for _, flight in rows],
        "scheduled_s": [flight.times[0] for _, flight in rows],
        "deviation_s": [deviation(flight) for _, flight in rows],
        **{
            f"M{k + 1}_s": [time_at(f, merges[i][k]) if k < len(merges[i]) else None for i, f in rows]
            for k in range(max(map(len, merges), default=0))
        },
        "runway_s": [flight.times[-1] for _, flight in rows],
        "runway": [_runway(plan, flight) for _, flight in rows],
        **({"scenario": [plan.periods[i].scenario for i, _ in rows]} if has_scenarios(plan) else {}),
    }


def _runway(plan: Plan, flight: ScheduledFlight) -> str:
    runway = plan.airspace.runway_at(flight.route[-1]) if plan.airspace else None
    return runway.name if runway else flight.runway or ""


def to_dataframe(plan: Plan) -> "pd.DataFrame":
    """A row for each flight."""
    import pandas as pd

    columns = schedule_columns(plan)
    types = {name: "Int64" if name.endswith("_s") else "str" for name in columns} | {"period": "int64"}
    return pd.DataFrame({name: pd.Series(values, dtype=types[name]) for name, values in columns.items()})


def to_xarray(plan: Plan) -> "xr.Dataset":
    """Flights by `position` along their routes (0 is the entry), and the figures of each period."""
    import numpy as np
    import xarray as xr

    flights = [flight for period in plan.periods for flight in in_table_order(period)]
    columns, positions = schedule_columns(plan), max((len(flight.route) for flight in flights), default=0)

    def along_routes(rows: Iterable[Sequence[int]]) -> tuple[tuple[str, str], Any]:
        padded = [[*row, *[np.nan] * (positions - len(row))] for row in rows]
        return ("flight", "position"), np.array(padded, dtype=float).reshape(len(flights), positions)

    variables: dict[str, Any] = {
        "time_s": along_routes(flight.times for flight in flights),
        "x": along_routes([x for x, _ in flight.route] for flight in flights),
        "y": along_routes([y for _, y in flight.route] for flight in flights),
        "status": ("period", np.array([period.status for period in plan.periods], dtype=str)),
    }
    for name in ("planned_s", "scheduled_s", "deviation_s", "runway_s"):
        variables[name] = ("flight", np.array(columns[name], dtype=float))
    for name, units in (_PERIOD_UNITS | (_SCENARIO_UNITS if has_scenarios(plan) else {})).items():
        values = np.array([getattr(period, name) for period in plan.periods], dtype=float)
        variables[f"{name}_s" if name in ("start", "end") else name] = ("period", values, {"units": units})
    closest = [period.closest.nm if period.closest else np.nan for period in plan.periods]
    variables["closest"] = ("period", np.array(closest, dtype=float), {"units": "NM"})
    names = ("flight", "entry", "wake", "runway")
    coords: dict[str, Any] = {
        **{name: ("flight", np.array(columns[name], dtype=str)) for name in names},
        "flight_period": ("flight", np.array(columns["period"], dtype=int)),
        "position": np.arange(positions),
        "period": np.arange(1, len(plan.periods) + 1),
    }
    if has_scenarios(plan):
        coords["scenario"] = ("period", np.array([period.scenario for period in plan.periods], dtype=str))
        coords["flight_scenario"] = ("flight", np.array(columns["scenario"], dtype=str))
    attrs = {"status": plan.status, "date": plan.date, "method": plan.method, "solver": plan.solver}
    return xr.Dataset(variables, coords, {key: str(value) for key, value in attrs.items() if value})
