"""Writes a model to a file that other tools can read."""

from pathlib import Path
from typing import TYPE_CHECKING

import highspy
import numpy as np

from tmadsl.files.atomic import replacing
from tmadsl.ir import SpecError
from tmadsl.solvers import model_file
from tmadsl.solvers.names import names_of
from tmadsl.solvers.program import Program

if TYPE_CHECKING:
    import linopy

SUFFIXES = (".lp", ".mps", ".nc")


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise SpecError.of(f'cannot tell the format of "{path}"', hint="end it in .lp, .mps or .nc")


def emit(model: "linopy.Model", path: Path) -> None:
    check_suffix(path)
    with replacing(path) as scratch:
        if path.suffix.lower() == ".nc":
            model.to_netcdf(scratch)
        else:
            _write_named(model, scratch)


def _write_named(model: "linopy.Model", path: Path) -> None:
    """Through HiGHS: linopy's own writer takes minutes over names, and lets illegal ones through."""
    program, columns = Program.of(model), model.variables.label_index.vlabels
    arrays = program.with_columns(columns).arrays()
    highs = model_file.loaded_highs(arrays)
    if program.sense < 0:
        highs.changeColsCost(len(columns), np.arange(len(columns), dtype=np.int32), -arrays.cost)
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for column, name in enumerate(names_of({k: v.labels for k, v in model.variables.items()}, columns)):
        highs.passColName(column, name)
    rows = model.constraints.label_index.clabels
    for row, name in enumerate(names_of({k: c.labels for k, c in model.constraints.items()}, rows)):
        highs.passRowName(row, name)
    model_file.write(highs, arrays, path)
