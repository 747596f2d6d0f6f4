"""Runs jobs on Dask: a cluster of this machine's cores, or one that is already running."""

import logging
import math
import signal
import sys
import threading
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from importlib.metadata import version
from multiprocessing import resource_tracker
from queue import Empty, SimpleQueue
from typing import Any

import distributed

from tmadsl.ir import Budget, SolverError, SpecError
from tmadsl.studies.sweep.outcome import Job, Outcome, failed, outcome_of

POLL_S = 0.2
GRACE_S = 2.0  # for runs that were told to stop to hand in their best
CONNECT_S = 10.0
_LOOPBACK = "127.0.0.1"


def on_cluster(
    jobs: Mapping[int, Job], budget: Budget, run_limit: float, workers: int, scheduler: str | None
) -> Iterator[tuple[int, Outcome]]:
    """Yields outcomes as they come. Dask gives the run of a worker that stops to another."""
    with ExitStack() as stack:
        stack.enter_context(_quiet())
        cluster = scheduler or stack.enter_context(local_cluster(min(workers, len(jobs))))
        if budget.spent:
            return
        client = stack.enter_context(_connect(cluster, budget))
        if not client.nthreads():
            budget.note("the scheduler has no workers yet; waiting for some")
        yield from _outcomes(client, jobs, budget, run_limit)


def _outcomes(
    client: Any, jobs: Mapping[int, Job], budget: Budget, run_limit: float
) -> Iterator[tuple[int, Outcome]]:
    name, release = f"tmadsl-{uuid.uuid4().hex}", version("tmadsl")
    stop, done = distributed.Event(name, client), SimpleQueue[Any]()
    waiting = {}
    for index, job in jobs.items():
        task = _Task(job, run_limit, name, release)
        future = client.submit(task.run, key=f"{name}-{index}", priority=-index)
        future.add_done_callback(done.put)
        waiting[future.key] = index, future
    give_up = math.inf
    try:
        while waiting and time.monotonic() < give_up:
            if budget.spent and give_up == math.inf:
                stop.set()
                give_up = time.monotonic() + GRACE_S
            with suppress(Empty):
                index, future = waiting.pop(done.get(timeout=POLL_S).key)
                if outcome := _result(future):
                    yield index, outcome
            _check_connected(client)
    finally:
        if waiting and client.status == "running":
            stop.set()


def _check_connected(client: Any) -> None:
    if client.status != "running":
        raise SolverError.of("the Dask scheduler was lost", hint="run the command again to go on from here")


def _result(future: Any) -> Outcome | None:
    try:
        outcome: Outcome | None = future.result()
    except distributed.KilledWorker:
        return failed("every worker that tried this run died, perhaps for lack of memory")
    except Exception as error:
        return failed(f"a worker failed: {type(error).__name__}: {error}")
    return outcome


class _Task:
    """What a worker gets. Dask would take a dataclass among a function's arguments apart and rebuild it."""

    def __init__(self, job: Job, run_limit: float, stop_name: str, release: str) -> None:
        self._job, self._run_limit, self._stop_name, self._release = job, run_limit, stop_name, release

    def run(self) -> Outcome | None:
        if version("tmadsl") != self._release:
            return failed(f"a worker has tmadsl {version('tmadsl')}, not {self._release}", refused=True)
        stop, notes = distributed.Event(self._stop_name), list[str]()
        budget = Budget(note=notes.append)
        if stop.is_set():
            return None
        with _passing_on(stop, budget):
            return replace(outcome_of(self._job, budget, self._run_limit), notes=tuple(notes))


@contextmanager
def _passing_on(stop: Any, budget: Budget) -> Iterator[None]:
    """Ctrl-C and the time limit reach a worker as an event, since its clock is not ours."""
    ended = threading.Event()

    def listen() -> None:
        with suppress(Exception):  # the worker is closing
            while not budget.interrupted and not ended.wait(POLL_S):
                budget.interrupted = stop.is_set()

    threading.Thread(target=listen, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def _connect(cluster: Any, budget: Budget) -> Any:
    try:
        return distributed.Client(
            cluster, timeout=max(min(CONNECT_S, budget.remaining), 1), set_as_default=False
        )
    except (OSError, ValueError) as error:
        raise SpecError.of(
            f'cannot reach a Dask scheduler at "{cluster}": {error}', hint="an address is tcp://HOST:PORT"
        ) from error


def local_cluster(workers: int) -> Any:
    """On loopback alone. Its processes are deaf to Ctrl-C, which a terminal sends to them too."""
    with _holding_back_ctrl_c():
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host=_LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0"},
            memory_limit=0,
            silence_logs=logging.CRITICAL,
        )


@contextmanager
def _holding_back_ctrl_c() -> Iterator[None]:
    """New threads and processes keep the signal blocked; we get it afterwards."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it would unblock the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for what it recovers from, such as a lost worker."""
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
