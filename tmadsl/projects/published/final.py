"""A runway's extended centre line, and the gates on it at which flights are turned in."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from tmadsl.inputs.procedures.records import PublishedRunway
from tmadsl.projects.published.chart import Added, Point, ProcedureChart, direction

SHORTEST_NM = 8.0
_PUBLISHED_SHORTEST_NM = 7.0, 12.0  # a published fix in this range takes its place
FAN_NM, GATES_APART_NM = 12.0, 5.5  # at most, for the second
LONGEST_NM = 30.0
ABEAM_NM = 1.5  # a fix this near along the final serves for a gate, or a turn to one
_ON_LINE_NM, _ON_LINE_SLOPE = 0.1, 0.015
_NEAREST_FIX_NM = 2.0


class Final:
    def __init__(self, chart: ProcedureChart, runway: PublishedRunway, inward_nm: float) -> None:
        """Made-up gates lie `inward_nm` nearer, so that turns to a parallel final do not pass over them."""
        self._inward_nm = inward_nm
        self._chart, self.runway = chart, chart.published(runway.name, runway.position)
        chart.runways.append(self.runway)
        self.inbound = direction(runway.heading)
        self._fixes = [self.runway]
        self._published: list[tuple[float, float]] = []  # stretches, in NM out
        self.gates: list[Point] = []  # from the shortest final outwards

    def local(self, at: complex) -> complex:
        """The real part is the distance out along the final, and the imaginary part that to its right."""
        return (at - self.runway.at) / -self.inbound

    def place(self, local: complex) -> complex:
        return self.runway.at - local * self.inbound

    def out(self, point: Point) -> float:
        return self.local(point.at).real

    def is_on(self, at: complex) -> bool:
        local = self.local(at)
        is_near = _NEAREST_FIX_NM < local.real <= LONGEST_NM
        return is_near and abs(local.imag) <= _ON_LINE_NM + _ON_LINE_SLOPE * local.real

    def established(self, places: Sequence[complex]) -> int:
        """The index from which they lead in along the centre line; their number if they do not."""
        first = len(places)
        while first and self.is_on(places[first - 1]):
            if places[first:] and self.local(places[first - 1]).real <= self.local(places[first]).real:
                break
            first -= 1
        return first

    def publish(self, points: Sequence[Point]) -> None:
        """A stretch of a procedure that leads in along the centre line."""
        self._fixes += [point for point in points if point not in self._fixes]
        self._published.append((self.out(points[-1]), self.out(points[0])))

    def open_gates(self, abeam: Iterable[float]) -> None:
        """`abeam` are the distances out of the published fixes on downwind legs."""
        least, most = _PUBLISHED_SHORTEST_NM
        own, abeam = sorted(map(self.out, self._joinable())), sorted(abeam)
        chosen = [next((nm for nm in (*own, *abeam) if least <= nm <= most), SHORTEST_NM)]
        for nms, apart in ((own, 2.0), (abeam, ABEAM_NM), ([chosen[0] + FAN_NM], 2.5)):
            for nm in nms:
                if nm > chosen[0] and all(abs(nm - other) >= apart for other in chosen):
                    chosen.append(nm)
        for near, far in pairwise(sorted(chosen)):
            parts = math.ceil((far - near) / GATES_APART_NM)
            chosen += [near + (far - near) * part / parts for part in range(1, parts)]
        self.gates = list(dict.fromkeys(self._fix_at(nm) for nm in sorted(chosen)))

    def draw(self) -> None:
        for far in self._fixes[1:]:
            near = max((point for point in self._joinable() if self.out(point) < self.out(far)), key=self.out)
            middle = (self.out(far) + self.out(near)) / 2
            is_published = any(inner < middle < outer for inner, outer in self._published)
            self._chart.join([far, near], None if is_published else Added.FINAL)

    def _joinable(self) -> list[Point]:
        return [point for point in self._fixes if point not in self._chart.entries]

    def _fix_at(self, nm: float) -> Point:
        """A new one is in line with its neighbours, which may be a little off the centre line."""
        inner = max((point for point in self._joinable() if self.out(point) <= nm), key=self.out)
        outer = min((point for point in self._joinable() if self.out(point) > nm), key=self.out, default=None)
        nearest = min(filter(None, (inner, outer)), key=lambda point: abs(self.out(point) - nm))
        if abs(self.out(nearest) - nm) < 1:
            return nearest
        nm -= self._inward_nm
        along = self.local(outer.at) - self.local(inner.at) if outer else 1 + 0j
        local = self.local(inner.at) + along * (nm - self.out(inner)) / along.real
        self._fixes.append(self._chart.made_up(f"F{self.runway.name}_{nm:.0f}", self.place(local)))
        return self._fixes[-1]
