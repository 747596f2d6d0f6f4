"""Lends part of a budget to one step of longer work."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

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


def titled(title: str, budget: Budget) -> AbstractContextManager[None]:
    return _reworded(title, lambda message: f"{title}: {message}", budget)


def showing_only(title: str, budget: Budget) -> AbstractContextManager[None]:
    return _reworded(title, lambda _message: title, budget)


@contextmanager
def _reworded(title: str, reword: Callable[[str], str], budget: Budget) -> Iterator[None]:
    progress = budget.progress
    budget.progress = lambda message: progress(reword(message))
    progress(title)
    try:
        yield
    finally:
        budget.progress = progress
