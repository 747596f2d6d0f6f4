"""The solver's own process: `python -m tmadsl.solvers.worker FOLDER`. It answers job after job."""

import os
import pickle
import signal
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from tmadsl.solvers.job import GREETING, LOG_FILE, NO_SOLUTION, Answer, BadOptionError, Export, Job, Outbox


def main(folder: Path) -> None:
    if sys.platform == "win32":
        import ctypes

        from tmadsl.solvers.windows import end_children_with_this_process

        end_children_with_this_process(ctypes.WinDLL("kernel32"))
    else:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # a sweep's workers block it
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a batch system sends it to all; our owner stops us
    jobs, answers = _private_pipes()
    answers.write(GREETING)
    answers.flush()
    while True:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # ends it even deep inside a solver's own code
        job = pickle.load(jobs)
        _clear(folder)
        outbox = Outbox(folder, answers)
        outbox.send(_answer(job, outbox), last=True)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """From here on, what a solver prints goes to the log, and it has nothing to read."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _clear(folder: Path) -> None:
    """Or the last job's solution file could pass for this one's."""
    for path in folder.iterdir():
        if path.name != LOG_FILE and path.is_file():
            path.unlink()


def _answer(job: Job | Export, outbox: Outbox) -> Answer:
    try:
        return _done(job, outbox)
    except BadOptionError as error:
        return Answer("bad option", detail=str(error))
    except MemoryError:
        return Answer("failed", detail="out of memory")
    except Exception as error:  # each solver has its own kinds
        return Answer("failed", detail=str(error) or type(error).__name__)


def _done(job: Job | Export, outbox: Outbox) -> Answer:
    if isinstance(job, Export):
        from tmadsl.solvers.model_file import write_named

        return write_named(job)
    driver, started = import_module(f"tmadsl.solvers.drivers.{job.driver}"), time.monotonic()
    answer: Answer = driver.solve(job, outbox)
    if answer.ending in NO_SOLUTION and job.out_of_time(time.monotonic() - started):
        return Answer(detail="time limit")  # some solvers say "infeasible" when it ends their preprocessing
    return answer


if __name__ == "__main__":
    main(Path(sys.argv[1]))
