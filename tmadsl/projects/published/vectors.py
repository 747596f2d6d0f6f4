"""What controllers do between the STARs and one runway's final."""

from collections.abc import Sequence
from itertools import pairwise

from tmadsl.projects.published.chart import Chart, Point, turn
from tmadsl.projects.published.downwinds import ASIDE_NM, LEAD_IN_NM, Downwind, downwind_legs, is_downwind
from tmadsl.projects.published.final import ABEAM_NM, Final
from tmadsl.projects.published.point_merge import sequencing_leg
from tmadsl.projects.published.streams import Stream

SHARPEST_DEG = 100.0
DIRECT_WITHIN_NM, DIRECT_SAVES_NM = 30.0, 3.0
_SHALLOWEST_DEG = 20.0  # of an intercept; flights at a smaller angle are as good as on the final already
_SHORTEST_LEG_NM = 2.5


class Vectors:
    def __init__(self, chart: Chart, final: Final) -> None:
        self._chart, self._final = chart, final
        self._downwinds = {side: Downwind(chart, final, side) for side in (1, -1)}

    def add(self, streams: Sequence[Stream], gaps: Sequence[Stream]) -> None:
        """`gaps` are those of the streams that stop short of the final."""
        final = self._final
        beside = (point for leg in downwind_legs(self._chart, final) for point in leg if point.is_published)
        final.open_gates(nm for nm in map(final.out, beside) if nm <= DIRECT_WITHIN_NM)
        ends = [each.points[-1] for each in gaps if is_downwind(final, each.points[-1].at, each.last_course)]
        for side, downwind in self._downwinds.items():
            if any(self._side(each.points[-1]) == side for each in gaps):
                downwind.lay(ends)
            downwind.turn_base()
        turned = {tail for (tail, _), why in self._chart.legs.items() if why in ("base turn", "downwind")}
        for stream in gaps:
            if stream.points[-1] not in turned or stream.points[-1] not in ends:
                self._close(stream)
        final.draw()
        plain = [stream for stream in streams if not self._merge(stream)]
        self._cut_corners(plain)

    def _close(self, stream: Stream) -> None:
        """After a point merge the sequence is made, so there is one way on. Otherwise there is a fan."""
        end, course = stream.points[-1], stream.last_course
        arc = sequencing_leg([point.at for point in stream.points])
        for _ in range(3):
            targets = self._targets(end)[: 1 if arc else None]
            flyable = [target for target in targets if turn(course, target.at - end.at) <= SHARPEST_DEG]
            if flyable or not targets:
                break
            towards = 1j if ((targets[0].at - end.at) / course).imag > 0 else -1j
            course *= towards / abs(course)
            corner = self._chart.made_up(f"{stream.points[-1].name}_TURN", end.at + ASIDE_NM * course)
            self._chart.join([end, corner], "vector")
            end = corner
        for target in flyable or targets or self._final.gates[:1]:
            self._chart.join([end, target], "vector")

    def _targets(self, start: Point) -> list[Point]:
        """The gates that it can intercept, and the downwind ahead of it; the shortest way first."""
        final, gates = self._final, self._gates(start)
        nms = [final.out(gate) for gate in final.gates]
        aside = abs(final.local(start.at).imag)
        if aside < ASIDE_NM - 1:  # it has to move out to the downwind before it can turn base
            nms = [nms[0] - LEAD_IN_NM, *nms[:-1]]
        ahead = [nm for nm in nms if nm >= final.out(start) + _SHORTEST_LEG_NM]
        if not ahead or len(gates) > 2:
            return gates
        joins = self._downwinds[self._side(start)].fixes_at(ahead[0])
        return [*gates, *(point for point in joins[:1] if point is not start)]

    def _gates(self, start: Point) -> list[Point]:
        final, found = self._final, []
        for gate in reversed(final.gates):
            leg = gate.at - start.at
            intercept = turn(leg, final.inbound)
            if (
                abs(leg) >= _SHORTEST_LEG_NM
                and intercept <= 92
                and (not found or intercept >= _SHALLOWEST_DEG)
            ):
                found.append(gate)
        return found[::-1]

    def _merge(self, stream: Stream) -> bool:
        """Adds the turns to the merge point, if the stream has one."""
        if (arc := sequencing_leg([point.at for point in stream.points])) is None:
            return False
        merge = stream.points[arc.stop]
        onward = [head.at - tail.at for tail, head in self._chart.legs if tail is merge]
        for point in stream.points[arc.start : arc.stop]:
            if any(turn(merge.at - point.at, way) <= 92 for way in onward):
                self._chart.join([point, merge], "turn to the merge point")
        return True

    def _cut_corners(self, streams: Sequence[Stream]) -> None:
        """A flight that is already beyond the shortest final is not taken round by a longer way."""
        final = self._final
        courses: dict[Point, list[complex]] = {}
        for stream in streams:
            courses.setdefault(stream.points[0], [])
            for tail, head in pairwise(stream.points):
                courses.setdefault(head, []).append(head.at - tail.at)
        near = [p for p in courses if abs(final.local(p.at)) <= DIRECT_WITHIN_NM and not final.is_on(p.at)]
        to_go = self._chart.to_go([final.runway])
        for point in sorted((p for p in near if p in to_go), key=lambda point: to_go[point][0]):
            if final.out(point) < final.out(final.gates[0]) - ABEAM_NM:
                continue
            for gate in self._gates(point):
                leg = gate.at - point.at
                if min((turn(course, leg) for course in courses[point]), default=0) <= SHARPEST_DEG:
                    if abs(leg) + to_go[gate][0] <= to_go[point][0] - DIRECT_SAVES_NM:
                        self._chart.join([point, gate], "direct")
                        to_go = self._chart.to_go([final.runway])
                    break

    def _side(self, point: Point) -> int:
        return 1 if self._final.local(point.at).imag >= 0 else -1
