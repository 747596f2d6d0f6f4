"""What an inquiry can find."""

from dataclasses import dataclass, field
from typing import Literal

from tmadsl.ir import Departure, Flight, Location, Rule, ScheduledDeparture, ScheduledFlight, Spec

Verdict = Literal["feasible", "infeasible", "unknown"]
TimeOption = Literal["window", "late_window", "hold", "departure_window"]


@dataclass(frozen=True)
class Cause:
    """A part of the spec that is at fault."""

    kind: Literal["entry", "obstacle", "rule", "flight"]
    name: str
    message: str
    location: Location | None = None


@dataclass(frozen=True)
class Conflict:
    """Flights and rules that leave no plan; if `minimal`, there is one as soon as any of them is dropped."""

    flights: tuple[Flight, ...] = ()  # each with the scenario in which it plays its part
    carried: tuple[ScheduledFlight, ...] = ()
    rules: tuple[Rule, ...] = ()
    causes: tuple[Cause, ...] = ()
    minimal: bool = True
    scenarios: tuple[str, ...] = ()  # those of `flights`
    also_failing: tuple[str, ...] = ()  # other scenarios that have no plan even alone
    milder: tuple[Rule, ...] = ()  # where there is no tree: values of rule options that would give one
    departures: tuple[Departure, ...] = ()
    carried_departures: tuple[ScheduledDeparture, ...] = ()


@dataclass(frozen=True)
class Remedy:
    """How far one option must be raised, with all others as they are. In seconds, NM or edges."""

    option: TimeOption | Literal["max_tree_changes", "max_edges", "max_detour"]
    fails: float | None  # the largest value proved too small
    works: float | None  # the least value known to give a plan
    decided: bool  # `works` is proved least or, if it is None, no value helps
    out_of_reach: bool = False  # all values tried are too small, and a time limit would allow more
    start: float = 0.0  # of a range whose end is raised: a window's early side, or the shortest hold


@dataclass(frozen=True)
class Price:
    """The optimum with all rules, less the optimum without this one."""

    rule: Rule
    status: Literal["optimal", "infeasible", "unknown"]  # without it; `optimal` if both optima are proved
    nm: float | None = None
    why_unknown: str = ""


@dataclass(frozen=True)
class Findings:
    spec: Spec
    status: Verdict
    index: int | None = None  # of the first period without a plan
    conflict: Conflict = field(default_factory=Conflict)
    remedies: tuple[Remedy, ...] = ()
    prices: tuple[Price, ...] | None = None  # if they were asked for, and the spec has a plan
    optimum: float | None = None  # with them, if it is proved

    @property
    def is_undecided(self) -> bool:
        return self.status == "unknown" or any(price.status == "unknown" for price in self.prices or ())
