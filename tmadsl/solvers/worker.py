"""The solver's own process: `python -m tmadsl.solvers.worker FOLDER`."""

import pickle
import signal
import sys
from importlib import import_module
from pathlib import Path

from tmadsl.solvers.job import JOB_FILE, Answer, BadOptionError, Export, Job, Outbox


def main(folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # ends it even deep inside a solver's own code
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # a sweep's workers block it
    with (folder / JOB_FILE).open("rb") as file:
        job: Job | Export = pickle.load(file)
    outbox = Outbox(folder)
    try:
        answer = _done(job, outbox)
    except BadOptionError as error:
        answer = Answer("bad option", detail=str(error))
    except MemoryError:
        answer = Answer("failed", detail="out of memory")
    except Exception as error:  # each solver has its own kinds
        answer = Answer("failed", detail=str(error) or type(error).__name__)
    outbox.send(answer)


def _done(job: Job | Export, outbox: Outbox) -> Answer:
    if isinstance(job, Export):
        from tmadsl.solvers.model_file import write_named

        return write_named(job)
    answer: Answer = import_module(f"tmadsl.solvers.drivers.{job.driver}").solve(job, outbox)
    return answer


if __name__ == "__main__":
    main(Path(sys.argv[1]))
