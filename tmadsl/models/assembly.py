"""Turns a draft and its rows into a linopy model.

The rows go in as frozen sparse blocks of an ordinary model, so none of linopy's global options is touched.
"""

from collections.abc import Iterable
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy.constraints import CSRConstraint
from linopy.csr import Grid

from tmadsl.models.algebra import Floats
from tmadsl.models.coordinates import NodeNames, coordinates
from tmadsl.models.draft import Draft
from tmadsl.models.labelled import LabelledModel, LabelledVariable
from tmadsl.models.matrix import Block
from tmadsl.models.variables import Variables


def assemble(draft: Draft, blocks: Iterable[Block], costs: Floats, with_zero: bool) -> linopy.Model:
    model = LabelledModel()
    model.names = draft.names
    for variables in draft.variables:
        if variables.end > variables.first:
            _add_variables(model, variables, draft.names)
    if with_zero:
        model.add_variables(0, 0, name="zero")
    for block in draft.polled(blocks):
        _add_rows(model, block)
    _add_objective(model, costs)
    return model


def _add_variables(model: linopy.Model, variables: Variables[Any], names: NodeNames) -> None:
    heights = [len(labels) for labels in variables.labels.values()]
    columns = coordinates(list(map(variables.coordinates, variables.labels)), heights, names)
    index = pd.RangeIndex(sum(heights), name=f"{variables.name}_index")
    labelled = {name: (index.name, values) for name, values in columns.items()}
    domain: dict[str, Any] = {"binary": True} if variables.binary else {"lower": 0}
    added = model.add_variables(coords=[index], name=variables.name, **domain)
    model.variables.data[added.name] = LabelledVariable(added.data.assign_coords(labelled), model, added.name)


def _add_rows(model: linopy.Model, block: Block) -> None:
    row, height = f"{block.name}_row", len(block.limits)
    labelled = {name: (row, values) for name, values in block.coordinates.items()}
    grid = Grid({row: pd.RangeIndex(height, name=row)}, dict(labelled))
    rows = CSRConstraint(block.matrix, np.arange(height), block.limits, block.sign, grid, model)
    model.add_constraints(rows, name=block.name, freeze=True)


def _add_objective(model: linopy.Model, costs: Floats) -> None:
    # If nothing costs, the first variable stands in at no cost: linopy needs a term.
    labels = np.flatnonzero(costs)
    weights, labels = (costs[labels], labels) if len(labels) else (np.zeros(1), np.zeros(1, dtype=int))
    terms = xr.Dataset({"coeffs": ("_term", weights), "vars": ("_term", labels)})
    model.add_objective(linopy.LinearExpression(terms, model))
