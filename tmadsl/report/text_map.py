"""A tree in characters: each of its nodes shows the way on."""

import math
from collections import defaultdict
from itertools import pairwise
from string import ascii_lowercase

from rich.text import Text

from tmadsl.geometry.grid import direction
from tmadsl.ir import Airspace, Node
from tmadsl.ir.text import counted, printable
from tmadsl.report.tree import Routes, distances_to_go, merge_points

ARROWS, ASCII_ARROWS = "↑↗→↘↓↙←↖", "^/>\\v/<\\"
MAX_COLUMNS, MAX_ROWS = 24, 30  # a larger tree is drawn with several nodes to a character

Mark = tuple[str, str]  # a character and its style


def text_map(airspace: Airspace, routes: Routes, ascii_only: bool) -> list[Text]:
    """The part of the grid that the tree spans; each line ends with the names of what lies on it."""
    xs, ys = zip(*(node for route in routes.values() for node in route), strict=True)
    left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
    shrink = math.ceil(max((right - left + 1) / MAX_COLUMNS, (top - bottom + 1) / MAX_ROWS))
    marks = _obstacles(airspace) | _arrows(routes, ASCII_ARROWS if ascii_only else ARROWS)
    names = defaultdict(list)
    for node, mark, name in _landmarks(airspace, routes):
        marks.pop(node, None)  # the last mark wins a shared character
        marks[node] = mark
        names[(top - node[1]) // shrink].append(f"{mark[0]} {name}")
    cells = {((x - left) // shrink, (top - y) // shrink): mark for (x, y), mark in marks.items()}
    lines = []
    for row in range((top - bottom) // shrink + 1):
        drawn = (cells.get((column, row), (".", "dim")) for column in range((right - left) // shrink + 1))
        lines.append(Text.assemble(*((f" {c}", style) for c, style in drawn), "   ", "; ".join(names[row])))
        lines[-1].rstrip()
    return [*lines, Text.styled(_scale(airspace, shrink, any(c == "#" for c, _ in cells.values())), "dim")]


def _obstacles(airspace: Airspace) -> dict[Node, Mark]:
    return {node: ("#", "red") for obstacle in airspace.obstacles for node in obstacle.nodes}


def _arrows(routes: Routes, arrows: str) -> dict[Node, Mark]:
    edges = (edge for route in routes.values() for edge in pairwise(route))
    return {edge[0]: (arrows[direction(edge)], "bold cyan") for edge in edges}


def _landmarks(airspace: Airspace, routes: Routes) -> list[tuple[Node, Mark, str]]:
    found = [
        (node, (name[1:] if len(name) == 2 else "+", "bold magenta"), f"merge {name}")
        for name, node in merge_points(routes).items()
    ]
    for letter, (entry, route) in zip(ascii_lowercase, routes.items(), strict=False):
        size = f"{counted(len(route) - 1, 'edge')}, {distances_to_go(route, airspace.spacing_nm)[0]:.1f} NM"
        found.append((route[0], (letter, "bold green"), f"{printable(entry)} ({size})"))
    return [
        *found,
        (airspace.runway.node, ("R", "bold reverse"), f"runway {printable(airspace.runway.name)}"),
    ]


def _scale(airspace: Airspace, shrink: int, has_obstacles: bool) -> str:
    up = f"{airspace.frame.bearing:03.0f} deg true" if airspace.frame else "north"
    obstacles = "; # is an obstacle" if has_obstacles else ""
    return f" Marks are {shrink * airspace.spacing_nm:.4g} NM apart; up is {up}{obstacles}."
