"""What went wrong and where."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, Self


@dataclass(frozen=True, slots=True)
class Location:
    """A stretch of one line in a user's file. Lines and columns count from 1."""

    file: str
    line: int = 1
    column: int = 1
    length: int = 1
    source: str = field(default="", repr=False)  # the whole line, so that showing it needs no file

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


def text_at(span: Location) -> str:
    return span.source[span.column - 1 : span.column - 1 + span.length]


@dataclass(frozen=True)
class Label:
    """A second place that explains a diagnostic, such as the first of two declarations."""

    message: str
    location: Location


@dataclass(frozen=True)
class Diagnostic:
    """One fault or remark: its `message`, its `location` in a file if it has one, and a `hint`."""

    message: str
    location: Location | None = None
    hint: str = ""
    labels: tuple[Label, ...] = ()
    severity: Literal["error", "warning", "note"] = "error"

    def __str__(self) -> str:
        place = f"{self.location}: " if self.location else ""
        return f"{place}{self.message}" + (f" ({self.hint})" if self.hint else "")


class TmaError(Exception):
    """A failure told in the user's terms."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    @classmethod
    def of(cls, message: str, location: Location | None = None, hint: str = "") -> Self:
        return cls([Diagnostic(message, location, hint)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class SpecError(TmaError):
    """Bad input or usage, or input over a stated size limit."""


class SolverError(TmaError):
    """A solver failed, or its answer did not verify."""
