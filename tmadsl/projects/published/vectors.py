"""What controllers do between the STARs and one runway's final."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from tmadsl.projects.published.chart import SHARPEST_DEG, Added, Point, ProcedureChart, turn
from tmadsl.projects.published.downwinds import ASIDE_NM, LEAD_IN_NM, Downwind, downwind_legs, is_downwind
from tmadsl.projects.published.final import LONGEST_NM, Final
from tmadsl.projects.published.point_merge import sequencing_leg
from tmadsl.projects.published.streams import Stream

DIRECT_SAVES_NM, DIRECT_SAVES_SHARE = 5.0, 0.2  # at least; the share is of the distance from the runway
_SQUARE_DEG = 92.0  # a right angle, as near as charts draw it
_SHORTEST_LEG_NM = 2.5
_WORTH_A_LEG_NM = 1.5  # by which a way in must be longer than the last, to be offered too
_NO_DETOUR_NM = 0.4


class Vectors:
    def __init__(self, chart: ProcedureChart, final: Final) -> None:
        self._chart, self._final = chart, final
        self._downwinds = {side: Downwind(chart, final, side) for side in (1, -1)}

    def add(self, streams: Sequence[Stream], gaps: Sequence[Stream]) -> None:
        """`gaps` are those of the streams that stop short of the final."""
        chart, final = self._chart, self._final
        beside = (point for leg in downwind_legs(chart, final) for point in leg if point.is_published)
        final.open_gates(nm for nm in map(final.out, beside) if nm <= LONGEST_NM)
        final.draw()
        ends = [each.end for each in gaps if is_downwind(final, each.end.at, each.last_course)]
        for side, downwind in self._downwinds.items():
            if any(self._side(each.end) == side and not _is_merged(each) for each in gaps):
                downwind.lay(ends)
            downwind.turn_base()
        closed = set(ends).intersection(chart.to_go([final.runway]))
        for end in dict.fromkeys(each.end for each in gaps if each.end not in closed):
            self._close(end, [each for each in gaps if each.end is end])
        self._cut_corners([self._before_merging(stream) for stream in streams])

    def _close(self, end: Point, streams: Sequence[Stream]) -> None:
        """A fan of ways in; after a point merge the sequence is made, so there is one."""
        is_merged = all(map(_is_merged, streams))
        start, courses = end, [each.last_course for each in streams]
        ways = self._ways_in(start)
        for _ in range(2):
            if not ways or _flyable(ways, start, courses):
                break
            # Round by a right angle first, towards the shortest way.
            course = courses[0] / abs(courses[0])
            courses = [course * (1j if ((next(iter(ways)).at - start.at) / course).imag > 0 else -1j)]
            corner = self._chart.made_up(f"{end.name}_TURN", start.at + ASIDE_NM * courses[0])
            self._chart.join([start, corner], Added.VECTOR)
            start, ways = corner, self._ways_in(corner)
        offered = -_WORTH_A_LEG_NM
        for target, nm in (_flyable(ways, start, courses) or ways or {self._final.gates[0]: 0.0}).items():
            if nm >= offered + _WORTH_A_LEG_NM:
                self._chart.join([start, target], Added.VECTOR)
                offered = float("inf") if is_merged else nm

    def _before_merging(self, stream: Stream) -> list[Point]:
        """Adds the turns to the merge point, if the stream has one. Gives its fixes up to there."""
        if (arc := sequencing_leg([point.at for point in stream.points])) is None:
            return stream.points
        merge = stream.points[arc.stop]
        onward = [head.at - tail.at for tail, head in self._chart.legs if tail is merge]
        for point in stream.points[arc.start : arc.stop]:
            if any(turn(merge.at - point.at, way) <= _SQUARE_DEG for way in onward):
                self._chart.join([point, merge], Added.TO_MERGE_POINT)
        return stream.points[: arc.start]

    def _cut_corners(self, stars: Sequence[Sequence[Point]]) -> None:
        """From the inside outwards, so that a fix gets a direct only if those after it do not serve."""
        chart, final = self._chart, self._final
        courses: dict[Point, list[complex]] = defaultdict(list)
        for points in filter(None, stars):
            courses[points[0]].append(-points[0].at)
            for tail, head in pairwise(points):
                courses[head].append(head.at - tail.at)
        to_go = chart.to_go([final.runway])
        for point in sorted(filter(to_go.__contains__, courses), key=lambda each: to_go[each][0]):
            saving = max(DIRECT_SAVES_NM, DIRECT_SAVES_SHARE * abs(final.local(point.at)))
            for target, nm in list(_flyable(self._ways_in(point), point, courses[point]).items())[:1]:
                if nm <= chart.to_go([final.runway])[point][0] - saving:
                    chart.join([point, target], Added.DIRECT)
            longest = chart.to_go([final.runway])[point][0] - saving
            self._downwinds[self._side(point)].lay_base_leg(point, courses[point], longest)

    def _ways_in(self, start: Point) -> dict[Point, float]:
        """The gates that it can intercept and the downwind ahead, by the distance to go; shortest first."""
        final = self._final
        gates = [gate for gate in final.gates if turn(gate.at - start.at, final.inbound) <= _SQUARE_DEG]
        targets = [each for each in (*gates, *self._downwind_ahead(start)) if each not in self._chart.entries]
        to_go = self._chart.to_go([final.runway])
        ways = {
            target: abs(target.at - start.at) + to_go[target][0]
            for target in targets
            if target in to_go and abs(target.at - start.at) >= _SHORTEST_LEG_NM
        }
        return {target: ways[target] for target in sorted(ways, key=ways.__getitem__)}

    def _downwind_ahead(self, start: Point) -> list[Point]:
        """Where to join it: as early as costs nothing, so that flights do not run side by side."""
        final, downwind = self._final, self._downwinds[self._side(start)]
        nms = [final.out(gate) for gate in final.gates]
        if abs(final.local(start.at).imag) < ASIDE_NM - 1:  # it has to move out before it can turn base
            nms = [nms[0] - LEAD_IN_NM, *nms[:-1]]
        least = final.out(start) + _SHORTEST_LEG_NM
        for turning in next((downwind.fixes_at(nm) for nm in nms if nm >= least), [])[:1]:
            join, direct = turning, abs(turning.at - start.at)
            while (earlier := downwind.before(join)) and final.out(earlier) >= least:
                detour = abs(earlier.at - start.at) + abs(turning.at - earlier.at) - direct
                if detour > _NO_DETOUR_NM or earlier in self._chart.entries:
                    break
                join = earlier
            return [join]
        return []

    def _side(self, point: Point) -> int:
        return 1 if self._final.local(point.at).imag >= 0 else -1


def _is_merged(stream: Stream) -> bool:
    return sequencing_leg([point.at for point in stream.points]) is not None


def _flyable(ways: dict[Point, float], start: Point, courses: Sequence[complex]) -> dict[Point, float]:
    return {
        target: nm
        for target, nm in ways.items()
        if any(turn(course, target.at - start.at) <= SHARPEST_DEG for course in courses)
    }
