"""Ends a solver's processes and removes its files if their owner dies: `python guard.py PID FOLDER`.

It is a process of its own because a thread could not run while a solver holds the interpreter's lock.
"""

import contextlib
import os
import shutil
import signal
import sys


def signal_solver(pid: int, *, kill: bool) -> None:
    """Reaches the solver's process and all that it has started."""
    with contextlib.suppress(OSError):  # it has ended already
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL if kill else signal.SIGINT)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a batch system sends it to the owner too
    sys.stdin.buffer.read()  # returns only when the owner's end of the pipe closes
    signal_solver(int(sys.argv[1]), kill=True)
    shutil.rmtree(sys.argv[2], ignore_errors=True)
