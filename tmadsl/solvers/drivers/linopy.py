"""Any solver that linopy supports. It hands over a plan only when it ends."""

import math

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from tmadsl.solvers.job import Answer, Arrays, Job, Outbox, typed


def solve(job: Job, outbox: Outbox) -> Answer:
    linopy.options["semantics"] = "v1"  # which sparse models need
    model, order = _model(job.arrays)
    options = {key: typed(value) for key, value in job.timed_options().items()}
    model.solve(job.solver, progress=False, **options)  # type: ignore[arg-type]
    condition = model.termination_condition
    if condition == "infeasible":
        return Answer("infeasible")
    if condition == "unbounded":
        return Answer("unbounded")
    if model.status != "ok":  # "infeasible or unbounded" too: linopy says that of some stopped runs
        return Answer("stopped" if "limit" in condition else "failed", detail=f"it ended as {condition}")
    values = np.zeros(len(order))
    values[order] = np.nan_to_num(model.matrices.sol[: len(order)])
    if condition != "optimal":
        return Answer("stopped", values, _reported_bound(model), condition)
    return Answer("finished", values, math.inf if job.exact else _reported_bound(model))


def _reported_bound(model: linopy.Model) -> float:
    report = model.solver.report if model.solver else None
    return -math.inf if report is None or report.dual_bound is None else report.dual_bound


def _model(arrays: Arrays) -> tuple[linopy.Model, np.ndarray]:
    """Also returns the column of each label: linopy wants the whole-numbered variables in one block."""
    model, order = linopy.Model(sparse=True), np.argsort(arrays.integer, kind="stable")
    label = np.argsort(order)
    for name, integer in (("real", False), ("whole", True)):
        chosen = arrays.integer == integer
        index = pd.RangeIndex(int(chosen.sum()), name=f"{name}_column")
        lower, upper = pd.Series(arrays.lower[chosen], index), pd.Series(arrays.upper[chosen], index)
        model.add_variables(lower, upper, name=name, integer=integer)
    row = np.repeat(np.arange(len(arrays.row_lower)), np.diff(arrays.row_starts))
    equal = arrays.row_lower == arrays.row_upper
    for sign, limit, chosen in (
        ("=", arrays.row_lower, equal),
        (">=", arrays.row_lower, ~equal & np.isfinite(arrays.row_lower)),
        ("<=", arrays.row_upper, ~equal & np.isfinite(arrays.row_upper)),
    ):
        if (kept := chosen[row]).any():
            terms = _terms(model, arrays.coefficients[kept], label[arrays.columns[kept]])
            sums = terms.groupby(pd.Series(row[kept], terms.indexes["entry"], name="row")).sum()
            model.add_constraints(sums, sign, pd.Series(limit, pd.RangeIndex(len(limit), name="row"))[chosen])
    model.add_objective(_terms(model, arrays.cost, label).sum())
    return model, order


def _terms(model: linopy.Model, coefficients: np.ndarray, labels: np.ndarray) -> linopy.LinearExpression:
    dimensions = ("entry", "_term")
    data = {"coeffs": (dimensions, coefficients[:, None]), "vars": (dimensions, labels[:, None])}
    return linopy.LinearExpression(xr.Dataset(data, coords={"entry": pd.RangeIndex(len(labels))}), model)
