"""Reads a spec from end to end: its files, their declarations, and the rules between them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from tmadsl.files.kept import keeping
from tmadsl.inputs.fleet.collector import collector_paused
from tmadsl.inputs.log import MAX_ERRORS, Log, TooManyErrors
from tmadsl.ir import Diagnostic, Spec, SpecError
from tmadsl.language.origin import Origin
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.resolve.spec import resolve_spec


@dataclass(frozen=True)
class Analysis:
    program: SpecProgram
    spec: Spec | None  # None if there are errors
    errors: tuple[Diagnostic, ...]

    def checked_spec(self) -> Spec:
        if self.spec is None:
            raise SpecError(self.errors)
        return self.spec


def analyse(origin: Origin, unsaved: Mapping[Path, str] | None = None) -> Analysis:
    """`unsaved` holds an editor's texts by real path, to be read in place of those files."""
    log, files = Log(), dict(origin.files)
    program, spec, stopped = SpecProgram(origin.path, unsaved or {}), None, []
    try:
        with collector_paused(), keeping(files), log.catching():
            program.read(origin.source, log)
            spec = resolve_spec(program, replace(origin, files=files), log)
    except TooManyErrors:
        stopped = [Diagnostic(f"stopped after {MAX_ERRORS:,} errors")]
    if spec is None or log.failed:
        return Analysis(program, None, (*_in_reading_order(log.errors, program), *stopped))
    return Analysis(program, spec, ())


def _in_reading_order(errors: list[Diagnostic], program: SpecProgram) -> list[Diagnostic]:
    """Flags first, then the spec's files as they were met, then data files."""
    files = [*program.documents, *(error.location.file for error in errors if error.location)]
    rank = {file: index for index, file in enumerate(dict.fromkeys(files))}

    def place(error: Diagnostic) -> tuple[int, ...]:
        return (rank[at.file], at.line, at.column) if (at := error.location) else ()

    return sorted(dict.fromkeys(errors), key=place)
