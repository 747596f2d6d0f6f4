"""What passes between us and the solver's process. Both sides import this, so it stays light."""

import math
import pickle
import signal
import threading
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO, Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.integer]
Flags = NDArray[np.bool_]

Ending = Literal[
    "finished",  # to within the gap, so only the bound can prove it optimal
    "infeasible",
    "infeasible or unbounded",
    "unbounded",
    "stopped",  # by a limit or a signal
    "bad option",
    "failed",
]
NO_SOLUTION = ("infeasible", "infeasible or unbounded")

LOG_FILE = "log.txt"
GREETING = b"tmadsl answers\n"  # what the child prints before this, such as a site's banner, is no answer
BOUND_INTERVAL_S = 0.2


class BadOptionError(Exception):
    """The solver does not know an option, or does not take its value."""

    def __init__(self, key: str, value: str | None = None) -> None:
        super().__init__(
            f'has no option "{key}"' if value is None else f'does not take "{value}" for its option "{key}"'
        )


@dataclass(frozen=True)
class Arrays:
    """Minimise cost · x subject to the bounds on x and on the rows of a CSR matrix times x."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    row_lower: Floats
    row_upper: Floats
    row_starts: Indices
    columns: Indices
    coefficients: Floats


@dataclass(frozen=True)
class Job:
    driver: str
    solver: str  # the program's name if it is one, otherwise linopy's name for it
    arrays: Arrays
    start: Floats | None
    options: dict[str, str]
    exact: bool  # the gap is zero, and the user gave no option that could widen it
    time_option: str | None
    deadline: float  # on the clock of time.time, which processes share

    def timed_options(self, whole_seconds: bool = False) -> dict[str, str]:
        """Ask just before solving: loading the model has used up some of the time."""
        if self.time_option is None or math.isinf(self.deadline):
            return self.options
        seconds = min(max(self.deadline - time.time(), 0.01), 1e6)
        limit = str(max(1, math.floor(seconds))) if whole_seconds else f"{seconds:.3f}"
        return {self.time_option: limit, **self.options}

    def out_of_time(self, seconds_taken: float) -> bool:
        """Whether the solver's clock may have run out, on our limit or on one among its options."""
        own_limit = typed(self.options.get(self.time_option or "", "inf"))
        return time.time() >= self.deadline or (not isinstance(own_limit, str) and seconds_taken >= own_limit)


@dataclass(frozen=True)
class Export:
    """A model to write as LP or MPS, which can take as long as solving it."""

    path: Path
    arrays: Arrays
    maximise: bool  # the costs are then negated
    column_names: list[str]
    row_names: list[str]


@dataclass(frozen=True)
class Answer:
    ending: Ending = "stopped"
    values: Floats | None = None
    bound: float = -math.inf  # infinite if it finished with a proof but tells no number
    detail: str = ""  # the solver's own words


@dataclass
class Outbox:
    """Hands over the best so far at once, so that killing the solver loses nothing."""

    folder: Path  # for the solver's files
    pipe: BinaryIO
    best: Answer = field(default_factory=Answer)
    sent_at: float = 0.0
    lock: threading.Lock = field(default_factory=threading.Lock)  # solvers call back from several threads

    def solution(self, values: Floats) -> None:
        self.send(replace(self.best, values=values))

    def bound(self, bound: float) -> None:
        if self.best.bound < bound < 1e19:  # solvers spell infinity as 1e20 and up
            self.best = replace(self.best, bound=bound)
            if time.monotonic() - self.sent_at > BOUND_INTERVAL_S:
                self.send(self.best)

    def send(self, answer: Answer, last: bool = False) -> None:
        with self.lock:
            self.best, self.sent_at = answer, time.monotonic()
            self.pipe.write(pickle.dumps((answer, last), pickle.HIGHEST_PROTOCOL))
            self.pipe.flush()


def crash_report(exit_code: int, log: str) -> str:
    cause = (
        f"exit code {exit_code}" if exit_code >= 0 else f"signal {-exit_code}, {signal.strsignal(-exit_code)}"
    )
    last_line = log.strip().rpartition("\n")[2][:200]
    return f"it crashed ({cause})" + (f' after saying "{last_line}"' if last_line else "")


def typed(text: str) -> bool | int | float | str:
    """An option's value as what it looks like."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text
