"""Long work: its limits, Ctrl-C, and progress on a terminal."""

import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from tmadsl.cli import options
from tmadsl.cli.terminal import Terminal, is_terminal
from tmadsl.ir import Budget
from tmadsl.ir.text import printable

_CLOSING_S = 0.3  # kept back from the time limit, to verify and write the result


class _Display(NamedTuple):
    describe: Callable[[str], None] = lambda _text: None
    advance: Callable[[int], None] = lambda _steps: None


class Work(NamedTuple):
    budget: Budget
    advance: Callable[[int], None]  # so many of `total` steps are done


@contextmanager
def working(
    terminal: Terminal, time_limit: float | None, title: str, total: int | None = None
) -> Iterator[Work]:
    allowed = math.inf if time_limit is None else time_limit - min(_CLOSING_S, time_limit / 10)
    with _display(title, total) as display:
        budget = Budget(
            terminal.started + allowed,
            display.describe,
            cache(terminal.note),  # each note once
            memory_limit=options.memory_limit(),
            memory_exempt=0,  # the whole process is ours
        )
        with _stopping_on_ctrl_c(budget):
            yield Work(budget, display.advance)
    if budget.interrupted:
        terminal.note("stopped by Ctrl-C; this is the best result so far")


@contextmanager
def _stopping_on_ctrl_c(budget: Budget) -> Iterator[None]:
    def stop(_signal: int, _frame: object) -> None:
        if budget.interrupted:
            raise KeyboardInterrupt
        budget.interrupted = True
        budget.progress("stopping; Ctrl-C again quits")

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _display(title: str, total: int | None) -> Iterator[_Display]:
    if not is_terminal(sys.stderr):
        yield _Display()
        return
    from tmadsl.cli.progress import progress_line

    with progress_line(total) as progress:
        task = progress.add_task(title, total=total)
        yield _Display(
            lambda text: progress.update(task, description=printable(text)),
            lambda steps: progress.advance(task, steps),
        )
