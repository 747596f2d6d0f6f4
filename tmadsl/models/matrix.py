"""Writes drafted rows out as sparse matrices."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tmadsl.models.algebra import All, Each, Floats, Rows, Spans, Sum
from tmadsl.models.coordinates import Columns, coordinates
from tmadsl.models.draft import Draft
from tmadsl.models.family import Family, Model, drafted_rows


class Block(NamedTuple):
    """The rows of one family. A further column, which is fixed at 0, carries each row that cannot hold."""

    name: str
    matrix: sparse.csr_array
    sign: str
    limits: Floats
    coordinates: Columns


def blocks_of(draft: Model, families: Iterable[Family[Model]]) -> Iterator[Block]:
    drafted = drafted_rows(draft, families)
    for name in list(drafted):
        draft.budget.progress(f"building {type(draft).__name__}: {name}")
        if (runs := drafted.pop(name)) and len((block := _block(draft, name, runs)).limits):
            yield block


def _block(draft: Draft, name: str, runs: Sequence[Rows]) -> Block:
    heights, sign = [run.height for run in runs], runs[0].sign
    matrix = _matrix_of(draft.polled(zip((run.body for run in runs), heights, strict=True)), draft.columns)
    limits = np.repeat([0.0 - run.body.constant for run in runs], heights)
    empty = np.diff(matrix.indptr) == 0
    impossible = empty & ((limits < 0) if sign == "<=" else (limits != 0))
    if impossible.any():  # linopy drops a row without terms, even such a one
        matrix = sparse.hstack([matrix, sparse.csr_array(1.0 * impossible[:, np.newaxis])], format="csr")
    kept = np.flatnonzero(~empty | impossible)
    columns = coordinates([run.coordinates for run in runs], heights, draft.names)
    return Block(name, matrix[kept], sign, limits[kept], {c: values[kept] for c, values in columns.items()})


def rows_of(draft: Model, families: Iterable[Family[Model]]) -> tuple[sparse.csr_array, Floats, Floats]:
    """The rows without names, and their lower and upper bounds. A row may have no terms."""
    runs = [run for runs in drafted_rows(draft, families).values() for run in runs]
    heights = np.array([run.height for run in runs], dtype=int)
    matrix = _matrix_of(draft.polled((run.body, run.height) for run in runs), draft.columns)
    upper = np.repeat([0.0 - run.body.constant for run in runs], heights)
    return matrix, np.where(np.repeat([run.sign == "=" for run in runs], heights), upper, -np.inf), upper


def _matrix_of(bodies: Iterable[tuple[Sum, int]], columns: int) -> sparse.csr_array:
    """Each body comes with its number of rows. Terms in one variable add up, and may cancel."""
    rows, labels, weights, counts = array("i"), array("i"), array("d"), array("q")
    first = 0
    for body, height in bodies:
        for weight, term in body.terms:
            written = len(labels)
            _write(term, range(first, first + height), rows, labels)
            weights.append(weight)
            counts.append(len(labels) - written)
        first += height
    matrix = sparse.csr_array((np.repeat(weights, counts), (rows, labels)), shape=(first, columns))
    matrix.eliminate_zeros()
    return matrix


def _write(term: All | Each | Spans, run: range, rows: "array[int]", labels: "array[int]") -> None:
    if isinstance(term, Each):
        rows.extend(run)
        labels.extend(term.labels)
    elif isinstance(term, All):
        for row in run:
            rows.extend([row] * len(term.labels))
            labels.extend(term.labels)
    else:
        widths = term.end - term.begin
        positions = np.arange(widths.sum()) + np.repeat(term.end - widths.cumsum(), widths)
        rows.frombytes(np.repeat(np.arange(run.start, run.stop, dtype=np.intc), widths).tobytes())
        labels.frombytes(term.labels[positions].astype(np.intc).tobytes())
