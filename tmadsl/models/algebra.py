"""Linear rows in a form that can be counted before it is written out.

One `Rows` stands for a single row or for a run of like rows, such as one per time step.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class All(NamedTuple):
    """Every row takes all of these variables."""

    labels: Sequence[int]


class Each(NamedTuple):
    """Row i takes variable i."""

    labels: Sequence[int]


class Spans(NamedTuple):
    """Row i takes `labels[begin[i]:end[i]]`."""

    labels: Ints
    begin: Ints
    end: Ints


Term = All | Each | Spans


@dataclass(slots=True)
class Sum:
    terms: tuple[tuple[float, Term], ...] = ()  # each with its coefficient
    constant: float = 0.0

    @staticmethod
    def of(term: Term) -> "Sum":
        return Sum(((1.0, term),))

    def __add__(self, other: "Sum | float") -> "Sum":
        if isinstance(other, Sum):
            return Sum(self.terms + other.terms, self.constant + other.constant)
        return Sum(self.terms, self.constant + other)

    def __rmul__(self, factor: float) -> "Sum":
        return Sum(tuple((factor * weight, term) for weight, term in self.terms), factor * self.constant)

    def __neg__(self) -> "Sum":
        return -1 * self

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self + -other

    def __rsub__(self, other: float) -> "Sum":
        return -self + other


def total(sums: Iterable[Sum]) -> Sum:
    parts = list(sums)
    return Sum(tuple(term for part in parts for term in part.terms), sum(part.constant for part in parts))


class Rows(NamedTuple):
    """`body sign 0`, on coordinates. A coordinate that is an array has a value for each row."""

    body: Sum
    sign: Literal["<=", "="]
    coordinates: Mapping[str, object]

    @property
    def height(self) -> int:
        return next((len(value) for value in self.coordinates.values() if isinstance(value, np.ndarray)), 1)

    @property
    def nonzeros(self) -> int:
        height = self.height
        return sum(_nonzeros(term, height) for _, term in self.body.terms)


def _nonzeros(term: Term, height: int) -> int:
    if isinstance(term, Spans):
        return int((term.end - term.begin).sum())
    return len(term.labels) * (height if isinstance(term, All) else 1)


def at_most(left: Sum, right: Sum | float, /, **coordinates: object) -> Rows:
    return Rows(left - right, "<=", coordinates)


def equal(left: Sum, right: Sum | float, /, **coordinates: object) -> Rows:
    return Rows(left - right, "=", coordinates)
