"""The options of a spec or of one period."""

from dataclasses import astuple, dataclass
from typing import Final, Literal

from tmadsl.ir.rule import Rule
from tmadsl.ir.text import duration

Auto = Literal["auto"]
AUTO: Final = "auto"


@dataclass(frozen=True)
class Window:
    """The allowed entry times, in seconds after the planned one: `5 min` is (-300, 300)."""

    earliest: float = 0.0
    latest: float = 0.0


@dataclass(frozen=True)
class OpenWindow:
    """`-1 min to auto`: only the late side is to be found."""

    earliest: float


@dataclass(frozen=True)
class Hold:
    """A flight waits at its entry not at all, or for whole steps between these many seconds."""

    shortest: float
    longest: float


def range_text(times: Window | OpenWindow | Hold) -> str:
    """As a spec spells it."""
    first, last, *_ = *(duration(seconds or 0) for seconds in astuple(times)), AUTO
    return f"{first} to {last}"


@dataclass(frozen=True)
class Wind:
    from_deg: float
    speed_kt: float


@dataclass(frozen=True)
class Options:
    window: Window | OpenWindow | Auto = Window()
    max_edges: int | None = None  # None: on a grid, as max_detour allows or the shortest routes need, plus 3
    min_turn_angle: float = 135.0  # 0 is no limit, and the default on a network
    tree_weight: float = 0.1
    time_step: int = 60
    overtaking: bool = False
    carry_over: bool = True
    max_tree_changes: int | Auto | None = None
    wind: Wind | None = None
    final_approach: float = 0.0
    min_leg: float = 0.0
    merge_spacing: float = 0.0
    min_distance: float = 0.0
    max_detour: float | None = None
    deviation_weight: float = 0.0
    entry_error: float = 0.0
    speed_error: float = 0.0  # a share: 3% is 0.03
    rules: tuple[Rule, ...] = ()  # of the `rules` blocks; a plan's options hold none
    routes: Literal["per entry", "per flight"] = "per entry"
    crossings: bool = False  # whether crossing legs are on different levels
    hold: Hold | None = None
    minimize: Literal["distance", "fuel"] = "distance"
    departure_window: Window = Window(0.0, 900.0)
    descent: float | None = None  # degrees

    @property
    def per_flight(self) -> bool:
        """If so there is no tree, and `tree_weight` is 0."""
        return self.routes == "per flight"

    @property
    def unit(self) -> str:
        """Of the objective."""
        return "kg" if self.minimize == "fuel" else "NM"
