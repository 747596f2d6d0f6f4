"""Solves a built model with HiGHS in this process, which is quicker than the product's child process."""

import highspy
import numpy as np
import pytest

from tests.support import brute_force
from tmadsl.airspace.assemble import period_plan
from tmadsl.ir import Budget
from tmadsl.models import Built, m1, m2


def drafted(problem, model, formulation):
    """The model's variables and its families."""
    draft, families = (m1.M1, m1.families) if model == "m1" else (m2.M2, m2.families)
    m = draft([problem], formulation == "tight", None, Budget())
    return m, families(m)


def is_right(problem, model, formulation, change=list):
    """Whether the model has the brute force's optimum, once `change` has edited its list of families."""
    m, families = drafted(problem, model, formulation)
    solved, best = solution(Built.of(m, change(families))), brute_force.optimum(problem)
    return (solved and solved[0]) == (best and pytest.approx(best.objective, rel=1e-6))


def solution(built, costs=None, fixed=None):
    """The objective and the values by label; None if the model is infeasible."""
    matrices, highs = built.model.matrices, highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1}.items():
        highs.setOptionValue(option, value)
    assert np.array_equal(matrices.vlabels, np.arange(len(matrices.c)))
    lower, upper, rows = matrices.lb.astype(float), matrices.ub.astype(float), matrices.A.tocsr()
    if fixed:
        labels, values = fixed
        lower[labels] = upper[labels] = values
    columns, integer = np.arange(len(lower)), matrices.vtypes != "C"
    highs.addVars(len(columns), lower, upper)
    highs.changeColsCost(len(columns), columns, matrices.c if costs is None else costs)
    highs.changeColsIntegrality(len(columns), columns, integer.astype(np.uint8))
    highs.addRows(rows.shape[0], *_row_bounds(matrices), rows.nnz, rows.indptr, rows.indices, rows.data)
    highspy.Highs.resetGlobalScheduler(True)  # another test may have started it with more threads
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue(), np.array(highs.getSolution().col_value)


def plan_of(built, values):
    routes, (entry_steps,) = built.read(values)
    return period_plan(built.draft.problem, "optimal", routes, entry_steps)


def values_of(built, plan):
    step = built.draft.problem.options.time_step
    return built.values(plan.routes, [{flight.id: flight.times[0] // step for flight in plan.flights}])


def accepts(built, values):
    matrices = built.model.matrices
    (lower, upper), rows = _row_bounds(matrices), matrices.A @ values
    within_bounds = (matrices.lb <= values).all() and (values <= matrices.ub).all()
    return within_bounds and (lower - 1e-9 <= rows).all() and (rows <= upper + 1e-9).all()


def _row_bounds(matrices):
    return np.where(matrices.sense == "<", -np.inf, matrices.b), np.where(
        matrices.sense == ">", np.inf, matrices.b
    )
