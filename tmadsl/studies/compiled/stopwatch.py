"""Who did the work: the seconds spent in the search's presolve, and in the model and its solver."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class Stopwatch:
    _started: float = field(default_factory=time.perf_counter)
    _presolve: float | None = None

    @contextmanager
    def presolving(self) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self._presolve = (self._presolve or 0.0) + time.perf_counter() - started

    def timings(self) -> dict[str, float]:
        """Without `presolve` if the search never ran. `solver` includes building the model and verifying."""
        total = time.perf_counter() - self._started
        presolve = {} if self._presolve is None else {"presolve": self._presolve}
        return {**presolve, "solver": total - (self._presolve or 0.0), "total": total}
