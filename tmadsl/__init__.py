"""Arrival routes and schedules for an airport's terminal airspace. Only what `__all__` names is public."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tmadsl.api import (
        Compiled,
        Diagnostic,
        Plan,
        SolverError,
        Spec,
        SpecError,
        Violation,
        compile,
        crosscheck,
        design,
        explain,
        load,
        loads,
        new,
        read_plan,
        simulate,
        solve,
        sweep,
        verify,
        versus,
    )

    __version__: str

__all__ = [
    "Compiled",
    "Diagnostic",
    "Plan",
    "SolverError",
    "Spec",
    "SpecError",
    "Violation",
    "__version__",
    "compile",
    "crosscheck",
    "design",
    "explain",
    "load",
    "loads",
    "new",
    "read_plan",
    "simulate",
    "solve",
    "sweep",
    "verify",
    "versus",
]

if not TYPE_CHECKING:  # or a type checker would accept any name at all

    def __getattr__(name: str) -> Any:
        """Imports on first use: every command and every solver's process runs this file."""
        if name == "__version__":
            from importlib.metadata import version

            return version(__name__)
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from tmadsl import api

        return getattr(api, name)


def __dir__() -> list[str]:
    return list(__all__)
