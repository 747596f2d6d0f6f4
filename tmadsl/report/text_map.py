"""Routes in characters: each mark on them shows the way on."""

import math
from collections.abc import Iterator
from itertools import chain, pairwise, repeat, zip_longest
from string import ascii_lowercase

from rich.text import Text

from tmadsl.airspace.plane import course
from tmadsl.ir import Airspace, Edge, Node, PeriodPlan, Route
from tmadsl.ir.text import counted, printable
from tmadsl.report.routes import leg_count, named_routes, route_nm
from tmadsl.report.tree import merge_points

ARROWS, ASCII_ARROWS = "↑↗→↘↓↙←↖", "^/>\\v/<\\"
MAX_COLUMNS, MAX_ROWS = 24, 30  # a larger tree is drawn with several nodes to a character

Mark = tuple[str, str]  # a character and its style
Marks = list[tuple[Node, Mark]]
_DOT, _OBSTACLE, _AREA, _FIX = (".", "dim"), ("#", "red"), (":", "yellow"), ("+", "bold yellow")
_BLANK = (" ", "")
_RUNWAY_LETTERS = "RSTUVWXYZ"
_RUNWAY_STYLES = ("bold cyan", "bold red", "bold blue", "bold yellow", "bold green", "bold white")


def text_map(airspace: Airspace, period: PeriodPlan, ascii_only: bool) -> list[Text]:
    """What the routes span, turned as near to north up as it goes, beside its key."""
    routes, bearing = list(named_routes(period).values()), airspace.frame.bearing if airspace.frame else 0.0
    turns, arrows = round(bearing / 90), ASCII_ARROWS if ascii_only else ARROWS
    landmarks = list(_landmarks(airspace, period, routes))
    spanned = [(node, _DOT) for node in chain(*routes, (runway.node for runway in airspace.runways))]
    sheet = _Sheet(_turned(spanned, turns), airspace.is_network)
    styles = {r.node: _RUNWAY_STYLES[i % len(_RUNWAY_STYLES)] for i, r in enumerate(airspace.runways)}
    marks = [(point, _DOT) for leg in airspace.legs for point in sheet.along(leg.edge)]
    marks += [(node, _AREA) for area in airspace.areas for node in area.nodes]
    marks += [(node, _OBSTACLE) for obstacle in airspace.obstacles for node in obstacle.nodes]
    for route in routes:
        for edge in pairwise(route):
            arrow = arrows[(round(course(edge) / 45) + 2 * turns) % 8], styles.get(route[-1], "")
            marks += [(point, arrow) for point in sheet.along(edge)]
    rows = sheet.rows(_turned(marks + [(node, mark) for node, mark, _ in landmarks], turns))
    key = [Text.assemble("   ", mark, " ", name) for _, mark, name in landmarks]
    for mark, name in ((_AREA, " area"), (_OBSTACLE, " obstacle"), *[(_DOT, " unused leg")] * sheet.sparse):
        if any(mark in row for row in rows):
            key.append(Text.assemble("   ", mark, name))
    drawn = [Text.assemble(*((f" {character}", style) for character, style in row)) for row in rows]
    drawn += [Text("  " * len(rows[0]))] * (len(key) - len(rows))
    up = f"{round(bearing - 90 * turns - 1) % 360 + 1:03} deg true" if airspace.frame else "north"
    footer = [f" Marks are {sheet.step * airspace.spacing_nm:.4g} NM apart; up is {up}."]
    footer += [f" {leg_count(airspace, routes)}."] if airspace.is_network else []
    beside = (line + name for line, name in zip_longest(drawn, key, fillvalue=Text()))
    return [*beside, *(Text.styled(line, "dim") for line in footer)]


class _Sheet:
    """Rows of characters that span some marks. On a grid each stands for a whole number of nodes."""

    def __init__(self, spanned: Marks, sparse: bool) -> None:
        xs, ys = zip(*(node for node, _ in spanned), strict=True)
        width, height, self.sparse = max(xs) - min(xs), max(ys) - min(ys), sparse
        if sparse:
            step = max(width / (MAX_COLUMNS - 1), height / (MAX_COLUMNS - 1))
            digit = 10.0 ** (math.floor(math.log10(step)) - 1)
            self.step = math.ceil(step / digit) * digit
        else:
            self.step = math.ceil(max((width + 1) / MAX_COLUMNS, (height + 1) / MAX_ROWS))
        slack = self.step / 2 if sparse else 0
        self._left, self._top = min(xs) - slack, max(ys) + slack
        self._last = self._spot((max(xs), min(ys)))

    def along(self, edge: Edge) -> list[Node]:
        """A point in each row or column that the edge passes, short of its head."""
        (x1, y1), (x2, y2) = edge
        count = math.ceil(max(abs(x2 - x1), abs(y2 - y1)) / self.step)
        return [(x1 + (x2 - x1) * k / count, y1 + (y2 - y1) * k / count) for k in range(count)]

    def rows(self, marks: Marks) -> list[list[Mark]]:
        """From the top down. The last mark on a spot wins."""
        spots = {self._spot(node): mark for node, mark in marks}
        empty, (columns, rows) = _BLANK if self.sparse else _DOT, self._last
        return [[spots.get((x, y), empty) for x in range(columns + 1)] for y in range(rows + 1)]

    def _spot(self, node: Node) -> tuple[int, int]:
        return int((node[0] - self._left) // self.step), int((self._top - node[1]) // self.step)


def _landmarks(
    airspace: Airspace, period: PeriodPlan, routes: list[Route]
) -> Iterator[tuple[Node, Mark, str]]:
    """Of two on one node, the later shows. A network's fixes are too many, and are listed with its routes."""
    passed = {node for route in routes for node in route}
    for fix in () if airspace.is_network else airspace.fixes:
        if fix.node in passed:
            yield fix.node, _FIX, f"fix {printable(fix.name)}"
    starts = {entry: route[0] for entry, route in period.routes.items()}
    starts = starts or dict(sorted({flight.entry: flight.route[0] for flight in period.flights}.items()))
    for letter, (entry, node) in zip(chain(ascii_lowercase, repeat("*")), starts.items(), strict=False):
        about = "" if airspace.is_network else _about(period.routes[entry], airspace)
        yield node, (letter, "bold green"), printable(entry) + about
    for number, (name, node) in enumerate(merge_points(period.routes, airspace).items(), 1):
        yield node, (str(number % 10), "bold magenta"), f"merge point {printable(name)}"
    in_use = passed | {airspace.runway_named(departure.runway).node for departure in period.departures}
    for letter, runway in zip(chain(_RUNWAY_LETTERS, repeat("=")), airspace.runways, strict=False):
        unused = "" if runway.node in in_use else " (unused)"
        yield runway.node, (letter, "bold"), f"runway {printable(runway.name)}{unused}"


def _about(route: Route, airspace: Airspace) -> str:
    runway = airspace.runway_at(route[-1]) if airspace.later_runways else None
    to = f" to {printable(runway.name)}" if runway else ""
    return f"{to} ({counted(len(route) - 1, 'edge')}, {route_nm(route, airspace):.1f} NM)"


def _turned(marks: Marks, quarter_turns: int) -> Marks:
    for _ in range(quarter_turns % 4):
        marks = [((y, -x), mark) for (x, y), mark in marks]  # clockwise
    return marks
