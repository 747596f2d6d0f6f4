"""The `tmadsl` program. Each command is a file in `commands`."""

import gc
import io
import os
import sys
import time
from typing import NoReturn


def main() -> NoReturn:
    started = time.monotonic() - time.process_time()  # Python's own start counts towards --time-limit
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start a thread per core, for nothing
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        from tmadsl.cli.program import run

        code = run(sys.argv[1:], started)
    except KeyboardInterrupt:
        code = 130
    gc.freeze()  # or the interpreter would walk every object once more on its way out
    sys.exit(code)
