"""A Dask cluster of this machine's cores."""

import logging
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec
from multiprocessing import resource_tracker
from typing import Any

import dask.config
import distributed

_LOOPBACK = "127.0.0.1"


@contextmanager
def local_cluster(workers: int) -> Iterator[Any]:
    """On loopback alone. Its processes are deaf to Ctrl-C, which a terminal sends to them too."""
    # Dask would give up for good on a worker that takes 15 s to restart, and we would wait for none.
    patience = {"distributed.deploy.lost-worker-timeout": "24h"}
    with dask.config.set(patience), _without_main_script(), _started(workers) as cluster:
        yield cluster


@contextmanager
def _without_main_script() -> Iterator[None]:
    """A new process would run the caller's script again, unless that calls itself `__main__`."""
    main = sys.modules["__main__"]
    before, main.__spec__ = getattr(main, "__spec__", None), ModuleSpec("__main__", None)
    try:
        yield
    finally:
        main.__spec__ = before


def _started(workers: int) -> Any:
    with _holding_back_ctrl_c():
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host=_LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0", "allowed_failures": 1},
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
