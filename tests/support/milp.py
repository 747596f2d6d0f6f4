"""Solves a built model's rows with HiGHS in this process, and without linopy, which takes longer."""

import highspy
import numpy as np
import pytest
from scipy import sparse

from tests.support import brute_force
from tmadsl import ir, verifier
from tmadsl.models import Built, m1, m2
from tmadsl.solvers import Program, Result


def drafted(problem, model, formulation):
    """The model's variables and its families."""
    draft, families = (m1.M1, m1.families) if model == "m1" else (m2.M2, m2.families)
    m = draft([problem], formulation == "tight", (), ir.Budget())
    return m, families(m)


def is_right(problem, model, formulation, change=list):
    """Whether the model has the brute force's optimum, once `change` has edited its list of families."""
    m, families = drafted(problem, model, formulation)
    solved, best = solution(Built.of(m, change(families))), brute_force.optimum(problem)
    return (solved and solved[0]) == (best and pytest.approx(best.objective, rel=1e-6))


def program_of(built):
    """What `Program.of(built.model)` gives, as test_building.py checks."""
    width = built.size.columns
    upper, integer = np.zeros(width), np.zeros(width, dtype=bool)
    for variables in built.draft.variables:
        upper[variables.first : variables.end] = 1 if variables.binary else np.inf
        integer[variables.first : variables.end] = variables.binary
    parts = [(b.matrix.data, b.matrix.indices, b.matrix.indptr) for b in built.blocks]
    blocks = [sparse.csr_array(part, shape=(len(part[2]) - 1, width)) for part in parts]
    matrix = sparse.vstack([sparse.csr_array((0, width)), *blocks], format="csr")
    most = np.concatenate([[], *(block.limits for block in built.blocks)])
    equal = np.concatenate([[], *(np.full(len(block.limits), block.sign == "=") for block in built.blocks)])
    cost = np.pad(built.costs, (0, width - len(built.costs)))
    return Program(cost, np.zeros(width), upper, integer, matrix, np.where(equal, most, -np.inf), most)


def solution(built, costs=None, fixed=None, program=None):
    """The objective and the values by label; None if the model is infeasible."""
    program = program or program_of(built)
    return optimum_of(program.fixed(*fixed) if fixed else program, costs)


def run(program, *_):
    """Stands in for `solvers.run`."""
    solved = optimum_of(program)
    return Result("optimal", solved[1].round(9), solved[0], solved[0]) if solved else Result("infeasible")


def optimum_of(program, costs=None):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1}.items():
        highs.setOptionValue(option, value)
    rows, columns = program.matrix, np.arange(len(program.cost))
    costs = program.cost if costs is None else costs
    highs.addVars(len(columns), program.lower, program.upper)
    highs.changeColsCost(len(costs), columns[: len(costs)], costs)
    highs.changeColsIntegrality(len(columns), columns, program.integer.astype(np.uint8))
    highs.addRows(
        rows.shape[0], program.row_lower, program.row_upper, rows.nnz, rows.indptr, rows.indices, rows.data
    )
    highspy.Highs.resetGlobalScheduler(True)  # another test may have started it with more threads
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue(), np.array(highs.getSolution().col_value)


def plan_of(built, values):
    (plan,) = built.plans(values, "optimal")
    return plan


def on_tree(routes, scenarios=1):
    """Plans that hold a model to these routes, and to nothing else."""
    return [ir.PeriodPlan("feasible", routes)] * scenarios


def accepts(built, plans):
    return program_of(built).accepts(built.values(plans))


def checked_plans(problems, built, objective, values):
    """A solution's plans, which are legal, cost what the model says, and are accepted by it again."""
    plans = built.plans(values, "optimal")
    for problem, plan in zip(problems, plans, strict=True):
        assert verifier.period_violations(problem, plan) == []
    assert sum(p.weight * plan.objective for p, plan in zip(problems, plans, strict=True)) == pytest.approx(
        objective
    )
    assert accepts(built, plans)
    assert program_of(built).objective(built.values(plans)) == pytest.approx(objective)
    assert not built.values(plans)[built.labels_outside(plans)].any()
    return plans
