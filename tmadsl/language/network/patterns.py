"""The trombone and the point merge, as fixes and legs. Their shortcuts are unpublished."""

import math
from collections import defaultdict

from tmadsl.inputs.log import Log
from tmadsl.ir import Fix, Location, Node, SpecError
from tmadsl.language.network.chart import Chart, Stop
from tmadsl.language.network.ground import Site, towards
from tmadsl.language.places import Place
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.quantities import COUNT, DISTANCE
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.size import OverLimit

MOST_FIXES = 100
NARROWEST_NM = 0.1


class Patterns:
    def __init__(self, chart: Chart, features: Features) -> None:
        self._chart, self._features = chart, features
        self._finals: dict[tuple[Place, float], dict[float, Stop]] = defaultdict(dict)  # then by NM out
        self._made: list[str] = []

    def draw(self, pattern: Phrase, log: Log) -> list[str]:
        """Gives the names of the new fixes."""
        (start, _), (end, _) = self._chart.all_named(pattern)
        self._made = []
        try:
            count = int(COUNT.between(1, MOST_FIXES).of(pattern["fixes"], "the number of fixes"))
            apart_nm = DISTANCE.of(pattern["fixes"]["distance"]["amount"], "the distance between fixes")
            if start and end:
                draw = self._trombone if pattern.kind == "trombone" else self._point_merge
                draw(pattern, start, end, count, apart_nm)
        except OverLimit:
            raise
        except SpecError as error:
            found = error.diagnostics[0]
            log.error(found.message, found.location, found.hint)
        if not self._made:
            self._chart.give_up_pattern(pattern)
        return self._made

    def join_finals(self) -> None:
        """Trombones to one fix share their final."""
        for stops in self._finals.values():
            self._chart.join([stops[nm] for nm in sorted(stops, reverse=True)])

    def _trombone(self, pattern: Phrase, start: Place, end: Place, count: int, apart_nm: float) -> None:
        at, (start_at, end_at) = pattern["NAME"].location, _ends(pattern)
        heading = self._features.heading(pattern) or 0.0
        outward = self._chart.ground.course(Site(end.node, end.position), heading) + 180
        reach_nm, course = _polar(end.node, start.node)
        out_nm, aside_nm = (reach_nm * part(math.radians(course - outward)) for part in (math.cos, math.sin))
        if abs(aside_nm) < NARROWEST_NM:
            message = f'"{start.name}" is in line with the final, so this trombone has no width'
            raise SpecError.of(message, start_at, "start it on the downwind leg, beside the final")
        if out_nm > apart_nm - NARROWEST_NM:
            message = (
                f'"{start.name}" is {out_nm:.1f} NM out along the final, and the first turn {apart_nm:g} NM'
            )
            hint = "start it before that turn; `heading` is the direction of the final, towards the runway"
            raise SpecError.of(message, start_at, hint)
        final, downwind = self._finals[end, heading % 360], list[Stop]([(start, start_at)])
        final[0.0] = end, end_at
        for number in range(1, count + 1):
            nm = round(number * apart_nm, 6)
            base = towards(end.node, outward, nm)
            if nm not in final:
                final[nm] = self._fix(f"{end.name}_{round(nm, 2):g}", base, at)
            downwind.append(self._fix(f"{name_at(at)}{number}", towards(base, outward + 90, aside_nm), at))
            self._chart.join([downwind[-1], final[nm]], published=number == count)
        self._chart.join(downwind)

    def _point_merge(self, pattern: Phrase, start: Place, end: Place, count: int, apart_nm: float) -> None:
        at, (start_at, end_at) = pattern["NAME"].location, _ends(pattern)
        radius_nm, course = _polar(end.node, start.node)
        step = 2 * math.degrees(math.asin(apart_nm / (2 * radius_nm))) if apart_nm < 2 * radius_nm else 360
        if count * step >= 360:
            message = f'this arc would go all the way round "{end.name}", at {radius_nm:.1f} NM from it'
            raise SpecError.of(message, pattern["fixes"].location, "use fewer fixes, or closer ones")
        step *= 1 if pattern.get("CLOCKWISE") else -1
        arc = list[Stop]([(start, start_at)])
        for number in range(1, count + 1):
            self._chart.join([arc[-1], (end, end_at)], published=False)
            arc.append(
                self._fix(f"{name_at(at)}{number}", towards(end.node, course + number * step, radius_nm), at)
            )
        self._chart.join([*arc, (end, end_at)])

    def _fix(self, name: str, node: Node, at: Location) -> Stop:
        self._made.append(name)
        return self._chart.add(Fix(name, *self._chart.ground.at(node), location=at)), at


def _ends(pattern: Phrase) -> list[Location]:
    return [name.location for name in pattern.all("node_name")]


def _polar(centre: Node, node: Node) -> tuple[float, float]:
    east, north = node[0] - centre[0], node[1] - centre[1]
    return math.hypot(east, north), math.degrees(math.atan2(east, north))
