"""The two shapes that a rule's check can have."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from typing import Any, Concatenate, TypeVar

from tmadsl.ir import Airspace, Entry, Options, Route
from tmadsl.verifier.case import Case
from tmadsl.verifier.ground import Ground

Faults = Iterator[tuple[str, tuple[str, ...]]]  # each with the ids of its flights


@dataclass(frozen=True)
class Way:
    """An entry's route, which is known to be a path."""

    ground: Ground
    entry: Entry
    min_turn_angle: float
    route: Route

    @property
    def airspace(self) -> Airspace:
        return self.ground.airspace


RouteCheck = Callable[Concatenate[Way, ...], Iterator[str]]
PeriodCheck = Callable[Concatenate[Case, ...], Faults]
ROUTE_CHECKS: dict[str, RouteCheck] = {}
PERIOD_CHECKS: dict[str, PeriodCheck] = {}
R = TypeVar("R", bound=RouteCheck)
P = TypeVar("P", bound=PeriodCheck)


def route_rule(check: R) -> R:
    """The check gets a `Way`, and the rule's values after the entry's name."""
    ROUTE_CHECKS[check.__name__] = check
    return check


def period_rule(check: P) -> P:
    """The check gets a `Case`, and the rule's values."""
    PERIOD_CHECKS[check.__name__] = check
    return check


def in_force(airspace: Airspace, options: Options) -> Iterator[tuple[str, tuple[Any, ...]]]:
    """Each rule's name and values: the options that are set, the entries' headings, and the blocks'."""
    for field in fields(options):
        is_rule = field.name in ROUTE_CHECKS or field.name in PERIOD_CHECKS
        if is_rule and getattr(options, field.name) != field.default:
            yield field.name, (getattr(options, field.name),)
    yield from (("entry_heading", (e.name, e.heading)) for e in airspace.entries if e.heading is not None)
    yield from ((rule.name, rule.values) for rule in dict.fromkeys(options.rules))
