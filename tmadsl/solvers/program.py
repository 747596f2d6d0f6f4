"""A linopy model as plain arrays, in which a variable's column is its label."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np
from scipy import sparse

from tmadsl.ir import SpecError
from tmadsl.solvers.job import Arrays, Flags, Floats, Indices

if TYPE_CHECKING:
    import linopy

TOLERANCE = 1e-5  # solvers hold rows to 1e-6, and CBC prints eight digits
NOISE = 1e-10  # as a share of the largest coefficient
LARGEST_COEFFICIENT = 1e15  # solvers refuse more, or read it as infinite


@dataclass(frozen=True)
class Program:
    """Always minimises: a model that maximises has `sense` -1 and its costs negated."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    sense: int = 1

    @classmethod
    def of(cls, model: "linopy.Model") -> Self:
        """The label of a masked or removed variable becomes a column that is fixed at 0."""
        _check_linear(model)
        source = model.matrices
        labels, scale, width = source.vlabels, source.var_scaling, model._xCounter
        sense = -1 if model.objective.sense == "max" else 1

        def by_label(values: Floats) -> Floats:
            spread = np.zeros(width)
            spread[labels] = values
            return spread

        rows = sparse.csr_array((0, len(labels))) if source.A is None else source.A
        if len(labels) < width or (scale != 1).any():
            entries = (rows.data * scale[rows.indices], labels[rows.indices], rows.indptr)
            rows = sparse.csr_array(entries, shape=(rows.shape[0], width))
        program = cls(
            cost=by_label(sense * source.c * scale / model.objective.scaling),
            lower=by_label(source.lb / scale),
            upper=by_label(source.ub / scale),
            integer=np.isin(np.arange(width), labels[source.vtypes != "C"]),
            matrix=rows,
            row_lower=np.where(source.sense == "<", -np.inf, source.b),
            row_upper=np.where(source.sense == ">", np.inf, source.b),
            sense=sense,
        )
        _check_numbers(program)
        return program

    def fixed(self, labels: Indices, values: Floats | float) -> Self:
        """Bounds only narrow, so a value outside a variable's own makes the program infeasible."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[labels] = np.maximum(lower[labels], values)
        upper[labels] = np.minimum(upper[labels], values)
        return replace(self, lower=lower, upper=upper)

    def relaxed(self) -> Self:
        return replace(self, integer=np.zeros_like(self.integer))

    def costing(self, least: float, most: float) -> Self:
        """With the objective as one more row."""
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csr_array(self.cost[np.newaxis])], format="csr"),
            row_lower=np.append(self.row_lower, least),
            row_upper=np.append(self.row_upper, most),
        )

    def with_columns(self, labels: Indices) -> Self:
        """Drops all others, so columns are no longer labels."""
        return replace(
            self,
            cost=self.cost[labels],
            lower=self.lower[labels],
            upper=self.upper[labels],
            integer=self.integer[labels],
            matrix=self.matrix if len(labels) == len(self.cost) else self.matrix[:, labels],
        )

    def objective(self, values: Floats) -> float:
        return float(self.cost @ values)

    @property
    def least_cost(self) -> float:
        """The objective's smallest coefficient, leaving aside what can only be noise; 1 if it has none."""
        sizes = abs(self.cost)
        return float(sizes[sizes > NOISE * sizes.max()].min()) if sizes.any() else 1.0

    def accepts(self, values: Floats) -> bool:
        fractional = self.integer & (abs(values - np.round(values)) > TOLERANCE)
        inexact = np.where(self.integer, 0.0, abs(values))
        out_of_bounds = _outside(values, self.lower, self.upper, inexact)
        broken_rows = _outside(
            self.matrix @ values, self.row_lower, self.row_upper, abs(self.matrix @ inexact)
        )
        return not (fractional.any() or out_of_bounds.any() or broken_rows.any())

    def costs_as(self, other: Self) -> bool:
        """Whether the objective is the other's, which may have fewer columns."""
        width = len(other.cost)
        return np.array_equal(self.cost[:width], other.cost) and not self.cost[width:].any()

    def narrows(self, other: Self) -> bool:
        """Whether it keeps all of the other's rows, bounds and whole numbers, so allows nothing new."""
        (rows, width), mine, theirs = other.matrix.shape, self.matrix, other.matrix
        return bool(
            np.array_equal(mine.indptr[: rows + 1], theirs.indptr)
            and np.array_equal(mine.indices[: theirs.nnz], theirs.indices)
            and np.array_equal(mine.data[: theirs.nnz], theirs.data)
            and (self.row_lower[:rows] >= other.row_lower).all()
            and (self.row_upper[:rows] <= other.row_upper).all()
            and (self.lower[:width] >= other.lower).all()
            and (self.upper[:width] <= other.upper).all()
            and (self.integer[:width] >= other.integer).all()
        )

    def arrays(self) -> Arrays:
        bounds = self.lower, self.upper, self.integer, self.row_lower, self.row_upper
        return Arrays(self.cost, *bounds, self.matrix.indptr, self.matrix.indices, self.matrix.data)


@dataclass(frozen=True)
class Core:
    """What is left for a solver without the fixed columns and the empty rows, which trip several up."""

    program: Program
    free: Flags
    fixed_values: Floats  # by label; 0 where the column is free
    offset: float  # what the fixed columns cost

    @classmethod
    def of(cls, whole: Program) -> Self | None:
        """None if the bounds, or the rows that hold no free column, contradict themselves."""
        lower = np.where(whole.integer, np.ceil(whole.lower - TOLERANCE), whole.lower)
        upper = np.where(whole.integer, np.floor(whole.upper + TOLERANCE), whole.upper)
        free = lower < upper
        values = np.where(free, 0.0, lower)
        rest = replace(whole, lower=lower, upper=upper).with_columns(np.flatnonzero(free))
        taken, empty = whole.matrix @ values, np.diff(rest.matrix.indptr) == 0
        if (lower > upper).any() or (empty & _outside(taken, whole.row_lower, whole.row_upper)).any():
            return None
        kept = ~empty & (np.isfinite(whole.row_lower) | np.isfinite(whole.row_upper))
        row_lower, row_upper = (whole.row_lower - taken)[kept], (whole.row_upper - taken)[kept]
        rest = replace(rest, matrix=rest.matrix[kept], row_lower=row_lower, row_upper=row_upper)
        return cls(rest, free, values, whole.objective(values))

    def by_label(self, free_values: Floats) -> Floats:
        values = self.fixed_values.copy()
        values[self.free] = np.where(self.program.integer, np.round(free_values), free_values)
        return values


def _outside(values: Floats, lower: Floats, upper: Floats, inexact: Floats | float = 0.0) -> Flags:
    """`inexact` is the part that continuous variables add. No big-M may hide a whole unit of the rest."""
    slack = TOLERANCE + np.minimum(1e-7 * abs(values), 1e-3 + 1e-14 * abs(values) + 1e-7 * inexact)
    return ~((lower - slack <= values) & (values <= upper + slack))


def _check_linear(model: "linopy.Model") -> None:
    """The matrices leave these out, and a solver would then answer another question."""
    unsupported = {
        "a quadratic objective": model.is_quadratic,
        "indicator constraints": any(rows.is_indicator for rows in model.constraints.data.values()),
        "SOS constraints": len(model.variables.sos) > 0,
        "semi-continuous variables": len(model.variables.semi_continuous) > 0,
    }
    for feature, present in unsupported.items():
        if present:
            raise SpecError.of(
                f"the model has {feature}, which not every solver takes",
                hint="use linear rows and binary variables instead",
            )


def _check_numbers(program: Program) -> None:
    for numbers in (program.cost, program.matrix.data):
        if not (largest := abs(numbers).max(initial=0)) < LARGEST_COEFFICIENT:
            raise SpecError.of(
                f"the model has the coefficient {largest:g}; solvers take less than {LARGEST_COEFFICIENT:g}"
            )
    if any(np.isnan(b).any() for b in (program.lower, program.upper, program.row_lower, program.row_upper)):
        raise SpecError.of("the model has a bound or a right-hand side that is not a number")
