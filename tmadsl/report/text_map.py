"""A tree in characters: each of its nodes shows the way on."""

import math
from itertools import cycle, pairwise, zip_longest
from string import ascii_lowercase

from rich.text import Text

from tmadsl.airspace.grid import direction
from tmadsl.ir import Airspace, Node
from tmadsl.ir.text import counted, printable
from tmadsl.report.tree import Routes, distances_to_go, merge_points

ARROWS, ASCII_ARROWS = "↑↗→↘↓↙←↖", "^/>\\v/<\\"
MAX_COLUMNS, MAX_ROWS = 24, 30  # a larger tree is drawn with several nodes to a character

Mark = tuple[str, str]  # a character and its style
_EMPTY, _OBSTACLE, _AREA, _FIX = (".", "dim"), ("#", "red"), (":", "yellow"), ("+", "bold yellow")
_RUNWAY_LETTERS = "RSTUVWXYZ"
_RUNWAY_STYLES = ("bold cyan", "bold red", "bold blue", "bold yellow", "bold green", "bold white")


def text_map(airspace: Airspace, routes: Routes, ascii_only: bool) -> list[Text]:
    """The part of the grid that the tree spans, turned as near to north up as it goes, beside its key."""
    bearing = airspace.frame.bearing if airspace.frame else 0.0
    turns, arrows = round(bearing / 90), ASCII_ARROWS if ascii_only else ARROWS
    styles = dict(zip((runway.node for runway in airspace.runways), cycle(_RUNWAY_STYLES)))
    edges = ((edge, styles.get(route[-1], "")) for route in routes.values() for edge in pairwise(route))
    landmarks = _landmarks(airspace, routes)
    tree = [(edge[0], (arrows[(direction(edge) + 2 * turns) % 8], style)) for edge, style in edges]
    tree += [(node, mark) for node, mark, _ in landmarks]
    ground = [(node, _AREA) for area in airspace.areas for node in area.nodes]
    ground += [(node, _OBSTACLE) for obstacle in airspace.obstacles for node in obstacle.nodes]
    rows, shrink = _rows(_turned(ground, turns), _turned(tree, turns))
    key = [Text.assemble("   ", mark, " ", name) for _, mark, name in landmarks]
    for mark, name in ((_AREA, " area"), (_OBSTACLE, " obstacle")):
        if any(mark in row for row in rows):
            key.append(Text.assemble("   ", mark, name))
    drawn = [Text.assemble(*((f" {character}", style) for character, style in row)) for row in rows]
    drawn += [Text("  " * len(rows[0]))] * (len(key) - len(rows))
    up = f"{round(bearing - 90 * turns - 1) % 360 + 1:03} deg true" if airspace.frame else "north"
    scale = Text.styled(f" Marks are {shrink * airspace.spacing_nm:.4g} NM apart; up is {up}.", "dim")
    return [*(line + name for line, name in zip_longest(drawn, key, fillvalue=Text())), scale]


def _landmarks(airspace: Airspace, routes: Routes) -> list[tuple[Node, Mark, str]]:
    """Of two on one node, the later shows."""
    passed = {node for route in routes.values() for node in route}
    found = [(f.node, _FIX, f"fix {printable(f.name)}") for f in airspace.fixes if f.node in passed]
    for letter, (entry, route) in zip(ascii_lowercase, routes.items(), strict=False):
        size = f"{counted(len(route) - 1, 'edge')}, {distances_to_go(route, airspace.spacing_nm)[0]:.1f} NM"
        runway = airspace.runway_at(route[-1]) if airspace.later_runways else None
        to = f" to {printable(runway.name)}" if runway else ""
        found.append((route[0], (letter, "bold green"), f"{printable(entry)}{to} ({size})"))
    for name, node in merge_points(routes, airspace).items():
        found.append((node, (name[-1], "bold magenta"), f"merge point {name}"))
    for letter, runway in zip(cycle(_RUNWAY_LETTERS), airspace.runways):
        unused = "" if runway.node in passed else " (unused)"
        found.append((runway.node, (letter, "bold"), f"runway {printable(runway.name)}{unused}"))
    return found


def _turned(marks: list[tuple[Node, Mark]], quarter_turns: int) -> list[tuple[Node, Mark]]:
    for _ in range(quarter_turns % 4):
        marks = [((y, -x), mark) for (x, y), mark in marks]  # clockwise
    return marks


def _rows(ground: list[tuple[Node, Mark]], tree: list[tuple[Node, Mark]]) -> tuple[list[list[Mark]], int]:
    """The marks from the top down, and how many nodes one stands for. The last on a spot wins."""
    xs, ys = zip(*(node for node, _ in tree), strict=True)
    left, top, width, height = min(xs), max(ys), max(xs) - min(xs) + 1, max(ys) - min(ys) + 1
    shrink = math.ceil(max(width / MAX_COLUMNS, height / MAX_ROWS))
    spots = {((x - left) // shrink, (top - y) // shrink): mark for (x, y), mark in ground + tree}
    columns, rows = range(math.ceil(width / shrink)), range(math.ceil(height / shrink))
    return [[spots.get((column, row), _EMPTY) for column in columns] for row in rows], shrink
