"""Runs a search under a budget.

A kernel cannot see a signal or a clock, so the search runs on a thread and the caller's thread watches both.
"""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar

import numpy as np

from tmadsl.ir import Budget
from tmadsl.search.jit import while_compiling

POLL_SECONDS = 0.05
SMALL_ALLOCATION = 1 << 22  # bytes that the watch on the budget can be left to notice


class Stopped(BaseException):
    """The budget is spent. numba would take an Exception for a fault in what it is compiling."""


class Control:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.stop = np.array([budget.spent])  # the flag that kernels poll
        self._compiling = False

    def check(self) -> None:
        if self.stop[0]:
            raise Stopped

    def run(self, work: Callable[[], None], progress: Callable[[], str]) -> None:
        """Returns when the work has ended, or has stopped because the budget is spent."""
        failures: list[BaseException] = []

        def guarded() -> None:
            _running.set(self)
            try:
                with suppress(Stopped), while_compiling(self._on_compiling):
                    work()
            except MemoryError:
                self.budget.run_out_of_memory()
                self.stop[0] = True
            except BaseException as failure:
                failures.append(failure)

        thread = threading.Thread(target=guarded, name="tmadsl-search")
        thread.start()
        try:
            self._watch(thread, progress)
        except BaseException:  # such as KeyboardInterrupt in a script
            self.stop[0] = True
            raise
        if failures:
            raise failures[0]

    def _on_compiling(self) -> None:
        if self.stop[0]:
            self.budget.note(
                "stopped while compiling the search kernel; one run without a limit completes it"
            )
            raise Stopped
        self.budget.compiled_at = time.monotonic()
        if not self._compiling:
            self._compiling = True
            self.budget.note("compiling the search kernel, which takes some seconds; later runs reuse it")

    def _watch(self, thread: threading.Thread, progress: Callable[[], str]) -> None:
        thread.join(POLL_SECONDS)
        while thread.is_alive():
            self.stop[0] |= self.budget.spent
            self.budget.progress(progress())
            thread.join(POLL_SECONDS)


_running: ContextVar[Control] = ContextVar("control")


def reserve(size: float) -> None:
    """Before this many bytes are taken at once: stops the search if they would pass its memory limit."""
    control = _running.get(None)
    if control and size > SMALL_ALLOCATION and size > control.budget.room:
        control.budget.run_out_of_memory()
        control.stop[0] = True
    checkpoint()


def checkpoint() -> None:
    """The `check` of the Control that runs this thread, for tables that are cached beyond one search."""
    if control := _running.get(None):
        control.check()
