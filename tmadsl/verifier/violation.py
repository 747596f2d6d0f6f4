"""A broken rule."""

from dataclasses import dataclass
from typing import Literal

from tmadsl.ir.text import printable

Rule = Literal[
    "airspace",
    "date",
    "periods",
    "unplanned",
    "entries",
    "route",
    "obstacle",
    "max_edges",
    "min_turn_angle",
    "heading",
    "tree",
    "max_tree_changes",
    "flights",
    "window",
    "profile",
    "separation",
    "overtaking",
    "opposing",
    "figures",
]


@dataclass(frozen=True)
class Violation:
    """A rule that a plan breaks, with the ids of the flights involved."""

    rule: Rule
    message: str
    flights: tuple[str, ...] = ()
    period: int | None = None  # counts from 1; None for the plan as a whole

    def __str__(self) -> str:
        place = f"period {self.period}, " if self.period else ""
        return printable(f"{place}{self.rule}: {self.message}")
