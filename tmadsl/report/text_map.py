"""A tree in characters: each of its nodes shows the way on."""

import math
from itertools import pairwise, zip_longest
from string import ascii_lowercase

from rich.text import Text

from tmadsl.geometry.grid import direction
from tmadsl.ir import Airspace, Node
from tmadsl.ir.text import counted, printable
from tmadsl.report.tree import Routes, distances_to_go, merge_points

ARROWS, ASCII_ARROWS = "↑↗→↘↓↙←↖", "^/>\\v/<\\"
MAX_COLUMNS, MAX_ROWS = 24, 30  # a larger tree is drawn with several nodes to a character

Mark = tuple[str, str]  # a character and its style
_EMPTY, _OBSTACLE = (".", "dim"), ("#", "red")


def text_map(airspace: Airspace, routes: Routes, ascii_only: bool) -> list[Text]:
    """The part of the grid that the tree spans, turned as near to north up as it goes, beside its key."""
    bearing = airspace.frame.bearing if airspace.frame else 0.0
    turns, arrows = round(bearing / 90), ASCII_ARROWS if ascii_only else ARROWS
    edges = (edge for route in routes.values() for edge in pairwise(route))
    landmarks = _landmarks(airspace, routes)
    tree = [(edge[0], (arrows[(direction(edge) + 2 * turns) % 8], "bold cyan")) for edge in edges]
    tree += [(node, mark) for node, mark, _ in landmarks]
    obstacles = [(node, _OBSTACLE) for obstacle in airspace.obstacles for node in obstacle.nodes]
    rows, shrink = _rows(_turned(obstacles, turns), _turned(tree, turns))
    key = [Text.assemble("   ", mark, " ", name) for _, mark, name in landmarks]
    if any(_OBSTACLE in row for row in rows):
        key.append(Text.assemble("   ", _OBSTACLE, " obstacle"))
    drawn = [Text.assemble(*((f" {character}", style) for character, style in row)) for row in rows]
    drawn += [Text("  " * len(rows[0]))] * (len(key) - len(rows))
    up = f"{round(bearing - 90 * turns - 1) % 360 + 1:03} deg true" if airspace.frame else "north"
    scale = Text.styled(f" Marks are {shrink * airspace.spacing_nm:.4g} NM apart; up is {up}.", "dim")
    return [*(line + name for line, name in zip_longest(drawn, key, fillvalue=Text())), scale]


def _landmarks(airspace: Airspace, routes: Routes) -> list[tuple[Node, Mark, str]]:
    found = []
    for letter, (entry, route) in zip(ascii_lowercase, routes.items(), strict=False):
        size = f"{counted(len(route) - 1, 'edge')}, {distances_to_go(route, airspace.spacing_nm)[0]:.1f} NM"
        found.append((route[0], (letter, "bold green"), f"{printable(entry)} ({size})"))
    for name, node in merge_points(routes).items():
        found.append((node, (name[-1], "bold magenta"), f"merge point {name}"))
    runway = airspace.runway
    return [*found, (runway.node, ("R", "bold"), f"runway {printable(runway.name)}")]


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
