"""What the solvers that are programs of their own have in common."""

import signal
import subprocess


def output_of(command: list[str]) -> tuple[int, str]:
    """The exit code and all that it printed. We outlast a request to stop, to read what it saves."""
    signal.signal(signal.SIGINT, lambda *_: None)  # unlike ignoring the signal, this is not inherited
    ended = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    return ended.returncode, ended.stdout.decode(errors="replace")
