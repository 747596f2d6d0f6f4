"""The downwind legs beside a final, published or made up, and the base turns off them."""

from collections.abc import Sequence

from tmadsl.projects.published.chart import Chart, Leg, Point, turn
from tmadsl.projects.published.final import ABEAM_NM, Final

ASIDE_NM = 5.0  # room for two turns of 90 degrees
LEAD_IN_NM = 4.0  # before the first base turn
_NARROWEST_NM, _WIDEST_NM = 3.0, 9.0
_PARALLEL_DEG = 15.0


def is_downwind(final: Final, at: complex, course: complex) -> bool:
    is_beside = _NARROWEST_NM <= abs(final.local(at).imag) <= _WIDEST_NM
    return is_beside and turn(course, -final.inbound) <= _PARALLEL_DEG


def downwind_legs(chart: Chart, final: Final) -> list[Leg]:
    return [
        (tail, head)
        for (tail, head), why in chart.legs.items()
        if why in ("", "downwind")
        and all(is_downwind(final, end.at, head.at - tail.at) for end in (tail, head))
    ]


class Downwind:
    """On one side of a final: 1 is the right, as the pilot sees it, and -1 the left."""

    def __init__(self, chart: Chart, final: Final, side: int) -> None:
        self._chart, self._final, self._side = chart, final, side

    def lay(self, ends: Sequence[Point]) -> None:
        """Makes sure of one from before the first gate to the last. `ends` are those of the STARs that stop
        on a downwind heading; the nearest to the usual place is drawn out."""
        final = self._final
        first, last = final.out(final.gates[0]) - LEAD_IN_NM, final.out(final.gates[-1])
        laid = [head for _, head in self._legs() if final.out(head) > first]
        if ends := [point for point in ends if self._is_here(point)] or laid:
            end = min(ends, key=lambda point: (round(abs(self._aside(point) - ASIDE_NM)), -final.out(point)))
        else:
            end = self._fix(complex(first, self._side * ASIDE_NM))
        start, legs = end, self._legs()
        while onward := [head for tail, head in legs if tail is end]:
            end = onward[0]
        while before := [tail for tail, head in legs if head is start]:
            start = before[0]
        if final.out(end) < last - ABEAM_NM:
            self._chart.join([end, self._abeam(end, last)], "downwind")
        if final.out(start) > first + ABEAM_NM:
            self._chart.join([self._abeam(start, first), start], "downwind")

    def turn_base(self) -> None:
        """Abeam each gate."""
        for gate in self._final.gates:
            for point in self.fixes_at(self._final.out(gate)):
                self._chart.join([point, gate], "base turn")

    def fixes_at(self, nm: float) -> list[Point]:
        """On each downwind leg that passes this far out; made where none is near. The innermost comes first."""
        out, found = self._final.out, []
        for tail, head in self._legs():
            nearest = min(tail, head, key=lambda point: abs(out(point) - nm))
            if abs(out(nearest) - nm) <= ABEAM_NM:
                found.append(nearest)
            elif out(tail) < nm < out(head):
                at = tail.at + (head.at - tail.at) * (nm - out(tail)) / (out(head) - out(tail))
                found.append(self._fix(self._final.local(at)))
                self._chart.split((tail, head), found[-1])
        found.sort(key=lambda point: abs(out(point) - nm))
        once = [
            p for i, p in enumerate(found) if all(abs(self._aside(p) - self._aside(q)) > 1 for q in found[:i])
        ]
        return sorted(
            {*once, *(p for p in found if not self._leads(p, once))}, key=lambda p: (self._aside(p), p.name)
        )

    def _leads(self, point: Point, others: Sequence[Point]) -> bool:
        return any(
            (point, other) in self._chart.legs or (other, point) in self._chart.legs for other in others
        )

    def _legs(self) -> list[Leg]:
        return [leg for leg in downwind_legs(self._chart, self._final) if self._is_here(leg[0])]

    def _is_here(self, point: Point) -> bool:
        return self._aside(point) > 0

    def _aside(self, point: Point) -> float:
        return self._side * self._final.local(point.at).imag

    def _abeam(self, point: Point, nm: float) -> Point:
        return self._fix(complex(nm, self._final.local(point.at).imag))

    def _fix(self, local: complex) -> Point:
        """Named by the point of the compass on which it lies from the final, and its distance out."""
        beside = self._final.place(self._side * 1j) - self._final.runway.at
        letter = ("WE"[beside.real > 0]) if abs(beside.real) > abs(beside.imag) else "SN"[beside.imag > 0]
        return self._chart.made_up(f"D{letter}_{local.real:.0f}", self._final.place(local))
