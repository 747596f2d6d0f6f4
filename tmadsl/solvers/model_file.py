"""Hands a model to HiGHS, which also writes the files that the other solvers read."""

import mmap
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from tmadsl.solvers.job import Answer, Arrays, Export, Floats

# CBC takes the short forms for variables, and so solves the relaxation; GLPK does that with `semi`.
_LP_KEYWORDS = {"bin": "binary", "gen": "general", "semi": ""}


def loaded_highs(arrays: Arrays) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    sizes = len(arrays.cost), len(arrays.row_lower), len(arrays.coefficients)
    layout = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    bounds = arrays.lower, arrays.upper, arrays.row_lower, arrays.row_upper
    matrix = arrays.row_starts.astype(np.int32), arrays.columns.astype(np.int32), arrays.coefficients
    status = highs.passModel(*sizes, *layout, arrays.cost, *bounds, *matrix, arrays.integer.astype(np.int32))
    if status == highspy.HighsStatus.kError:
        raise ValueError("the model has a number that is out of range")
    return highs


def write_named(export: Export) -> Answer:
    highs, cost = loaded_highs(export.arrays), export.arrays.cost
    if export.maximise:
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), -cost)
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for column, name in enumerate(export.column_names):
        highs.passColName(column, name)
    for row, name in enumerate(export.row_names):
        highs.passRowName(row, name)
    _write(highs, export.arrays, export.path)
    if export.path.suffix.lower() == ".lp" and export.column_names and not cost.any():
        term = f" obj: 0 {export.column_names[0]}"  # GLPK reads no empty objective
        export.path.write_text(export.path.read_text().replace(" obj: ", term, 1))
    return Answer("finished")


def _write(highs: Any, arrays: Arrays, path: Path) -> None:
    """LP or MPS, by the suffix, with an ending that every solver reads the same way."""
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError or not _is_complete(path):
        raise OSError("the model's file could not be written in full; the disk may have no space left")
    if path.suffix.lower() == ".lp":
        _respell_ending(path, _LP_KEYWORDS)
    else:
        endless = np.flatnonzero(arrays.integer & np.isinf(arrays.upper))  # GLPK would cap them at 1
        lines = [f" PL BOUND     {highs.getColName(int(column))[1]}\n" for column in endless]
        _respell_ending(path, {"ENDATA": "".join(lines) + "ENDATA"})


def _is_complete(path: Path) -> bool:
    """HiGHS does not notice a write that fails."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 16))
        return file.read().endswith(tuple(f"\n{last}{os.linesep}".encode() for last in ("end", "ENDATA")))


def _respell_ending(path: Path, lines: dict[str, str]) -> None:
    """Replaces these whole lines, reading the file only from the first of them on."""
    with path.open("r+b") as file:
        with mmap.mmap(file.fileno(), 0) as content:
            start = content.rfind(f"\n{next(iter(lines))}{os.linesep}".encode()) + 1
        file.seek(start)
        ending = [lines.get(line, line) for line in file.read().decode().splitlines()]
        file.truncate(file.seek(start))
        file.write("".join(f"{line}\n" for line in ending if line).encode())


def numbered_file(arrays: Arrays, folder: Path) -> str:
    """An MPS file in which column j is named `c<j>`."""
    path = folder / "model.mps"
    _write(loaded_highs(arrays), arrays, path)
    return str(path)


def column_of(name: str) -> int:
    return int(name[1:])


def in_column_order(arrays: Arrays, names: Iterable[str], values: Iterable[float]) -> Floats:
    ordered = np.zeros(len(arrays.cost))
    ordered[[column_of(name) for name in names]] = list(values)
    return ordered
