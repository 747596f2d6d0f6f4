"""Ctrl-C, and SIGTERM, by which a batch system asks for the same."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

NAMES = {signal.SIGINT: "Ctrl-C", signal.SIGTERM: "SIGTERM"}


@contextmanager
def handling(signals: Iterable[signal.Signals], handler: Callable[[str], None]) -> Iterator[None]:
    """The handler gets the signal's name. Only the main thread can have one."""

    def handle(number: int, _frame: object) -> None:
        handler(NAMES[signal.Signals(number)])

    wanted = signals if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, handle) for number in wanted}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def quit_at_once(_name: str) -> None:
    """By an exception, so that scratch files are removed on the way out."""
    raise KeyboardInterrupt
