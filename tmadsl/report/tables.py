"""A plan as pandas and xarray data. Times are seconds from midnight, and periods count from 1."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from tmadsl.ir import Plan
from tmadsl.report.columns import ScheduleColumns
from tmadsl.report.fuel import objective_unit
from tmadsl.report.periods import has_scenarios
from tmadsl.report.schedule import in_table_order

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_AS_OBJECTIVE = ""
_PERIOD_UNITS = {
    "start": "s",
    "end": "s",
    "objective": _AS_OBJECTIVE,
    "bound": _AS_OBJECTIVE,
    "tree_length": "NM",
    "flown_distance": "NM",
    "deviation_cost": "1",
    "tree_changes": "1",
    "least_margin_s": "s",
    "extra_nm": "NM",
    "extra_fuel_kg": "kg",
    "extra_co2_kg": "kg",
}
_SCENARIO_UNITS = {"weight": "1", "own_best": _AS_OBJECTIVE}
_OF_BOTH = ("planned_s", "scheduled_s", "deviation_s", "runway_order")
_OF_FLIGHTS = ("runway_s", "held_s", "distance_nm")
_EXTRAS = ("extra_nm", "extra_fuel_kg", "extra_co2_kg")


def to_dataframe(plan: Plan) -> "pd.DataFrame":
    """A row for each flight and each departure."""
    import pandas as pd

    table = ScheduleColumns(plan)
    types = dict.fromkeys(table.seconds, "Int64") | {"period": "int64", "runway_order": "Int64"}
    types |= dict.fromkeys(table.amounts, "float64")
    return pd.DataFrame({name: pd.Series(v, dtype=types.get(name, "str")) for name, v in table.all.items()})


def to_xarray(plan: Plan) -> "xr.Dataset":
    """Flights by `position` along their routes (0 is the entry), departures, and each period's figures."""
    import numpy as np
    import xarray as xr

    table = ScheduleColumns(plan)

    def column(dim: str, name: str, dtype: type) -> tuple[str, Any]:
        rows = zip(table.all[name], table.all["movement"], strict=True)
        values = [value for value, kind in rows if (kind == "departure") == (dim == "departure")]
        return dim, np.array([value or "" for value in values] if dtype is str else values, dtype=dtype)

    variables = _along_routes(plan) | _by_period(plan)
    variables |= {name: column("flight", name, float) for name in (*_OF_BOTH, *_OF_FLIGHTS)}
    variables |= {f"flight_{name}": column("flight", name, float) for name in _EXTRAS}
    coords: dict[str, Any] = {
        **{name: column("flight", name, str) for name in ("flight", "entry", "wake", "runway", "profile")},
        "flight_period": column("flight", "period", int),
        "position": np.arange(variables["time_s"][1].shape[1]),
        "period": np.arange(1, len(plan.periods) + 1),
    }
    if has_scenarios(plan):
        coords["scenario"] = ("period", np.array([period.scenario for period in plan.periods], dtype=str))
        coords["flight_scenario"] = column("flight", "scenario", str)
    if any(period.departures for period in plan.periods):
        variables |= {f"departure_{name}": column("departure", name, float) for name in _OF_BOTH}
        coords |= {f"departure_{name}": column("departure", name, str) for name in ("wake", "runway")}
        coords["departure"] = column("departure", "flight", str)
        coords["departure_period"] = column("departure", "period", int)
    attrs = {"status": plan.status, "date": plan.date, "method": plan.method, "solver": plan.solver}
    return xr.Dataset(variables, coords, {key: str(value) for key, value in attrs.items() if value})


def _along_routes(plan: Plan) -> dict[str, Any]:
    import numpy as np

    flights = [flight for period in plan.periods for flight in in_table_order(period)]
    positions = max((len(flight.route) for flight in flights), default=0)

    def padded(rows: Iterable[Sequence[object]], fill: float | str = np.nan) -> tuple[tuple[str, str], Any]:
        whole = np.array([[*row, *[fill] * (positions - len(row))] for row in rows], dtype=type(fill))
        return ("flight", "position"), whole.reshape(len(flights), positions)

    variables = {
        "time_s": padded(flight.times for flight in flights),
        "x": padded([x for x, _ in flight.route] for flight in flights),
        "y": padded([y for _, y in flight.route] for flight in flights),
    }
    if (airspace := plan.airspace) and airspace.is_network:
        variables["waypoint"] = padded((list(map(airspace.label, f.route)) for f in flights), "")
    if any(flight.altitudes_ft for flight in flights):
        variables["altitude_ft"] = padded(flight.altitudes_ft for flight in flights)
    return variables


def _by_period(plan: Plan) -> dict[str, Any]:
    import numpy as np

    periods = plan.periods
    variables: dict[str, Any] = {"status": ("period", np.array([p.status for p in periods], dtype=str))}
    unit = objective_unit(periods[0].options if periods else None)
    for name, units in (_PERIOD_UNITS | (_SCENARIO_UNITS if has_scenarios(plan) else {})).items():
        values = np.array([getattr(period, name) for period in periods], dtype=float)
        key = f"{name}_s" if name in ("start", "end") else name
        variables[key] = ("period", values, {"units": units or unit})
    closest = [period.closest.nm if period.closest else np.nan for period in periods]
    return variables | {"closest": ("period", np.array(closest, dtype=float), {"units": "NM"})}
