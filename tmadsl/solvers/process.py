"""Runs a job in a child process, so that the deadline holds whatever the solver does."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from tmadsl.ir import Budget
from tmadsl.solvers import guard
from tmadsl.solvers.job import JOB_FILE, LOG_FILE, Answer, Export, Job, crash_report, latest_answer

POLL_S = 0.02
PROGRESS_INTERVAL_S = 0.5
GRACE_S = 1.0  # between asking a solver to stop and killing it


def answer_to(job: Job | Export, budget: Budget, watch: Callable[[Answer], None]) -> Answer:
    """The solver's last word, or the best that it had when it was stopped. `watch` sees the best so far."""
    try:
        with tempfile.TemporaryDirectory(prefix="tmadsl-", ignore_cleanup_errors=True) as name:
            return _answer_in(Path(name), job, budget, watch)
    except OSError as error:
        return Answer("failed", detail=f"it could not be started: {error}")


def _answer_in(folder: Path, job: Job | Export, budget: Budget, watch: Callable[[Answer], None]) -> Answer:
    with (folder / JOB_FILE).open("wb") as file:
        pickle.dump(job, file, protocol=pickle.HIGHEST_PROTOCOL)
    with _worker(folder) as worker:
        ended_alone = _wait(worker, budget, lambda: watch(latest_answer(folder)))
        if not ended_alone:
            guard.signal_solver(worker.pid, kill=False)
            with suppress(subprocess.TimeoutExpired):
                worker.wait(GRACE_S)
    answer = latest_answer(folder)
    if ended_alone and worker.returncode:
        return Answer("failed", detail=crash_report(worker.returncode, _log(folder)))
    if not ended_alone and answer.ending != "finished":
        # An interrupted solver may fail, or take its unfinished work for a proof of infeasibility.
        return replace(answer, ending="stopped", detail="")
    return answer


def _wait(worker: subprocess.Popen[bytes], budget: Budget, show_progress: Callable[[], None]) -> bool:
    shown_at = time.monotonic()
    while worker.poll() is None:
        if budget.spent:
            return False
        if time.monotonic() - shown_at > PROGRESS_INTERVAL_S:
            show_progress()
            shown_at = time.monotonic()
        time.sleep(POLL_S)
    return True


@contextmanager
def _worker(folder: Path) -> Iterator[subprocess.Popen[bytes]]:
    """In a session of its own, so that Ctrl-C reaches only us and one signal reaches all its children."""
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(filter(None, [*sys.path, str(Path(__file__).parents[2])])),
        "OPENBLAS_NUM_THREADS": "1",  # NumPy would start a thread per core
        "TMPDIR": str(folder),
    }
    with (folder / LOG_FILE).open("wb") as log:
        worker = subprocess.Popen(
            [sys.executable, "-P", "-m", "tmadsl.solvers.worker", folder],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=environment,
            start_new_session=True,
        )
    try:
        with _guarded(worker.pid, folder):
            yield worker
    finally:
        guard.signal_solver(worker.pid, kill=True)
        worker.wait()


@contextmanager
def _guarded(pid: int, folder: Path) -> Iterator[None]:
    with subprocess.Popen(
        [sys.executable, "-I", "-S", guard.__file__, str(pid), folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        try:
            yield
        finally:
            process.kill()


def _log(folder: Path) -> str:
    return (folder / LOG_FILE).read_text(errors="replace")
