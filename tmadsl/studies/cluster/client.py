"""Our end of a Dask cluster."""

import logging
import math
import threading
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

import distributed

from tmadsl.ir import Budget, SolverError, SpecError
from tmadsl.studies.cluster.local import local_cluster
from tmadsl.studies.cluster.remote import POLL_S, RemoteTask
from tmadsl.studies.cluster.tasks import Lost, T, Task, WorkerSettings

GRACE_S = 2.0  # for tasks that were told to stop to hand in their best
CLOSING_S = 1.0
CONNECT_S = 10.0


def on_cluster(
    tasks: Mapping[int, Task[T]], budget: Budget, workers: WorkerSettings
) -> Iterator[tuple[int, T | Lost]]:
    with ExitStack() as stack:
        stack.enter_context(_quiet())
        workers = replace(workers, jobs=min(workers.jobs, len(tasks)))
        cluster = workers.scheduler or stack.enter_context(local_cluster(workers.jobs))
        if not budget.spent:
            yield from _Conversation(cluster, tasks, budget, workers).results()


class _Conversation:
    """Any call to a frozen scheduler waits for ever, so a thread makes them all, and we can walk away."""

    def __init__(
        self, cluster: Any, tasks: Mapping[int, Task[Any]], budget: Budget, workers: WorkerSettings
    ) -> None:
        self._cluster, self._tasks, self._budget, self._workers = cluster, tasks, budget, workers
        self._name = f"tmadsl-{uuid.uuid4().hex}"
        self._inbox = SimpleQueue[tuple[int, Any] | Exception | None]()  # None ends it
        self._give_up = math.inf  # finite once the tasks are to stop

    def results(self) -> Iterator[tuple[int, Any]]:
        thread = threading.Thread(target=self._talk, name="tmadsl-dask", daemon=True)
        thread.start()
        try:
            while time.monotonic() < self._give_up:
                if self._budget.spent:
                    self._stop()
                try:
                    message = self._inbox.get(timeout=POLL_S)
                except Empty:
                    continue
                if message is None:
                    return
                if isinstance(message, Exception):
                    raise message
                yield message
        finally:
            self._stop()
            thread.join(CLOSING_S)

    def _stop(self) -> None:
        self._give_up = min(self._give_up, time.monotonic() + GRACE_S)

    def _talk(self) -> None:
        try:
            with _connect(self._cluster, self._budget) as client:
                if not client.nthreads():
                    self._budget.note("the scheduler has no workers yet; waiting for some")
                # Dask blames a worker's death on all the tasks that it held, so each suspect is tried alone.
                for key in self._suspects(client, self._tasks, "all"):
                    if self._give_up == math.inf and self._suspects(client, [key], "alone"):
                        died = "every worker that tried this run died, perhaps for lack of memory"
                        self._inbox.put((key, Lost(died)))
                self._inbox.put(None)
        except OSError:
            self._inbox.put(_scheduler_lost())
        except Exception as error:
            self._inbox.put(error)

    def _suspects(self, client: Any, keys: Iterable[int], attempt: str) -> list[int]:
        """Does these tasks, and returns those that Dask gave up on because their workers died."""
        stop, done = distributed.Event(self._name, client), SimpleQueue[Any]()
        waiting, suspects, told = {}, [], False
        for key in keys:
            task = RemoteTask(self._tasks[key], self._name, self._workers)
            future = client.submit(task.run, key=f"{self._name}-{attempt}-{key}", priority=-key)
            future.add_done_callback(done.put)
            waiting[future.key] = key, future
        while waiting and time.monotonic() < self._give_up:
            if self._give_up < math.inf and not told:
                stop.set()
                told = True
            with suppress(Empty):
                key, future = waiting.pop(done.get(timeout=POLL_S).key)
                if not self._hand_in(key, future):
                    suspects.append(key)
            if client.status != "running":
                raise _scheduler_lost()
        return sorted(suspects)

    def _hand_in(self, key: int, future: Any) -> bool:
        try:
            result, notes = future.result()
        except distributed.KilledWorker:
            return False
        except Exception as error:
            if future.client.status != "running":
                raise _scheduler_lost() from error
            result, notes = Lost(f"a worker failed: {type(error).__name__}: {error}"), ()
        for note in notes:
            self._budget.note(note)
        if result is not None:
            self._inbox.put((key, result))
        return True


def _scheduler_lost() -> SolverError:
    return SolverError.of(
        "the Dask scheduler was lost", hint="run the command again; a sweep goes on from here"
    )


def _connect(cluster: Any, budget: Budget) -> Any:
    timeout = max(min(CONNECT_S, budget.remaining), 1)
    try:
        return distributed.Client(cluster, timeout=timeout, set_as_default=False)
    except Exception as error:  # each kind of address fails in its own way
        hint = "an address is tcp://HOST:PORT"
        if str(cluster).lower().startswith(("tls:", "wss:")):
            hint = "TLS needs certificates in Dask's settings, under distributed.comm.tls"
        raise SpecError.of(f'cannot reach a Dask scheduler at "{cluster}": {error}', hint=hint) from error


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for what it recovers from, such as a lost worker."""
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
