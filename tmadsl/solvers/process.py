"""Runs jobs in a child process, so that the limits hold whatever the solver does."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue

from tmadsl.ir import Budget, memory
from tmadsl.solvers import guard
from tmadsl.solvers.job import GREETING, LOG_FILE, Answer, Export, Job, crash_report

POLL_S = 0.02
PROGRESS_INTERVAL_S = 0.5
GRACE_S = 1.0  # between asking a solver to stop and killing it
_CREATE_NEW_PROCESS_GROUP = 0x200

Watch = Callable[[Answer], None]  # sees the best so far


class SolverProcess:
    """Starts with the first job and serves the next ones. After a stop or a crash, a new one takes over."""

    def __init__(self) -> None:
        self._resources = ExitStack()
        self._child: _Child | None = None

    @property
    def started(self) -> bool:
        return self._child is not None

    def answer_to(self, job: Job | Export, budget: Budget, watch: Watch) -> Answer:
        """The solver's last word, or the best that it had when it was stopped."""
        try:
            child = self._child = self._child or self._resources.enter_context(_child())
        except OSError as error:
            return Answer("failed", detail=f"it could not be started: {error}")
        try:
            return child.answer_to(job, budget, watch)
        finally:
            if not child.ready:
                self.close()

    def close(self) -> None:
        self._child = None
        self._resources.close()


class _Child:
    """A thread does all the talking, as a pipe can block for as long as the child likes."""

    def __init__(self, process: subprocess.Popen[bytes], folder: Path) -> None:
        self._process, self._folder = process, folder
        self._jobs = SimpleQueue[Job | Export | None]()
        self._best, self._ended, self._hung_up = Answer(), threading.Event(), False
        self.ready = True  # for another job
        threading.Thread(target=self._talk, name="tmadsl-solver", daemon=True).start()

    def answer_to(self, job: Job | Export, budget: Budget, watch: Watch) -> Answer:
        self.ready, self._best = False, Answer()
        self._ended.clear()
        self._jobs.put(job)
        if not self._ends_alone(budget, watch):
            guard.signal_solver(self._process.pid, kill=False)
            self._ended.wait(GRACE_S)
            best = self._best
            # An interrupted solver may fail, or take its unfinished work for a proof of infeasibility.
            return best if best.ending == "finished" else replace(best, ending="stopped", detail="")
        if self._hung_up:
            return Answer("failed", detail=self._crash_report())
        self.ready = self._best.ending != "failed"
        return self._best

    def dismiss(self) -> None:
        self._jobs.put(None)

    def _ends_alone(self, budget: Budget, watch: Watch) -> bool:
        shown_at = time.monotonic()
        while not self._ended.wait(POLL_S):
            if time.monotonic() - shown_at > PROGRESS_INTERVAL_S:
                watch(self._best)
                if memory.resident_in(self._process.pid) > budget.room:
                    budget.run_out_of_memory()
                shown_at = time.monotonic()
            if budget.spent:
                return False
        return True

    def _talk(self) -> None:
        jobs, answers = self._process.stdin, self._process.stdout
        assert jobs and answers
        with suppress(Exception), jobs, answers:  # a child that dies can break off anywhere
            next(line for line in answers if line.endswith(GREETING))
            while job := self._jobs.get():
                pickle.dump(job, jobs, pickle.HIGHEST_PROTOCOL)
                jobs.flush()
                last = False
                while not last:
                    self._best, last = pickle.load(answers)
                self._ended.set()
        self._hung_up = True
        self._ended.set()

    def _crash_report(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(GRACE_S)
        log = (self._folder / LOG_FILE).read_text(errors="replace")
        return crash_report(self._process.returncode or 0, log)


@contextmanager
def _child() -> Iterator[_Child]:
    with (
        tempfile.TemporaryDirectory(prefix="tmadsl-", ignore_cleanup_errors=True) as name,
        _worker(Path(name)) as process,
    ):
        child = _Child(process, Path(name))
        try:
            yield child
        finally:
            child.dismiss()


@contextmanager
def _worker(folder: Path) -> Iterator[subprocess.Popen[bytes]]:
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(filter(None, [*sys.path, str(Path(__file__).parents[2])])),
        "OPENBLAS_NUM_THREADS": "1",  # NumPy would start a thread per core
        "TMPDIR": str(folder),
    }
    with (folder / LOG_FILE).open("ab") as log:
        command = [sys.executable, "-P", "-m", "tmadsl.solvers.worker", str(folder)]
        worker = _started_apart(command, subprocess.PIPE, log.fileno(), environment)
    try:
        with _guarded(worker.pid, folder):
            yield worker
    finally:
        guard.signal_solver(worker.pid, kill=True)
        worker.wait()


@contextmanager
def _guarded(pid: int, folder: Path) -> Iterator[None]:
    command = [sys.executable, "-I", "-S", guard.__file__, str(pid), str(folder)]
    with _started_apart(command, subprocess.DEVNULL, subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


def _started_apart(
    command: list[str], stdout: int, stderr: int, environment: dict[str, str] | None = None
) -> subprocess.Popen[bytes]:
    """In a group of its own, so that Ctrl-C reaches only us and one signal reaches all its children."""
    return subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        env=environment,
        start_new_session=True,
        creationflags=_CREATE_NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
    )
