"""Runs a linopy model on any solver, under a deadline and with a true status, or writes it to a file."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tmadsl.solvers.settings import Settings

if TYPE_CHECKING:
    from tmadsl.solvers.backends import Backend, installed
    from tmadsl.solvers.export import check_suffix, emit
    from tmadsl.solvers.program import Program
    from tmadsl.solvers.solve import Result, Session, check, run, session

__all__ = [
    "Backend",
    "Program",
    "Result",
    "Session",
    "Settings",
    "check",
    "check_suffix",
    "emit",
    "installed",
    "run",
    "session",
]

_MODULE_OF = {
    "Backend": "backends",
    "installed": "backends",
    "check_suffix": "export",
    "emit": "export",
    "Program": "program",
    "Result": "solve",
    "check": "solve",
    "run": "solve",
    "Session": "solve",
    "session": "solve",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that neither `--help` nor the solver's process pays for SciPy."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
