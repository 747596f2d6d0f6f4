"""A named variable on its valid tuples only."""

from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

import numpy as np

from tmadsl.models.algebra import All, Each, Floats, Ints, Sum

Key = TypeVar("Key", bound=Hashable)


class Variables(Generic[Key]):
    """One variable per key or, with `steps`, one for each of the key's time steps.

    A key has one part per coordinate. Labels run on from `first_label`, as linopy will number them.
    """

    def __init__(
        self,
        name: str,
        coordinates: tuple[str, ...],
        keys: Iterable[Key],
        first_label: int,
        steps: Callable[[Key], range] | None = None,
        binary: bool = True,
    ) -> None:
        self.name, self.coordinates, self.steps, self.binary = name, coordinates, steps, binary
        self.labels: dict[Key, range] = {}
        self.end = first_label
        for key in keys:
            self.labels[key] = range(self.end, self.end + (len(steps(key)) if steps else 1))
            self.end = self.labels[key].stop

    def __getitem__(self, key: Key) -> Sum:
        """Summed over time, if it has a time."""
        return Sum.of(All(self.labels[key]))

    def total(self, keys: Iterable[Key]) -> Sum:
        """A key without a variable counts as 0."""
        return Sum.of(All(self.labels_of(keys)))

    def each(self, key: Key) -> Sum:
        """For one row per time step."""
        return Sum.of(Each(self.labels[key]))

    def times(self, key: Key) -> Ints:
        steps = self.steps(key) if self.steps else range(0)
        return np.arange(steps.start, steps.stop)

    def labels_of(self, keys: Iterable[Key]) -> list[int]:
        return [label for key in keys for label in self.labels.get(key, ())]

    def chosen(self, values: Floats) -> list[Key]:
        return [key for key, labels in self.labels.items() if values[labels.start : labels.stop].sum() > 0.5]

    def assign(self, values: Floats, key: Key, value: float = 1.0, index: int = 0) -> None:
        """What has no variable is left out, so the rows will reject the assignment."""
        if 0 <= index < len(labels := self.labels.get(key, range(0))):
            values[labels[index]] = value
