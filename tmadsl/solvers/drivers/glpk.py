"""GLPK, as the program `glpsol`."""

import math
import re

import numpy as np

from tmadsl.solvers.drivers.command import output_of
from tmadsl.solvers.job import Answer, BadOptionError, Job, Outbox, crash_report
from tmadsl.solvers.model_file import numbered_file

_BOUND = re.compile(r"^\+.* >= +(-?\d\S*) ", re.MULTILINE)
_INFEASIBLE = re.compile(r"HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION")
_UNBOUNDED = re.compile(r"HAS NO DUAL FEASIBLE SOLUTION|HAS UNBOUNDED")


def solve(job: Job, outbox: Outbox) -> Answer:
    model, solution = numbered_file(job.arrays, outbox.folder), outbox.folder / "solution.txt"
    options = _arguments(job.timed_options(whole_seconds=True))
    exit_code, log = output_of([job.solver, "--freemps", model, *options, "--write", str(solution)])
    if exit_code == 1 and "GLPSOL" not in log and re.match("Invalid|No .* specified|Only one", log):
        return Answer("bad option", detail=f'does not take these options: it says "{log.splitlines()[0]}"')
    if exit_code or not solution.exists():
        return Answer("failed", detail=crash_report(exit_code, log))
    return _answer([line.split() for line in solution.read_text().splitlines()], log)


def _arguments(options: dict[str, str]) -> list[str]:
    """Most of its options are switches, which `true` turns on."""
    arguments = []
    for key, value in options.items():
        if value == "false":
            raise BadOptionError(key, value)
        arguments += [f"--{key}"] if value in ("true", "") else [f"--{key}", value]
    return arguments


def _answer(lines: list[list[str]], log: str) -> Answer:
    """The line `s mip ROWS COLUMNS STATUS OBJECTIVE` has `bas` and two statuses for a linear program."""
    _, kind, _, _, *status, _ = next(line for line in lines if line[0] == "s")
    values = np.array([float(line[2 if kind == "mip" else 3]) for line in lines if line[0] == "j"])
    if status in (["o"], ["f", "f"]):
        return Answer("finished", values, math.inf)
    bounds = _BOUND.findall(log)
    bound = float(bounds[-1]) if bounds else -math.inf
    if "MIP GAP TOLERANCE REACHED" in log:
        return Answer("finished", values, bound)
    if "LIMIT EXCEEDED" in log:
        return Answer("stopped", values if status[0] == "f" else None, bound, "time limit")
    if _INFEASIBLE.search(log):
        return Answer("infeasible")
    if _UNBOUNDED.search(log):
        return Answer("infeasible or unbounded")
    return Answer("failed", detail=" ".join(log.splitlines()[-6:]))
