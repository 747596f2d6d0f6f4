"""A named variable on its valid tuples only."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Generic, TypeVar

from tmadsl.models.algebra import All, Each, Floats, Ints, Sum

Key = TypeVar("Key", bound=Hashable)
Coordinates = Callable[[Key], Mapping[str, object]]


def named(*names: str) -> Coordinates[Hashable]:
    """For keys that have one part for each coordinate."""
    return lambda key: dict(zip(names, key if names[1:] and isinstance(key, tuple) else [key], strict=True))


class Variables(Generic[Key]):
    """One variable per key or, with `steps`, one for each of the key's time steps.

    Labels run on from `first_label`, as linopy will number them.
    """

    def __init__(
        self,
        name: str,
        coordinates: Coordinates[Key],
        keys: Iterable[Key],
        first_label: int,
        steps: Callable[[Key], Ints] | None = None,
        binary: bool = True,
    ) -> None:
        self.name, self._coordinates, self._steps, self.binary = name, coordinates, steps, binary
        self.labels: dict[Key, range] = {}
        self.first = self.end = first_label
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

    def coordinates(self, key: Key) -> Mapping[str, object]:
        return {**self._coordinates(key), "time": self._steps(key)} if self._steps else self._coordinates(key)

    def labels_of(self, keys: Iterable[Key]) -> list[int]:
        return [label for key in keys for label in self.labels.get(key, ())]

    def chosen(self, values: Floats) -> list[Key]:
        return [key for key, labels in self.labels.items() if values[labels.start : labels.stop].sum() > 0.5]

    def assign(self, values: Floats, key: Key, value: float = 1.0, index: int | None = 0) -> None:
        """What has no variable is left out, so the rows will reject the assignment."""
        if index is not None and index < len(labels := self.labels.get(key, range(0))):
            values[labels[index]] = value
