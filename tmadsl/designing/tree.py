"""A tree of waypoints on the flat map, and the edits that freeing it tries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Place = complex  # NM east of the first runway, and NM north as the imaginary part
Places = NDArray[np.complex128]
Values = NDArray[np.float64]


@dataclass(frozen=True)
class Waypoint:
    """A `final` slides along its runway's centre line, a `free` one goes anywhere, and the others stay."""

    kind: Literal["runway", "entry", "fix", "final", "free"]
    at: Place
    next: int | None = None
    name: str = ""
    areas: frozenset[str] = frozenset()  # those that its leg may touch
    straight: bool = False  # whether its leg must be in line with the next


@dataclass(frozen=True)
class DesignTree:
    points: Mapping[int, Waypoint]

    def __getitem__(self, key: int) -> Waypoint:
        return self.points[key]

    def of_kind(self, *kinds: str) -> list[int]:
        return [key for key, point in self.points.items() if point.kind in kinds]

    @cached_property
    def before(self) -> dict[int, list[int]]:
        return {key: [k for k, point in self.points.items() if point.next == key] for key in self.points}

    @cached_property
    def legs(self) -> dict[int, int]:
        """A leg goes by the waypoint that it starts at."""
        return {key: point.next for key, point in self.points.items() if point.next is not None}

    def onward(self, key: int) -> Iterator[int]:
        """From here to the runway."""
        yield key
        while key in self.legs:
            yield (key := self.legs[key])

    @cached_property
    def routes(self) -> dict[str, list[int]]:
        return {self[key].name: list(self.onward(key)) for key in self.of_kind("entry")}

    def runway_of(self, key: int) -> str:
        return self[[*self.onward(key)][-1]].name

    def may_bend(self, leg: int) -> bool:
        """Whether it lies before the final."""
        return leg in self.legs and any(self[key].kind == "final" for key in self.onward(self.legs[leg]))

    def may_lose(self, key: int) -> bool:
        """Only two legs may merge at a waypoint."""
        return self[key].kind == "free" and len(self.before[key]) + len(self.before[self.legs[key]]) <= 3

    def changed(self, key: int, **changes: Any) -> "DesignTree":
        return DesignTree({**self.points, key: replace(self[key], **changes)})

    def without(self, key: int) -> "DesignTree":
        """The legs into it go on to the next waypoint."""
        gone = self[key]
        return DesignTree(
            {
                k: replace(p, next=gone.next, areas=p.areas | gone.areas, straight=False)
                if p.next == key
                else p
                for k, p in self.points.items()
                if k != key
            }
        )

    def split(self, leg: int, at: Place) -> "DesignTree":
        """With a free waypoint on this leg. Its key is the greatest."""
        key, start = max(self.points) + 1, self[leg]
        added = Waypoint("free", at, start.next, areas=start.areas)
        return DesignTree({**self.points, leg: replace(start, next=key, straight=False), key: added})

    def joined(self, start: int, leg: int) -> "DesignTree":
        """The leg from `start` ends at a new merge on the other leg. What no route passes any more goes."""
        tail, way = self[leg].at, self[self.legs[leg]].at - self[leg].at
        seen = (self[start].at - tail) / way
        share = min(0.8, max(0.2, max(seen.real, 0) + 1.5 * abs(seen.imag) + 2 / abs(way)))
        tree = self.split(leg, tail + share * way)
        tree = tree.changed(start, next=max(tree.points), straight=False)
        passed = {key for route in tree.routes.values() for key in route}
        return DesignTree({k: p for k, p in tree.points.items() if k in passed or p.kind == "runway"})
