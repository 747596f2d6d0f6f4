"""Compiles the kernels with numba, and keeps them in its cache."""

import inspect
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]
Flags = NDArray[np.bool_]
Records = NDArray[Any]  # of a `record`: `states[n].cost` reads one field
Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts, which would cost more than their work.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
_HELPER_OPTIONS: dict[str, Any] = {"no_cpython_wrapper": True, "forceinline": True}
_IS_DISABLED = getattr(numba.config, "DISABLE_JIT", False)
# A variable of a kernel has one type, so one that starts from a narrower number is widened first.
int64 = cast(Callable[[Any], int], np.int64)


class _KernelCache(FunctionCache):
    """numba's cache, but quicker to load, and never the cause of a failure or of a stale kernel."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._function = function

    @cached_property
    def _fingerprint(self) -> int:
        """numba watches the kernel's own file only: not what that imports, nor how it is compiled."""
        names = sorted(self._function.__globals__.items())
        imported = [(name, _frozen_into_kernels(value)) for name, value in names if not name.startswith("__")]
        return crc32(repr((imported, _OPTIONS, _HELPER_OPTIONS)).encode())

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), self._fingerprint

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba would first import all that compiling needs, which takes longer than most searches."""
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # damaged, or left by another version
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def _frozen_into_kernels(value: object) -> object:
    if isinstance(value, type) and issubclass(value, tuple):
        return [(name, _frozen_into_kernels(kind)) for name, kind in value.__annotations__.items()]
    if isinstance(value, tuple):
        return [_frozen_into_kernels(each) for each in value]
    if isinstance(value, numba.core.dispatcher.Dispatcher):
        return crc32(Path(inspect.getfile(value.py_func)).read_bytes())
    if isinstance(value, np.ndarray):
        return value.dtype, value.tolist()
    return value if isinstance(value, int | float | str | np.generic | np.dtype) else None


def kernel(function: Function) -> Function:
    """For what Python calls. Its file must import by name all helpers and constants that it uses."""
    if _IS_DISABLED:
        return function
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the installation nor the user's cache folder can be written
        dispatcher._cache = _KernelCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """For what only kernels call. Integers of any width reach it as 64 bits."""
    if _IS_DISABLED:
        return cast(
            Function, lambda *given: function(*(int(a) if isinstance(a, np.integer) else a for a in given))
        )
    dispatcher = numba.njit(**_OPTIONS, **_HELPER_OPTIONS)(function)
    resolve = dispatcher.get_call_template
    # Else numba compiles it anew for each constant and each width of integer, which doubles the first run.
    dispatcher.get_call_template = lambda args, keywords: resolve(tuple(map(_widened, args)), keywords)
    return cast(Function, dispatcher)


def _widened(argument: Any) -> Any:
    return numba.int64 if isinstance(argument, numba.types.Integer) else numba.types.unliteral(argument)


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype((np.record, list(fields.items())), align=True)


def ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int32)


class _OnStart(event.Listener):
    """Acts on the events of the thread that made it; numba tells it of every thread's."""

    def __init__(self, act: Callable[[], None]) -> None:
        self._act, self._thread = act, threading.current_thread()

    def on_start(self, _event: event.Event) -> None:
        if threading.current_thread() is self._thread:
            self._act()

    def on_end(self, _event: event.Event) -> None:
        pass


@contextmanager
def while_compiling(act: Callable[[], None]) -> Iterator[None]:
    """Calls `act` before each of the compiler's passes on this thread. A BaseException from it ends them."""
    with event.install_listener("numba:run_pass", _OnStart(act)):
        yield
