"""Writes a piece down as a sparse program, and has the chosen solver solve it."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from tmadsl.models import Stopped
from tmadsl.solvers import Program, Result, Session
from tmadsl.solvers.job import Floats, Indices


class Undecided(Stopped):
    """A limit ended a piece. The argument names it."""


class Sheet:
    """A program in the making."""

    def __init__(self) -> None:
        self.width = 0
        self._variables: list[Floats] = [np.zeros((4, 0))]
        self._columns: list[int] = []
        self._weights: list[float] = []
        self._starts = [0]
        self._limits: list[tuple[float, float]] = []

    def variables(
        self,
        count: int,
        upper: ArrayLike = 1,
        cost: ArrayLike = 0,
        whole: ArrayLike = 0,
        lower: ArrayLike = 0,
    ) -> Indices:
        block = np.empty((4, count))
        block[0], block[1], block[2], block[3] = cost, lower, upper, whole
        self._variables.append(block)
        self.width += count
        return np.arange(self.width - count, self.width)

    def row(
        self, plus: Sequence[int], minus: Sequence[int] = (), least: float = -math.inf, most: float = math.inf
    ) -> None:
        self.weighted_row([*plus, *minus], [1.0] * len(plus) + [-1.0] * len(minus), least, most)

    def weighted_row(
        self, columns: Sequence[int], weights: Sequence[float], least: float, most: float
    ) -> None:
        self._columns += columns
        self._weights += weights
        self._starts.append(len(self._columns))
        self._limits.append((least, most))

    def rows(self, matrix: sparse.sparray, columns: Indices, least: ArrayLike, most: ArrayLike) -> None:
        """The matrix's columns stand for these of the sheet."""
        rows = sparse.csr_array(matrix)
        self._starts += (rows.indptr[1:] + len(self._columns)).tolist()
        self._columns += columns[rows.indices].tolist()
        self._weights += rows.data.tolist()
        self._limits += zip(*(np.broadcast_to(side, rows.shape[0]) for side in (least, most)), strict=True)

    def program(self) -> Program:
        cost, lower, upper, whole = np.hstack(self._variables)
        terms = np.array(self._weights, float), np.array(self._columns, np.int32), np.array(self._starts)
        matrix = sparse.csr_array(terms, shape=(len(self._limits), self.width))
        matrix.sum_duplicates()
        row_lower, row_upper = np.array(self._limits, float).reshape(-1, 2).T.copy()
        return Program(cost, lower, upper, whole > 0, matrix, row_lower, row_upper)


@dataclass
class Solver:
    session: Session
    standing: Callable[[], str] = str  # of the whole; a piece's own best and bound would mislead
    solved: Counter[str] = field(default_factory=Counter)

    def attempt(self, kind: str, program: Program, start: Floats | None = None) -> Result:
        budget = self.session.budget
        show, line = budget.progress, f"{self.standing()}; piece {self.solved.total() + 1:,}, a {kind}"
        budget.progress = lambda _: show(line)
        try:
            show(line)
            result = self.session.run(program, start)
        finally:
            budget.progress = show
        self.solved[kind] += 1
        return result

    def decide(self, kind: str, program: Program) -> Result:
        """`optimal` or `infeasible`. Nothing is ever concluded from a piece that was stopped."""
        result = self.attempt(kind, program)
        if result.status not in ("optimal", "infeasible"):
            raise Undecided(result.stopped_by)
        return result
