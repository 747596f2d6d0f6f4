"""Array tools that numpy lacks."""

from typing import NamedTuple

import numpy as np

from tmadsl.search.jit import Ints


class Lists(NamedTuple):
    """A list of numbers for each row: row r has `items[starts[r] : starts[r + 1]]`."""

    starts: Ints
    items: Ints

    def links(self, rows: Ints) -> tuple[Ints, Ints]:
        """Each item of each of these rows, as the row's place in `rows` and the item's in `items`."""
        return spans(self.starts[rows], self.starts[rows + 1])

    @property
    def sizes(self) -> Ints:
        return np.diff(self.starts)


def lists_of(rows: list[list[int]]) -> Lists:
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return Lists(starts, np.array([item for row in rows for item in row], np.int32))


def spans(starts: np.ndarray, ends: np.ndarray) -> tuple[Ints, Ints]:
    """All numbers from each start up to its end, after the number of the span that each is in."""
    sizes = ends - starts
    span = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    return span, (np.arange(len(span)) + (ends - np.cumsum(sizes))[span]).astype(np.int32)


def matches(keys: np.ndarray, wanted: np.ndarray) -> tuple[Ints, Ints]:
    """The places in `wanted` and in `keys`, which are sorted, of each two that are equal."""
    return spans(np.searchsorted(keys, wanted), np.searchsorted(keys, wanted, side="right"))


def distinct_rows(*columns: np.ndarray) -> tuple[Ints, Ints]:
    """One row for each distinct row, in sorted order, and each row's place among those."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns if len(key) else ():
        if key.max() >> 31:
            key = np.unique_inverse(key).inverse_indices
        if column.dtype.itemsize > 4:
            column = np.unique_inverse(column).inverse_indices
        key = key * (int(np.ptp(column)) + 1) + (column - column.min())
    _, chosen, place = np.unique(key, return_index=True, return_inverse=True)
    return chosen.astype(np.int32), place.astype(np.int32)


def least_by(group: Ints, values: np.ndarray, groups: int) -> np.ndarray:
    """Of each group's values; infinite for a group without any."""
    least = np.full(groups, np.inf)
    np.minimum.at(least, group, values.astype(float))
    return least


def even_sample(count: int, size: int) -> np.ndarray:
    return np.arange(size) * count // size
