"""SCIP, through PySCIPOpt."""

import math
from typing import Any

from pyscipopt.scip import PY_SCIP_EVENTTYPE as EVENTS
from pyscipopt.scip import Model

from tmadsl.solvers.job import Answer, BadOptionError, Ending, Floats, Job, Outbox, typed
from tmadsl.solvers.model_file import column_of, in_column_order, numbered_file

_ENDINGS: dict[str, Ending] = {
    "optimal": "finished",
    "gaplimit": "finished",
    "infeasible": "infeasible",
    "inforunbd": "infeasible or unbounded",
    "unbounded": "unbounded",
    "unknown": "failed",
}  # all others are limits


def solve(job: Job, outbox: Outbox) -> Answer:
    model = Model()
    model.readProblem(numbered_file(job.arrays, outbox.folder))
    variables = model.getVars()
    names = [variable.name for variable in variables]

    def best() -> Floats:
        solution = model.getBestSol()
        return in_column_order(job.arrays, names, (model.getSolVal(solution, v) for v in variables))

    if job.start is not None:
        _add_start(model, job.start)
    model.attachEventHandlerCallback(lambda *_: outbox.solution(best()), [EVENTS.BESTSOLFOUND], "plans")
    model.attachEventHandlerCallback(
        lambda *_: outbox.bound(_bound(model)), [EVENTS.DUALBOUNDIMPROVED], "bounds"
    )
    for key, value in job.timed_options().items():
        _set_option(model, key, value)
    model.optimize()
    status = model.getStatus()
    return Answer(
        _ENDINGS.get(status, "stopped"), best() if model.getNSols() else None, _bound(model), status
    )


def _add_start(model: Any, start: Floats) -> None:
    solution = model.createSol()
    for variable in model.getVars():
        model.setSolVal(solution, variable, start[column_of(variable.name)])
    model.addSol(solution)


def _set_option(model: Any, key: str, text: str) -> None:
    try:
        kind = type(model.getParam(key))
    except KeyError as error:
        raise BadOptionError(key) from error
    value = text if kind is str else typed(text)
    try:
        if kind(value) != value:  # SCIP would cut 1.5 down to 1
            raise ValueError(text)
        model.setParam(key, value)
    except (ValueError, TypeError, OverflowError) as error:
        raise BadOptionError(key, text) from error


def _bound(model: Any) -> float:
    bound = float(model.getDualbound())
    return -math.inf if model.isInfinity(abs(bound)) else bound
