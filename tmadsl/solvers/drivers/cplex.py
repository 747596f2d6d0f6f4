"""CPLEX, through its Python package."""

import math
from functools import reduce
from typing import Any

import cplex

from tmadsl.solvers.job import Answer, BadOptionError, Ending, Job, Outbox, typed
from tmadsl.solvers.model_file import column_of, in_column_order, numbered_file

_ENDINGS: dict[int, Ending] = {
    **dict.fromkeys((1, 101, 102), "finished"),
    **dict.fromkeys((3, 103), "infeasible"),
    **dict.fromkeys((4, 119), "infeasible or unbounded"),
    **dict.fromkeys((2, 118), "unbounded"),
    **dict.fromkeys((10, 11, 12, 13, 25, 104, 105, 106, 107, 108, 111, 112, 113, 114, 131, 132), "stopped"),
}  # by CPLEX's documented solution status codes


def solve(job: Job, outbox: Outbox) -> Answer:
    model = cplex.Cplex(numbered_file(job.arrays, outbox.folder))
    names, is_mip = model.variables.get_names(), bool(job.arrays.integer.any())
    if is_mip:
        model.set_callback(_Reporter(job, names, outbox), cplex.callbacks.Context.id.global_progress)
    if is_mip and job.start is not None:
        start = [float(job.start[column_of(name)]) for name in names]
        model.MIP_starts.add([names, start], model.MIP_starts.effort_level.check_feasibility)
    for key, value in job.timed_options().items():
        _set_option(model, key, value)
    model.solve()
    solution = model.solution
    ending = _ENDINGS.get(solution.get_status(), "failed")
    values = (
        in_column_order(job.arrays, names, solution.get_values()) if solution.is_primal_feasible() else None
    )
    if is_mip and ending in ("finished", "stopped"):
        bound = _finite(solution.MIP.get_best_objective())
    else:
        bound = math.inf if ending == "finished" else -math.inf
    return Answer(ending, values, bound, solution.get_status_string())


class _Reporter:
    def __init__(self, job: Job, names: list[str], outbox: Outbox) -> None:
        self._arrays, self._names, self._outbox = job.arrays, names, outbox
        self._best = math.inf

    def invoke(self, context: Any) -> None:
        self._outbox.bound(_finite(context.get_double_info(context.info.best_bound)))
        if context.get_int_info(context.info.feasible) and context.get_incumbent_objective() < self._best:
            self._best = context.get_incumbent_objective()
            self._outbox.solution(in_column_order(self._arrays, self._names, context.get_incumbent()))


def _set_option(model: Any, key: str, text: str) -> None:
    try:
        parameter = reduce(getattr, key.split("."), model.parameters)
        kind = parameter.type()
    except AttributeError as error:
        raise BadOptionError(key) from error
    value = text if kind is str else typed(text)
    try:
        if kind(value) != value:
            raise ValueError(text)
        parameter.set(kind(value))
    except (ValueError, OverflowError, cplex.exceptions.CplexError) as error:
        raise BadOptionError(key, text) from error


def _finite(bound: float) -> float:
    return bound if abs(bound) < cplex.infinity else -math.inf
