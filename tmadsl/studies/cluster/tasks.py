"""What goes to the workers, and what comes back if they fail."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import TypeVar

from tmadsl.ir import Budget, SpecError

MAX_JOBS = 256

T = TypeVar("T")
Task = Callable[[Budget], T]  # it is pickled, and may find none of our files


@dataclass(frozen=True)
class Lost:
    """In place of the result of a task that no worker could do."""

    reason: str
    refused: bool = False  # the fault lies in what the user gave


@dataclass(frozen=True)
class WorkerSettings:
    jobs: int = 1  # one needs no cluster
    scheduler: str | None = None
    memory_limit: float | None = None  # of each; by default, its share of its machine's

    def __post_init__(self) -> None:
        if not (isinstance(self.jobs, Integral) and 1 <= self.jobs <= MAX_JOBS):
            raise SpecError.of(f"jobs must be a whole number from 1 to {MAX_JOBS}, not {self.jobs!r}")
        if self.scheduler and self.jobs > 1:
            raise SpecError.of("jobs starts a cluster and scheduler uses one: give only one of them")
