"""What an inquiry can find."""

from dataclasses import dataclass
from typing import Literal

from tmadsl.ir import Flight, Location, ScheduledFlight


@dataclass(frozen=True)
class Cause:
    """A part of the spec that is at fault."""

    kind: Literal["entry", "obstacle", "rule", "flight"]
    name: str
    message: str
    location: Location | None = None


@dataclass(frozen=True)
class Conflict:
    """Flights that leave no plan; if `minimal`, there is one as soon as any of them is dropped."""

    flights: tuple[Flight, ...] = ()
    carried: tuple[ScheduledFlight, ...] = ()
    causes: tuple[Cause, ...] = ()
    minimal: bool = True


@dataclass(frozen=True)
class Remedy:
    """How far one option must be raised, with all others as they are. A window is in seconds."""

    option: Literal["window", "max_tree_changes", "max_edges"]
    fails: int | None  # the largest value proved too small
    works: int | None  # the least value known to give a plan
    decided: bool  # `works` is proved least or, if it is None, no value helps
    out_of_reach: bool = False  # all values tried are too small, and a time limit would allow more
