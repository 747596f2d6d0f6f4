"""The options of a spec or of one period."""

from dataclasses import dataclass
from typing import Final, Literal

Auto = Literal["auto"]
AUTO: Final = "auto"


@dataclass(frozen=True)
class Window:
    """The allowed entry times, in seconds after the planned one: `5 min` is (-300, 300)."""

    earliest: float = 0.0
    latest: float = 0.0


@dataclass(frozen=True)
class Wind:
    from_deg: float
    speed_kt: float


@dataclass(frozen=True)
class Options:
    window: Window | Auto = Window()
    max_edges: int | None = None  # None: the longest of the entries' shortest routes, plus 3
    min_turn_angle: float = 135.0
    tree_weight: float = 0.1
    time_step: int = 60
    overtaking: bool = False
    carry_over: bool = True
    max_tree_changes: int | Auto | None = None
    wind: Wind | None = None
