"""Lowers each rule to primitives. docs/adding-a-rule.md walks through one."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from importlib import import_module
from types import ModuleType

from tmadsl.ir import Airspace, Flight, Options, Problem, Rule
from tmadsl.rules.primitives import Primitives

OPTION_RULES = (
    "final_approach",
    "min_leg",
    "merge_spacing",
    "min_distance",
    "max_detour",
    "deviation_weight",
    "entry_error",
    "speed_error",
)
BLOCK_RULES = (
    "via",
    "avoids",
    "at_most",
    "at_least",
    "to",
    "no_merges",
    "costs",
    "area_closed",
    "runway_closed",
    "staggered",
    "lands_before",
    "keeps_order",
    "spaced",
    "flight_to",
)
ALL_RULES = (*OPTION_RULES, "entry_heading", *BLOCK_RULES)
_UNITS = {"DISTANCE": "{:g} NM", "DURATION": "{:g} s", "NUMBER": "{:g}", "PERCENT": "{:g}%"}


def kind_of(name: str) -> ModuleType:
    """The rule's own file."""
    return import_module(f"tmadsl.rules.kinds.{name}")


def rules_of(airspace: Airspace, options: Options) -> list[Rule]:
    """All that are in force, whether written as an option, in the airspace or in a `rules` block."""
    values = {name: getattr(options, name) for name in OPTION_RULES}
    chosen = [_option_rule(name, value) for name, value in values.items() if value != getattr(Options, name)]
    headings = [
        Rule(
            "entry_heading", (entry.name, entry.heading), f"the heading of entry {entry.name}", entry.location
        )
        for entry in airspace.entries
        if entry.heading is not None
    ]
    if options.descent:
        chosen.append(Rule("descent", (options.descent,), f"descent = {options.descent:g} deg"))
    return [*chosen, *headings, *options.rules]


def without(airspace: Airspace, options: Options, dropped: Iterable[Rule]) -> tuple[Airspace, Options]:
    """As if the user had not written these of `rules_of`."""
    gone = set(dropped)
    free = {rule.values[0] for rule in gone if rule.name == "entry_heading"}
    entries = tuple(replace(e, heading=None) if e.name in free else e for e in airspace.entries)
    if any(rule.name == "descent" for rule in gone):
        airspace = replace(airspace, obstacles=tuple(each for each in airspace.obstacles if not each.band))
    defaults = {r.name: getattr(Options, r.name) for r in gone if r.name in (*OPTION_RULES, "descent")}
    kept = tuple(rule for rule in options.rules if rule not in gone)
    return replace(airspace, entries=entries), replace(options, rules=kept, **defaults)


@lru_cache(maxsize=64)
def lowered(
    airspace: Airspace,
    options: Options,
    flights: tuple[Flight, ...] = (),
    landed: tuple[tuple[str, int], ...] = (),
) -> Primitives:
    """Shared between callers, so not to be changed."""
    into = Primitives(airspace, {flight.id: flight for flight in flights}, dict(landed))
    for rule in rules_of(airspace, options):
        kind_of(rule.name).lower(into, *rule.values)
    return into


def primitives_of(problem: Problem) -> Primitives:
    return lowered(problem.airspace, problem.options, problem.flights, problem.landed)


def _option_rule(name: str, value: float) -> Rule:
    unit = kind_of(name).FORM.split()[-1]
    return Rule(
        name, (value,), f"{name} = {_UNITS[unit].format(100 * value if unit == 'PERCENT' else value)}"
    )
