"""A runway's instrument approach, and the STARs that reach the final without vectors."""

from collections.abc import Iterator, Sequence

from tmadsl.inputs.procedures.records import Procedure, PublishedWaypoint
from tmadsl.projects.published.chart import SAME_PLACE_NM, ProcedureChart, turn
from tmadsl.projects.published.final import Final
from tmadsl.projects.published.streams import Stream

_PREFERRED = "IRL"  # ILS, RNAV and localizer approaches; the rest come after them
_SHARPEST_JOIN_DEG = 120.0
_SAME_COURSE_DEG = 5.0
_OVER_THE_LIGHTS_NM = 2.1  # a fix this near is where the approach ends, not a part of the final


class Approach:
    """The best one whose final lies on the centre line.

    Curved transitions are not for every aircraft, and radar vectors take the place of course reversals.
    """

    def __init__(self, chart: ProcedureChart, final: Final, ways: Sequence[Procedure]) -> None:
        self._chart, self._final = chart, final
        straight = [(way, waypoints) for way in ways if (waypoints := self._straight_in(way))]
        names = (way.name for way, _ in straight)
        self.name = min(names, key=lambda name: (_PREFERRED + name[0]).index(name[0]), default="")
        self._ways = [waypoints for way, waypoints in straight if way.name == self.name]
        self._transitions = [way for way in ways if way.name == self.name and way.transition]

    def left_out(self) -> Iterator[str]:
        """Its transitions that the finished chart does not have from their start, and why."""
        for way in self._transitions:
            if way.reverses:
                yield f"{way.transition} (a course reversal)"
            elif not self._straight_in(way):
                yield f"{way.transition} (an arc)"
            elif not self._is_drawn(way):
                yield f"{way.transition} (no STAR ends there)"

    def join(self, streams: Sequence[Stream]) -> list[Stream]:
        """Draws it as far as the streams use it. Gives those that are left with a gap."""
        for way in self._ways[:1]:
            self._follow(way[self._final.established(self._places(way)) :])
        passed = {point for stream in streams for point in stream.points[:-1]}
        continued = {point for each in streams if each.end not in passed for point in each.points[:-1]}
        gaps = []
        for stream in streams:
            is_met, is_established = self._meets(stream), self._is_established(stream)
            if not is_established and (
                stream.star.vector is not None or not (is_met or stream.end in continued)
            ):
                gaps.append(stream)
        return gaps

    def _is_drawn(self, way: Procedure) -> bool:
        """Its first leg, which other fixes may have split."""
        first, second = [*self._places(way.waypoints), self._final.runway.at][:2]
        return any(
            abs(tail.at - first) < SAME_PLACE_NM and turn(head.at - first, second - first) < _SAME_COURSE_DEG
            for (tail, head), why in self._chart.legs.items()
            if why is None
        )

    def _is_established(self, stream: Stream) -> bool:
        final = self._final
        inbound = stream.points[final.established([point.at for point in stream.points]) :]
        if not inbound or turn(stream.last_course, final.inbound) > _SHARPEST_JOIN_DEG:
            return False
        final.publish(inbound)
        return True

    def _meets(self, stream: Stream) -> bool:
        for way in self._ways:
            places = [*self._places(way), self._final.runway.at]
            for index, at in enumerate(places[:-1]):
                is_ahead = turn(stream.last_course, places[index + 1] - at) <= _SHARPEST_JOIN_DEG
                if abs(at - stream.end.at) < SAME_PLACE_NM and is_ahead:
                    return self._follow(way[index:])
        return False

    def _follow(self, way: Sequence[PublishedWaypoint]) -> bool:
        """Unless it passes another STAR's entry, into which no leg may lead."""
        points = [self._chart.published(each.name, each.position) for each in way]
        first = self._final.established([point.at for point in points])
        if set(points[1 : first + 1]).intersection(self._chart.entries):
            return False
        self._chart.join(points[: first + 1])
        self._final.publish([*points[first:], self._final.runway])
        return True

    def _straight_in(self, way: Procedure) -> Sequence[PublishedWaypoint]:
        places = self._places(way.waypoints)
        while places and abs(self._final.local(places[-1])) < _OVER_THE_LIGHTS_NM:
            places.pop()
        is_straight = places and self._final.is_on(places[-1]) and not any(w.after_arc for w in way.waypoints)
        return way.waypoints[: len(places)] if is_straight and not way.reverses else ()

    def _places(self, waypoints: Sequence[PublishedWaypoint]) -> list[complex]:
        return [self._chart.place(waypoint.position) for waypoint in waypoints]
