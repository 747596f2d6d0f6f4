"""What each statement is for, as error messages and editors tell it."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from tmadsl.rules import BLOCK_RULES, kind_of


class Help(NamedTuple):
    meaning: str
    example: str

    @property
    def text(self) -> str:
        return f"{self.meaning}\n{self.example}"


DECLARATIONS = {
    "include": Help("Reads another spec: relative to this file, or from `std:`.", 'include "std:icao"'),
    "airspace": Help(
        "A grid or legs, with runways, entries, fixes, obstacles and areas. Several add up.",
        "airspace { ... }",
    ),
    "separation": Help(
        "The least gap at every shared node: a row per leader, a column per follower.",
        "separation in min { ... }",
    ),
    "profile": Help("How long a descent takes: edge by edge, or by distance.", "profile slow in min { ... }"),
    "fleet": Help("Flights, as a table or from a file. Several fleets add up.", 'fleet from "flights.csv"'),
    "departures": Help(
        "Take-offs that share the runways, as a table or from a file.", 'departures from "out.csv"'
    ),
    "options": Help("The limits and weights of the plan.", "options { window = 5 min }"),
    "rules": Help("What routes and flights must obey, one rule a line.", "rules { ... }"),
    "period": Help("A stretch of time with a tree of its own; the end is excluded.", "period 05:00 to 05:30"),
    "periods": Help("Cuts the whole fleet into equal periods on the clock.", "periods every 30 min"),
    "scenario": Help(
        "One of the days or winds that a single tree must serve.", "scenario gale { weight = 1 }"
    ),
    "scenarios": Help("Makes a scenario of each date in the fleet.", "scenarios by date"),
}
FEATURES = {
    "grid": Help("Columns x rows, with (0, 0) in the south-west. Coordinates need none.", "grid 11 x 15"),
    "spacing": Help("The length of a straight edge.", "spacing 6 NM"),
    "margin": Help("Spare nodes on each side of a grid derived from coordinates; 1 by default.", "margin 2"),
    "runway": Help("Where routes end, and the landing direction.", "runway RWY at (5, 8) heading 360"),
    "entry": Help("Where flights enter.", "entry HMR at (8, 14)"),
    "fix": Help("A named node, for a route to pass.", "fix LAKE at (3, 6)"),
    "legs": Help(
        "Straight and one way, from each name to the next. They replace the grid.", "legs HMR, LAKE, RWY"
    ),
    "trombone": Help(
        "A downwind leg beside the final, with a base turn from each of its fixes.",
        "trombone N from DOWN to FAF heading 260 with 5 fixes every 4 NM",
    ),
    "point": Help(
        "A point merge: an arc around the merge point, with a turn to it from each fix.",
        "point merge L from START to MERGE clockwise with 7 fixes every 3 NM",
    ),
    "obstacle": Help("Nodes or an area that no route may touch.", "obstacle City at (6, 4), (7, 4)"),
    "area": Help("Nodes or a shape that rules can name. It removes nothing.", "area City at (6, 4), (7, 4)"),
}
FLEET_LINES = {
    "where": Help(
        "Keeps only the rows with one of these values in a column.", "where destination = LFPG, LFPO"
    ),
    "default": Help("The wake category of flights whose type is missing or unknown.", "default wake = M"),
}
KEYWORDS = DECLARATIONS | FEATURES
HOMES = {
    "feature": "in the `airspace` block",
    "rule": "in a `rules` block",
    "setting": "in an `options` block",
}


@cache
def rule_help() -> dict[str, Help]:
    """By the name of the rule."""
    return {name: Help(f"{kind_of(name).MEANING}.", kind_of(name).FORM) for name in BLOCK_RULES}


def rule_keywords() -> set[str]:
    """The words that rules start with."""
    return {known.example.split()[0] for known in rule_help().values()}


def likeliest_rules(text: str) -> list[Help]:
    """Of the rules that start as this line does, those that share most words with it."""
    first, *others = text.casefold().split() or [""]
    forms = {known: known.example.split() for known in rule_help().values()}
    shared = {known: len(set(others) & set(form[1:])) for known, form in forms.items() if form[0] == first}
    return [known for known, count in shared.items() if count == max(shared.values())]


def listed(items: Sequence[str], conjunction: str = "or") -> str:
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)
