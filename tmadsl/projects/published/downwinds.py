"""The downwind legs beside a final, published or made up, and the base turns off them."""

from collections.abc import Sequence
from itertools import pairwise

from tmadsl.projects.published.chart import SHARPEST_DEG, Added, Leg, Point, ProcedureChart, turn
from tmadsl.projects.published.final import ABEAM_NM, Final

ASIDE_NM = 5.0  # room for two turns of 90 degrees
LEAD_IN_NM = 4.0  # before the first base turn
_NARROWEST_NM, _WIDEST_NM = 3.0, 9.0
_PARALLEL_DEG = 15.0


def is_downwind(final: Final, at: complex, course: complex) -> bool:
    is_beside = _NARROWEST_NM <= abs(final.local(at).imag) <= _WIDEST_NM
    return is_beside and turn(course, -final.inbound) <= _PARALLEL_DEG


def downwind_legs(chart: ProcedureChart, final: Final) -> list[Leg]:
    legs = (leg for leg, why in chart.legs.items() if why in (None, Added.DOWNWIND))
    return [leg for leg in legs if all(is_downwind(final, end.at, leg[1].at - leg[0].at) for end in leg)]


class Downwind:
    """On one side of a final: 1 is the right, as the pilot sees it, and -1 the left."""

    def __init__(self, chart: ProcedureChart, final: Final, side: int) -> None:
        self._chart, self._final, self._side = chart, final, side

    def lay(self, ends: Sequence[Point]) -> None:
        """Makes sure of one, from before the first gate to the last.

        `ends` are those of the STARs that stop on a downwind heading. The best placed is drawn out.
        """
        out, gates = self._final.out, self._final.gates
        first, last = out(gates[0]) - LEAD_IN_NM, out(gates[-1])
        own = [point for point in ends if self._aside(point) > 0 and -ASIDE_NM < out(point) < last + ASIDE_NM]
        if own := own or [head for tail, head in self._legs() if out(head) > first and out(tail) < last]:
            start = end = min(own, key=lambda point: (round(abs(self._aside(point) - ASIDE_NM)), -out(point)))
        else:
            start = end = self._fix(first, ASIDE_NM)
        while onward := next((head for tail, head in self._legs() if tail is end), None):
            end = onward
        while before := self.before(start):
            start = before
        if out(end) < last - ABEAM_NM:
            self._chart.join([end, self._fix(last, self._aside(end))], Added.DOWNWIND)
        if out(start) > first + ABEAM_NM:
            self._chart.join([self._fix(first, self._aside(start)), start], Added.DOWNWIND)

    def turn_base(self) -> None:
        for gate in self._final.gates:
            for point in self.fixes_at(self._final.out(gate)):
                self._chart.join([point, gate], Added.BASE_TURN)

    def lay_base_leg(self, start: Point, courses: Sequence[complex], longest_nm: float) -> None:
        """A direct from behind the first gate, on a side where no downwind leads there.

        It is laid if that makes at most `longest_nm` to the runway.
        """
        final, gate = self._final, self._final.gates[0]
        out = final.out(gate)
        for nms in ([out], [out - LEAD_IN_NM, out]):  # the second is for a start near the centre line
            corners = [final.place(complex(nm, self._side * ASIDE_NM)) for nm in nms]
            legs = [head - tail for tail, head in pairwise([start.at, *corners, gate.at])]
            if (
                final.out(start) < nms[0]
                and min(turn(course, legs[0]) for course in courses) <= SHARPEST_DEG
                and max(turn(*corner) for corner in pairwise(legs)) <= SHARPEST_DEG
                and sum(map(abs, legs)) + out <= longest_nm
            ):
                fixes = [self._fix(nm, ASIDE_NM) for nm in nms]
                self._chart.join([start, fixes[0]], Added.DIRECT)
                self._chart.join(fixes, Added.DOWNWIND)
                self._chart.join([fixes[-1], gate], Added.BASE_TURN)
                return

    def before(self, point: Point) -> Point | None:
        return next((tail for tail, head in self._legs() if head is point), None)

    def fixes_at(self, nm: float) -> list[Point]:
        """One on each downwind that passes this far out, the innermost first. Made where none is near."""
        out, found = self._final.out, []
        for tail, head in self._legs():
            nearest = min(tail, head, key=lambda point: abs(out(point) - nm))
            if abs(out(nearest) - nm) <= ABEAM_NM:
                found.append(nearest)
            elif out(tail) < nm < out(head):
                share = (nm - out(tail)) / (out(head) - out(tail))
                found.append(self._fix(nm, (1 - share) * self._aside(tail) + share * self._aside(head)))
                self._chart.split((tail, head), found[-1])
        once: list[Point] = []
        for point in sorted(found, key=lambda point: abs(out(point) - nm)):
            if all(abs(self._aside(point) - self._aside(other)) > 1 for other in once):
                once.append(point)
        return sorted(once, key=self._aside)

    def _legs(self) -> list[Leg]:
        return [leg for leg in downwind_legs(self._chart, self._final) if min(map(self._aside, leg)) > 0]

    def _aside(self, point: Point) -> float:
        return self._side * self._final.local(point.at).imag

    def _fix(self, out_nm: float, aside_nm: float) -> Point:
        """Named by the point of the compass on which it lies from the final, and its distance out."""
        beside = self._final.place(self._side * 1j) - self._final.runway.at
        letter = "WE"[beside.real > 0] if abs(beside.real) > abs(beside.imag) else "SN"[beside.imag > 0]
        at = self._final.place(complex(out_nm, self._side * aside_nm))
        return self._chart.made_up(f"D{letter}_{out_nm:.0f}", at)
