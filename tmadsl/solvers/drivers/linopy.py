"""Any solver that linopy supports. It hands over a plan only when it ends."""

import math
import re
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy.constants import Solution, Status
from linopy.solvers import Solver, SolverFeature

from tmadsl.solvers.job import Answer, Arrays, Ending, Job, Outbox, typed

READING_PER_WRITING = 3  # a solver reads a model's file this much slower than linopy writes it

# The first to match linopy's verdict or the solver's own words. linopy calls some stopped runs infeasible,
# and some infeasible ones unknown; "undefined" and "infeasible or unbounded" may be either.
_ENDINGS: dict[str, Ending] = {
    "^optimal": "finished",
    "error": "failed",
    "limit|stop|abort|interrupt|suboptimal|non-optimal|undefined|infeasible.or.unbounded": "stopped",
    r"infeasible\b|integer empty": "infeasible",
    "unbounded": "unbounded",
}


def solve(job: Job, outbox: Outbox) -> Answer:
    if job.solver not in linopy.available_solvers:
        found = ", ".join(linopy.available_solvers)
        return Answer(
            "bad option", detail=f'is not installed, or is not "{job.solver}" to linopy, which finds {found}'
        )
    linopy.options["semantics"] = "v1"  # which sparse models need
    model, order = _model(job.arrays)
    model.constraints.sanitize_zeros()
    started = time.monotonic()
    solver: Any = Solver.from_name(job.solver, model, problem_fn=outbox.folder / "model.lp", progress=False)
    job = replace(job, deadline=job.deadline - READING_PER_WRITING * (time.monotonic() - started))
    solver.options.update({key: typed(value) for key, value in job.timed_options(whole_seconds=True).items()})
    solver.safe_get_solution = _any_solution
    needs_file = not solver.supports(SolverFeature.SOLUTION_FILE_NOT_NEEDED)
    result = solver.solve(solution_fn=outbox.folder / "solution.txt" if needs_file else None)
    ending, words = ending_of(result.status)
    values = np.nan_to_num(result.solution.primal)[np.argsort(order)] if len(result.solution.primal) else None
    reported = None if result.report is None else result.report.dual_bound
    bound = math.inf if ending == "finished" and job.exact else -math.inf if reported is None else reported
    return Answer(ending, values, bound, f"it ended as {words}" if ending == "failed" else words)


def ending_of(status: Status) -> tuple[Ending, str]:
    words = f"{status.termination_condition.value}: {status.legacy_status}".strip().lower()
    return next((ending for sign, ending in _ENDINGS.items() if re.search(sign, words)), "failed"), words


def _any_solution(status: Status, func: Callable[[], Solution]) -> Solution:
    """linopy skips the plan of some stopped runs, and fails on those with none. What we get is checked."""
    try:
        return func()
    except Exception:
        if ending_of(status)[0] == "finished":
            raise
        return Solution()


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
