"""Takes what Python users pass, and refuses what cannot be meant."""

import logging
import math
import os
import time
from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal
from numbers import Real
from pathlib import Path

from tmadsl import ir, planfile
from tmadsl.api.plan import FilePath, Plan
from tmadsl.ir import Budget, Hold, OpenWindow, Spec, SpecError, Wind, Window, memory
from tmadsl.ir.options import range_text
from tmadsl.ir.text import duration

_RANGES = ("window", "departure_window", "hold")


def option_texts(options: Mapping[str, object]) -> dict[str, str]:
    return {name: option_text(name, value) for name, value in options.items()}


def option_text(name: str, value: object) -> str:
    """The value as `--set` would spell it."""
    match value:
        case str():
            return value
        case Window(earliest, latest) if earliest == -latest:
            return duration(latest)
        case Window() | OpenWindow() | Hold():
            return range_text(value)
        case Wind():
            return option_text(name, (value.from_deg, value.speed_kt))
        case (_, _) if name.lower() == "wind":
            return "/".join(_scalar_text(name, part) for part in value)
        case (_, _) if name.lower() in _RANGES:
            return " to ".join(_scalar_text(name, end) + " min" * isinstance(end, Real) for end in value)
        case (_, *_) if name.lower() == "profile" and all(isinstance(each, str) for each in value):
            from tmadsl.language.syntax.spans import as_written

            return " or ".join(as_written(str(each)) for each in value)
    return _scalar_text(name, value)


def _scalar_text(name: str, value: object) -> str:
    if isinstance(value, timedelta):
        return f"{_scalar_text(name, value.total_seconds())} s"
    if isinstance(value, Real) and not isinstance(value, bool):
        return f"{Decimal(str(float(value))).normalize():f}"
    if value is None or isinstance(value, str) or str(value) in ("True", "False"):  # NumPy's booleans too
        return str(value).lower()
    raise SpecError.of(
        f"the option {name} cannot be {value!r}", hint='give a number, or text such as "8 min"'
    )


def checked_spec(spec: object) -> Spec:
    if not isinstance(spec, Spec):
        raise TypeError(f"expected a Spec, as tmadsl.load returns, not {type(spec).__name__}")
    return spec


def plan_from(source: Plan | FilePath, spec: Spec | None = None) -> ir.Plan:
    """The spec places the nodes that a file only names."""
    if isinstance(source, str | os.PathLike):
        return planfile.read(Path(source), checked_spec(spec).airspace if spec else None)
    if not isinstance(source, ir.Plan):
        raise TypeError(f"expected a Plan or the path of a plan file, not {type(source).__name__}")
    return source


def previous_from(source: Plan | FilePath | None, spec: Spec) -> ir.Plan | None:
    return None if source is None else plan_from(source, spec)


def budget_of(time_limit: float | None, memory_limit: float | str | None = None) -> Budget:
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise SpecError.of(f"time_limit must be a number of seconds, not {time_limit!r}")
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    limit = memory.default_limit() if memory_limit is None else memory.bytes_of(memory_limit)
    return Budget(deadline, note=logging.getLogger("tmadsl").warning, memory_limit=limit)
