"""Compiles the kernels with numba, and keeps them in its cache."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts, which would cost more than their work.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """For what Python calls. Its helpers must be in its own file, the only one that numba's cache watches."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither the installation nor the user's cache folder can be written
        return cast(Function, numba.njit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """For what only kernels call."""
    dispatcher = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    resolve = dispatcher.get_call_template
    # Else numba compiles it anew for each constant and each width of integer, which doubles the first run.
    dispatcher.get_call_template = lambda args, keywords: resolve(tuple(map(_widened, args)), keywords)
    return cast(Function, dispatcher)


def _widened(argument: Any) -> Any:
    return numba.int64 if isinstance(argument, numba.types.Integer) else argument


def ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int32)


class _Announcer(event.Listener):
    def __init__(self, note: Callable[[str], None]) -> None:
        self._note = note
        self._told = False

    def on_start(self, _event: event.Event) -> None:
        if not self._told:
            self._told = True
            self._note("compiling the search kernel, which takes some seconds; later runs reuse it")

    def on_end(self, _event: event.Event) -> None:
        pass


@contextmanager
def announcing_compilation(note: Callable[[str], None]) -> Iterator[None]:
    with event.install_listener("numba:compile", _Announcer(note)):
        yield
