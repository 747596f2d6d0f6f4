"""Hands a model to HiGHS, which also writes the files that the other solvers read."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from tmadsl.solvers.job import Arrays, Floats


def loaded_highs(arrays: Arrays) -> Any:
    highs: Any = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    sizes = len(arrays.cost), len(arrays.row_lower), len(arrays.coefficients)
    layout = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    bounds = arrays.lower, arrays.upper, arrays.row_lower, arrays.row_upper
    matrix = arrays.row_starts.astype(np.int32), arrays.columns.astype(np.int32), arrays.coefficients
    status = highs.passModel(*sizes, *layout, arrays.cost, *bounds, *matrix, arrays.integer.astype(np.int32))
    if status == highspy.HighsStatus.kError:
        raise ValueError("the model has a number that is out of range")
    return highs


def write(highs: Any, arrays: Arrays, path: Path) -> None:
    """LP or MPS, by the suffix, with an ending that every solver reads the same way."""
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise OSError("the model could not be written")
    if path.suffix.lower() == ".lp":
        _replace_ending(path, "semi\nend", "end")  # GLPK takes the empty section for a variable
    else:
        endless = np.flatnonzero(arrays.integer & np.isinf(arrays.upper))  # GLPK would cap them at 1
        lines = [f" PL BOUND     {highs.getColName(int(column))[1]}\n" for column in endless]
        _replace_ending(path, "ENDATA", "".join(lines) + "ENDATA")


def _replace_ending(path: Path, old: str, new: str) -> None:
    ending = f"{old}\n".replace("\n", os.linesep).encode()
    with path.open("r+b") as file:
        position = file.seek(-len(ending), os.SEEK_END)
        if file.read() == ending:
            file.seek(position)
            file.truncate(position + file.write(f"{new}\n".encode()))


def numbered_file(arrays: Arrays, folder: Path) -> str:
    """An MPS file in which column j is named `c<j>`."""
    path = folder / "model.mps"
    write(loaded_highs(arrays), arrays, path)
    return str(path)


def column_of(name: str) -> int:
    return int(name[1:])


def in_column_order(arrays: Arrays, names: Iterable[str], values: Iterable[float]) -> Floats:
    ordered = np.zeros(len(arrays.cost))
    ordered[[column_of(name) for name in names]] = list(values)
    return ordered
