"""What each statement is for, as error messages and editors tell it."""

from collections.abc import Sequence
from typing import NamedTuple


class Help(NamedTuple):
    meaning: str
    example: str


DECLARATIONS = {
    "include": Help("Reads another spec: relative to this file, or from `std:`.", 'include "std:icao"'),
    "airspace": Help("The grid, runway, entries and obstacles.", "airspace { ... }"),
    "separation": Help(
        "The least gap at every shared node: a row per leader, a column per follower.",
        "separation in min { ... }",
    ),
    "profile": Help("How long a descent takes: edge by edge, or by distance.", "profile slow in min { ... }"),
    "fleet": Help("Flights, as a table or from a file. Several fleets add up.", 'fleet from "flights.csv"'),
    "options": Help("The rules and weights of the plan.", "options { window = 5 min }"),
    "period": Help("A stretch of time with a tree of its own; the end is excluded.", "period 05:00 to 05:30"),
    "periods": Help("Cuts the whole fleet into equal periods on the clock.", "periods every 30 min"),
}
FEATURES = {
    "grid": Help("Columns x rows, with (0, 0) in the south-west. Coordinates need none.", "grid 11 x 15"),
    "spacing": Help("The length of a straight edge.", "spacing 6 NM"),
    "margin": Help("Spare nodes on each side of a grid derived from coordinates; 1 by default.", "margin 2"),
    "runway": Help("Where all routes end, and the landing direction.", "runway RWY at (5, 8) heading 360"),
    "entry": Help("Where flights enter. Each entry gets one route.", "entry HMR at (8, 14)"),
    "obstacle": Help("Nodes or an area that no route may touch.", "obstacle City at (6, 4), (7, 4)"),
}
KEYWORDS = DECLARATIONS | FEATURES


def listed(items: Sequence[str], conjunction: str = "or") -> str:
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)
