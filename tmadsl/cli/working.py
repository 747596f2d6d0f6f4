"""Long work: its limits, Ctrl-C, and progress on a terminal."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from tmadsl.cli import options, signals
from tmadsl.cli.terminal import Terminal, is_terminal
from tmadsl.ir import Budget
from tmadsl.ir.text import printable

_CLOSING_S = 0.3  # kept back from the time limit, to verify and write the result
_ECHO_S = 0.5  # `timeout` sends its SIGTERM twice: to the process, and then to its group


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
        with signals.handling(signals.NAMES, _stopper(budget)):
            yield Work(budget, display.advance)
    if budget.interrupted:
        terminal.note(f"stopped by {budget.interrupted_by}; this is the best result so far")


def _stopper(budget: Budget) -> Callable[[str], None]:
    asked_at = 0.0

    def stop(name: str) -> None:
        nonlocal asked_at
        if not budget.interrupted:
            asked_at, budget.interrupted, budget.interrupted_by = time.monotonic(), True, name
            budget.progress("stopping; Ctrl-C again quits")
        elif name == "Ctrl-C" or time.monotonic() - asked_at > _ECHO_S:
            signals.quit_at_once(name)

    return stop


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
