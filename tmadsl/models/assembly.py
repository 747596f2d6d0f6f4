"""Turns a draft into a linopy model.

The rows go in as frozen sparse blocks of an ordinary model, so none of linopy's global options is touched.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy.constraints import CSRConstraint
from linopy.csr import Grid
from scipy import sparse

from tmadsl.models.algebra import Rows
from tmadsl.models.coordinates import coordinates
from tmadsl.models.draft import Draft
from tmadsl.models.labelled import LabelledModel, LabelledVariable
from tmadsl.models.matrix import matrix_of
from tmadsl.models.variables import Variables


def assemble(draft: Draft, families: Mapping[str, Sequence[Rows]]) -> tuple[linopy.Model, int]:
    """The model and its nonzeros."""
    model, nonzeros = LabelledModel(), 0
    for variables in draft.variables:
        if any(variables.labels.values()):
            _add_variables(model, variables)
    for name, runs in families.items():
        if runs:
            draft.budget.progress(f"building {type(draft).__name__}: {name}")
            nonzeros += _add_rows(model, draft, name, runs)
    _add_objective(model, draft)
    return model, nonzeros


def _add_variables(model: linopy.Model, variables: Variables[Any]) -> None:
    keys, names = list(variables.labels), variables.coordinates
    columns: dict[str, Sequence[Any]] = dict(
        zip(names, zip(*keys, strict=True) if names[1:] else [keys], strict=True)
    )
    if variables.steps:
        columns["time"] = [variables.times(key) for key in keys]
    heights = [len(labels) for labels in variables.labels.values()]
    index = pd.RangeIndex(sum(heights), name=f"{variables.name}_index")
    labelled = {name: (index.name, values) for name, values in coordinates(columns, heights).items()}
    domain: dict[str, Any] = {"binary": True} if variables.binary else {"lower": 0}
    added = model.add_variables(coords=[index], name=variables.name, **domain)
    model.variables.data[added.name] = LabelledVariable(added.data.assign_coords(labelled), model, added.name)


def _add_rows(model: linopy.Model, draft: Draft, name: str, runs: Sequence[Rows]) -> int:
    heights, sign = [run.height for run in runs], runs[0].sign
    matrix = matrix_of(draft.polled(zip((run.body for run in runs), heights, strict=True)), draft.columns)
    limits = np.repeat([0.0 - run.body.constant for run in runs], heights)
    empty = np.diff(matrix.indptr) == 0
    impossible = empty & ((limits < 0) if sign == "<=" else (limits != 0))
    if impossible.any():
        _add_zero(model)
        matrix = sparse.hstack([matrix, sparse.csr_array(1.0 * impossible[:, np.newaxis])], format="csr")
    kept = np.flatnonzero(~empty | impossible)
    if len(kept) == 0:
        return 0
    columns = {column: [run.coordinates[column] for run in runs] for column in runs[0].coordinates}
    row = f"{name}_row"
    labelled = {c: (row, values[kept]) for c, values in coordinates(columns, heights).items()}
    grid = Grid({row: pd.RangeIndex(len(kept), name=row)}, dict(labelled))
    block = CSRConstraint(matrix[kept], np.arange(len(kept)), limits[kept], sign, grid, model)
    model.add_constraints(block, name=name, freeze=True)
    return int(matrix.nnz)


def _add_zero(model: linopy.Model) -> None:
    """The last variable, fixed at 0. linopy drops a row without terms, even one that cannot hold."""
    if "zero" not in model.variables:
        model.add_variables(0, 0, name="zero")


def _add_objective(model: linopy.Model, draft: Draft) -> None:
    costs = draft.costs()
    # If nothing costs, the first variable stands in at no cost: linopy needs a term.
    labels = np.flatnonzero(costs)
    weights, labels = (costs[labels], labels) if len(labels) else (np.zeros(1), np.zeros(1, dtype=int))
    terms = xr.Dataset({"coeffs": ("_term", weights), "vars": ("_term", labels)})
    model.add_objective(linopy.LinearExpression(terms, model))
