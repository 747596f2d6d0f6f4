"""The solver's own process: `python -m tmadsl.solvers.worker FOLDER`."""

import pickle
import signal
import sys
from importlib import import_module
from pathlib import Path

from tmadsl.solvers.job import JOB_FILE, Answer, BadOptionError, Job, Outbox


def main(folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # ends it even deep inside a solver's own code
    with (folder / JOB_FILE).open("rb") as file:
        job: Job = pickle.load(file)
    outbox = Outbox(folder)
    try:
        answer = import_module(f"tmadsl.solvers.drivers.{job.driver}").solve(job, outbox)
    except BadOptionError as error:
        answer = Answer("bad option", detail=str(error))
    except MemoryError:
        answer = Answer("failed", detail="out of memory")
    except Exception as error:  # each solver has its own kinds
        answer = Answer("failed", detail=str(error) or type(error).__name__)
    outbox.send(answer)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
