"""HiGHS, through highspy."""

import math
from typing import Any

import highspy
import numpy as np

from tmadsl.solvers.job import Answer, BadOptionError, Ending, Job, Outbox
from tmadsl.solvers.model_file import loaded_highs

_STATUS = highspy.HighsModelStatus
_ENDINGS: dict[highspy.HighsModelStatus, Ending] = {
    _STATUS.kOptimal: "finished",
    _STATUS.kInfeasible: "infeasible",
    _STATUS.kUnboundedOrInfeasible: "infeasible or unbounded",
    _STATUS.kUnbounded: "unbounded",
    _STATUS.kTimeLimit: "stopped",
    _STATUS.kIterationLimit: "stopped",
    _STATUS.kSolutionLimit: "stopped",
    _STATUS.kObjectiveTarget: "stopped",
    _STATUS.kInterrupt: "stopped",
}


def solve(job: Job, outbox: Outbox) -> Answer:
    highs = loaded_highs(job.arrays)
    for key, value in job.timed_options().items():
        if highs.setOptionValue(key, value) == highspy.HighsStatus.kError:
            known = highs.getOptionType(key)[0] == highspy.HighsStatus.kOk
            raise BadOptionError(key, value if known else None)
    if job.start is not None:
        highs.setSolution(len(job.start), np.arange(len(job.start), dtype=np.int32), job.start)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: outbox.solution(np.array(event.data_out.mip_solution))
    )
    highs.cbMipInterrupt.subscribe(lambda event: outbox.bound(event.data_out.mip_dual_bound))
    highs.run()
    return _answer(highs, is_mip=bool(job.arrays.integer.any()))


def _answer(highs: Any, is_mip: bool) -> Answer:
    status, info = highs.getModelStatus(), highs.getInfo()
    has_values = info.primal_solution_status == highspy.kSolutionStatusFeasible
    lp_bound = math.inf if status == _STATUS.kOptimal else -math.inf
    return Answer(
        _ENDINGS.get(status, "failed"),
        np.array(highs.getSolution().col_value) if has_values else None,
        info.mip_dual_bound if is_mip and info.valid else lp_bound,
        highs.modelStatusToString(status),
    )
