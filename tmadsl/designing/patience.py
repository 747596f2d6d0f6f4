"""How long a search may go on, where no user has said how long the whole may take."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tmadsl.ir import Budget


@contextmanager
def searching_for(seconds: float, budget: Budget, idle_seconds: float = math.inf) -> Iterator[None]:
    """Compiling the kernels does not count. It also ends once its best plan has stood for `idle_seconds`."""
    started, deadline, progress = time.monotonic(), budget.deadline, budget.progress

    def watch(message: str) -> None:
        since = max(started, budget.compiled_at)
        idle = max(since, budget.improved_at) + idle_seconds if budget.improved_at > started else math.inf
        budget.deadline = min(deadline, since + seconds, idle)
        progress(message)

    budget.progress, budget.deadline = watch, min(deadline, started + seconds)
    try:
        yield
    finally:
        budget.progress, budget.deadline = progress, deadline
