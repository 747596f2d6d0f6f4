"""The exit codes."""

from enum import IntEnum


class Exit(IntEnum):
    OK = 0
    FAILED = 1  # proved infeasible, or a check found fault
    BAD_INPUT = 2
    UNDECIDED = 3
    BROKEN = 4  # a solver failed, or we did
    INTERRUPTED = 130


EXIT_OF_STATUS = {
    "optimal": Exit.OK,
    "feasible": Exit.OK,
    "infeasible": Exit.FAILED,
    "unknown": Exit.UNDECIDED,
}
