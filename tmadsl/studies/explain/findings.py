"""What an inquiry can find."""

from dataclasses import dataclass
from typing import Literal

from tmadsl.ir import Flight, Location, Rule, ScheduledFlight

Verdict = Literal["feasible", "infeasible", "unknown"]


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


@dataclass(frozen=True)
class Remedy:
    """How far one option must be raised, with all others as they are. In seconds, NM or edges."""

    option: Literal["window", "max_tree_changes", "max_edges", "max_detour"]
    fails: float | None  # the largest value proved too small
    works: float | None  # the least value known to give a plan
    decided: bool  # `works` is proved least or, if it is None, no value helps
    out_of_reach: bool = False  # all values tried are too small, and a time limit would allow more


@dataclass(frozen=True)
class Price:
    """The optimum with all rules, less the optimum without this one."""

    rule: Rule
    status: Literal["optimal", "infeasible", "unknown"]  # without it; `optimal` if both optima are proved
    nm: float | None = None
    why_unknown: str = ""
