"""Lends part of a budget to one step of longer work."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from tmadsl.ir import Budget


@contextmanager
def ending_after(seconds: float, budget: Budget) -> Iterator[None]:
    """The budget itself is changed, and not a copy, so that Ctrl-C still reaches the step."""
    deadline = budget.deadline
    budget.deadline = min(deadline, time.monotonic() + seconds)
    try:
        yield
    finally:
        budget.deadline = deadline


@contextmanager
def titled(title: str, budget: Budget) -> Iterator[None]:
    progress = budget.progress
    budget.progress = lambda message: progress(f"{title}: {message}")
    progress(title)
    try:
        yield
    finally:
        budget.progress = progress
