"""What a Dask worker runs."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import version
from typing import Any

import distributed

from tmadsl.ir import Budget, SpecError, TmaError, memory
from tmadsl.studies.cluster.tasks import Lost, Task, WorkerSettings

POLL_S = 0.2


class RemoteTask:
    """Dask would take a dataclass among a function's arguments apart, so they travel in here."""

    def __init__(self, task: Task[Any], stop_name: str, workers: WorkerSettings) -> None:
        self._task, self._stop_name, self._workers = task, stop_name, workers
        self._release = _release()

    def run(self) -> tuple[Any, list[str]]:
        """The result, or None if it was told to stop before it began, and the notes for our terminal."""
        if _release() != self._release:
            return Lost(f"a worker has tmadsl {_release()}, not {self._release}", refused=True), []
        stop, notes = distributed.Event(self._stop_name), list[str]()
        if stop.is_set():
            return None, []
        limit = self._workers.memory_limit or memory.default_limit(self._workers.jobs)
        budget = Budget(note=notes.append, memory_limit=limit)
        try:
            with _passing_on(stop, budget):
                return self._task(budget), notes
        except TmaError as error:
            return Lost(str(error), isinstance(error, SpecError)), notes


@cache
def _release() -> str:
    return version("tmadsl")


@contextmanager
def _passing_on(stop: Any, budget: Budget) -> Iterator[None]:
    """Ctrl-C and the time limit reach a worker as an event, since its clock is not ours."""
    ended = threading.Event()

    def listen() -> None:
        with suppress(Exception):  # the worker is closing
            while not budget.interrupted and not ended.wait(POLL_S):
                budget.interrupted = stop.is_set()

    threading.Thread(target=listen, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
