"""The public Python interface. Import these names from `tmadsl` itself."""

from tmadsl.api.compiled import Compiled, compile
from tmadsl.api.functions import load, solve, verify
from tmadsl.api.plan import Plan, read_plan
from tmadsl.ir import Diagnostic, SolverError, Spec, SpecError
from tmadsl.verifier import Violation

__all__ = [
    "Compiled",
    "Diagnostic",
    "Plan",
    "SolverError",
    "Spec",
    "SpecError",
    "Violation",
    "compile",
    "load",
    "read_plan",
    "solve",
    "verify",
]
