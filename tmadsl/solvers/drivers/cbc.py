"""CBC, as the program `cbc`."""

import math
import re

from tmadsl.solvers.drivers.command import output_of
from tmadsl.solvers.job import Answer, BadOptionError, Ending, Job, Outbox, crash_report
from tmadsl.solvers.model_file import in_column_order, numbered_file

_ENDINGS: dict[str, Ending] = {
    "Optimal": "finished",
    "Infeasible": "infeasible",
    "Integer infeasible": "infeasible",
    "Unbounded": "unbounded",
    "Stopped": "stopped",
}
_COMPLAINT = re.compile(
    r"^(?:No match for|(?:Short|Multiple) match|String of|<Possible options|\S+ was provided for).*",
    re.MULTILINE,
)
_REPEATABLE_THREADS = 100  # added to the count, it makes the parallel search deterministic


def solve(job: Job, outbox: Outbox) -> Answer:
    model, solution = numbered_file(job.arrays, outbox.folder), outbox.folder / "solution.txt"
    options = _arguments(job.timed_options())
    exit_code, log = output_of([job.solver, model, *options, "-solve", "-solution", str(solution)])
    if complaint := _COMPLAINT.search(log):  # CBC carries on without the option
        return Answer("bad option", detail=f'does not take these options: it says "{complaint[0]}"')
    if exit_code or not solution.exists():
        return Answer("failed", detail=crash_report(exit_code, log))
    headline, *lines = solution.read_text().splitlines()
    status = headline.partition(" - objective")[0]
    ending = _ENDINGS.get(re.split(r" on | \(", status)[0], "failed")
    cells = [line.split()[-3:] for line in lines]  # name, value, cost
    values = in_column_order(job.arrays, (c[0] for c in cells), (float(c[1]) for c in cells))
    proved = status == "Optimal" and "Exiting as integer gap" not in log
    return Answer(ending, values, math.inf if proved else _bound(log), status.lower())


def _arguments(options: dict[str, str]) -> list[str]:
    arguments = []
    for key, value in options.items():
        if not key.isalnum() or not value or value.startswith("--"):
            raise BadOptionError(key, value if key.isalnum() else None)
        if key == "threads" and value.isdigit():
            value = "0" if int(value) <= 1 else str(_REPEATABLE_THREADS + min(int(value), 99))
        if key == "randomCbcSeed" and value.isdigit():
            value = str(int(value) + 1)  # 0 would mean the time of day
        arguments += [f"-{key}", value]
    return arguments


def _bound(log: str) -> float:
    """Less one unit of the last digit printed, as CBC rounds it."""
    found = re.search(r"^Lower bound: +(-?\d+\.(\d+))$", log, re.MULTILINE)
    return float(found[1]) - 10.0 ** -len(found[2]) if found else -math.inf
