"""Writes a model to a file that other tools can read."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from tmadsl.files.atomic import replacing
from tmadsl.ir import Budget, SpecError
from tmadsl.solvers.job import Answer, Export
from tmadsl.solvers.names import names_of
from tmadsl.solvers.process import SolverProcess
from tmadsl.solvers.program import Program
from tmadsl.solvers.solve import stopper

if TYPE_CHECKING:
    import linopy

SUFFIXES = (".lp", ".mps", ".nc")


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise SpecError.of(f'cannot tell the format of "{path}"', hint="end it in .lp, .mps or .nc")


def emit(model: "linopy.Model", path: Path, budget: Budget | None = None) -> None:
    """Raises SpecError, and leaves the path as it was, if the budget ends first."""
    check_suffix(path)
    budget = budget or Budget()
    budget.progress(f"writing {path}")
    with replacing(path) as scratch:
        if budget.spent:
            answer = Answer("stopped")
        elif path.suffix.lower() == ".nc":
            model.to_netcdf(scratch)
            return
        else:
            with closing(SolverProcess()) as process:
                answer = process.answer_to(_export(model, scratch), budget, lambda _best: None)
        if answer.ending == "stopped":
            raise SpecError.of(f"{stopper(budget)} came before the file was complete")
        if answer.ending != "finished":
            raise OSError(answer.detail)


def _export(model: "linopy.Model", path: Path) -> Export:
    """For HiGHS: linopy's own writer takes minutes over names, and lets illegal ones through."""
    program = Program.of(model)
    columns, rows = model.variables.label_index.vlabels, model.constraints.label_index.clabels
    return Export(
        path,
        program.with_columns(columns).arrays(),
        program.sense < 0,
        names_of({name: variable.labels for name, variable in model.variables.items()}, columns),
        names_of({name: family.labels for name, family in model.constraints.items()}, rows),
    )
