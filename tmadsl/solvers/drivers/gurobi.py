"""Gurobi, through gurobipy."""

import math
from typing import Any

import gurobipy
from gurobipy import GRB

from tmadsl.solvers.job import Answer, BadOptionError, Ending, Job, Outbox, typed
from tmadsl.solvers.model_file import column_of, in_column_order, numbered_file

_ENDINGS: dict[int, Ending] = {
    GRB.OPTIMAL: "finished",
    GRB.INFEASIBLE: "infeasible",
    GRB.INF_OR_UNBD: "infeasible or unbounded",
    GRB.UNBOUNDED: "unbounded",
    GRB.NUMERIC: "failed",
}  # all others are limits
_STATUS_NAMES = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}


def solve(job: Job, outbox: Outbox) -> Answer:
    model = gurobipy.read(numbered_file(job.arrays, outbox.folder))
    variables = model.getVars()
    names = [variable.VarName for variable in variables]

    def report(_model: Any, where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            if model.cbGet(GRB.Callback.MIPSOL_OBJ) <= model.cbGet(GRB.Callback.MIPSOL_OBJBST):
                outbox.solution(in_column_order(job.arrays, names, model.cbGetSolution(variables)))
        elif where == GRB.Callback.MIP:
            outbox.bound(_finite(model.cbGet(GRB.Callback.MIP_OBJBND)))

    if job.start is not None:
        model.setAttr("Start", variables, [float(job.start[column_of(name)]) for name in names])
    for key, value in job.timed_options().items():
        _set_option(model, key, value)
    model.optimize(report)
    ending = _ENDINGS.get(model.Status, "stopped")
    values = in_column_order(job.arrays, names, model.getAttr("X", variables)) if model.SolCount else None
    return Answer(ending, values, _bound(model, ending), _STATUS_NAMES[model.Status].lower())


def _set_option(model: Any, key: str, text: str) -> None:
    """Gurobi itself skips an unknown name, and moves a value into range, with only a warning."""
    known = model.getParamInfo(key)
    if known is None:
        raise BadOptionError(key)
    name, kind, _, least, most, _ = known
    value = text if kind is str else typed(text)
    if kind is not str and (isinstance(value, str) or not least <= value <= most or kind(value) != value):
        raise BadOptionError(key, text)
    model.setParam(name, kind(value))


def _bound(model: Any, ending: Ending) -> float:
    if not model.IsMIP:
        return math.inf if ending == "finished" else -math.inf
    return _finite(getattr(model, "ObjBound", -math.inf))


def _finite(bound: float) -> float:
    return bound if abs(bound) < GRB.INFINITY else -math.inf
