"""Small models that have nothing to do with airspace, for testing the solvers alone."""

import itertools
import time

import linopy
import numpy as np
import pandas as pd
import pytest

from tmadsl import solvers
from tmadsl.ir import Budget


def needs(solver):
    (backend,) = (backend for backend in solvers.installed() if backend.name == solver)
    return pytest.mark.skipif(not backend.installed, reason=f"{backend.title} is not installed")


LICENSED = [pytest.param(name, marks=[needs(name), pytest.mark.long]) for name in ("gurobi", "cplex")]
LIBRARIES = ["highs", "scip", *LICENSED]
SOLVERS = [*LIBRARIES, *(pytest.param(name, marks=needs(name)) for name in ("cbc", "glpk"))]


def within(seconds):
    return Budget(time.monotonic() + seconds)


def cover(items=12, rows=3):
    """Picks the cheapest items that reach half of each row's total weight."""
    random = np.random.default_rng(1)
    weights, costs = random.integers(20, 100, (rows, items)), 20 + 50 * random.random(items)
    return _binary_model(weights, ">=", weights.sum(axis=1) / 2, costs)


def hard_cover():
    """Plans are easy to find and the proof takes hours, within the size-limited licences."""
    random = np.random.default_rng(1)
    weights = random.integers(1, 1000, (30, 400))
    return _binary_model(
        weights, ">=", weights.sum(axis=1) / 2, weights.mean(axis=0) + 50 * random.random(400)
    )


def market_split():
    """It has a solution, which no solver finds in minutes."""
    random = np.random.default_rng(1)
    weights = random.integers(0, 100, (8, 70))
    return _binary_model(weights, "=", weights @ random.integers(0, 2, 70), np.ones(70))


def _binary_model(weights, sign, limits, costs):
    model, items = linopy.Model(), pd.RangeIndex(len(costs), name="item")
    rows = pd.RangeIndex(len(limits), name="row")
    x = model.add_variables(binary=True, coords=[items], name="x")
    model.add_constraints((x * pd.DataFrame(weights, rows, items)).sum("item"), sign, pd.Series(limits, rows))
    model.add_objective((x * pd.Series(costs, items)).sum())
    return model


def cheapest_by_trying_all(model):
    matrices = model.matrices
    choices = np.array(list(itertools.product((0, 1), repeat=len(matrices.c))))
    allowed = (choices @ matrices.A.T >= matrices.b).all(axis=1)
    return (choices[allowed] @ matrices.c).min()
