from dataclasses import replace

import pandas as pd
import pytest
import xarray as xr

from tests.support import reports
from tmadsl import ir
from tmadsl.report.complete import completed
from tmadsl.report.tables import to_dataframe, to_xarray


def test_the_dataframe_has_a_row_for_each_flight():
    frame = to_dataframe(completed(*reports.published())).set_index("flight")
    assert frame.groupby("period").size().to_dict() == {1: 16, 2: 17}
    a6 = frame.loc["A6"]
    assert list(a6[["planned_s", "scheduled_s", "deviation_s", "M1_s", "runway_s"]]) == [
        18180,
        17940,
        -240,
        18360,
        18600,
    ]
    assert a6["M2_s"] is pd.NA
    assert frame["MP1_s"].equals(frame["M1_s"])
    assert frame.loc["A3", "distance_nm"] == pytest.approx(6 * (2 + 4 * 2**0.5))


def test_the_dataset_is_labelled_and_survives_netcdf(tmp_path):
    dataset = to_xarray(completed(*reports.published()))
    a3 = dataset.sel(flight="A3").dropna("position")
    assert a3.time_s.values.tolist() == [19440, 19500, 19560, 19620, 19680, 19740, 19860]
    assert (a3.x[0], a3.y[0], a3.entry, a3.flight_period) == (10, 9, "XILAN", 1)
    assert round(dataset.objective.sel(period=2).item(), 4) == 1005.3113
    dataset.to_netcdf(tmp_path / "plan.nc")
    assert xr.load_dataset(tmp_path / "plan.nc").identical(dataset)


def test_a_plan_without_its_spec_leaves_planned_times_empty():
    _, plan = reports.published()
    assert to_dataframe(plan)["planned_s"].isna().all()
    assert to_xarray(plan).deviation_s.isnull().all()


def test_no_plan_gives_empty_tables():
    plan = ir.Plan("infeasible", (ir.PeriodPlan("infeasible"),))
    assert to_dataframe(plan).shape == (0, 21)
    assert to_xarray(plan).status.values.tolist() == ["infeasible"]


def test_names_are_spelled_as_the_spec_declares_them():
    spec, plan = reports.fork()
    period = plan.periods[0]
    routes = {name.lower(): route for name, route in period.routes.items()}
    flights = tuple(replace(f, id=f.id.lower(), entry=f.entry.lower(), planned=None) for f in period.flights)
    assert completed(spec, replace(plan, periods=(replace(period, routes=routes, flights=flights),))) == plan
