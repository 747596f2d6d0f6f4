"""Runs the check of each rule in force."""

from collections.abc import Iterator

from tmadsl.verifier.case import Case, route_of
from tmadsl.verifier.figures import PRICING_RULES
from tmadsl.verifier.ground import ground_of
from tmadsl.verifier.rules import pairs, times, tree  # noqa: F401 - importing them registers their checks
from tmadsl.verifier.rules.registry import PERIOD_CHECKS, ROUTE_CHECKS, Way, in_force
from tmadsl.verifier.rules.routes import broken_rules, rules_for
from tmadsl.verifier.violation import Violation

CHECKED_RULES = frozenset((*ROUTE_CHECKS, *PERIOD_CHECKS, *PRICING_RULES))


def rule_violations(case: Case) -> Iterator[Violation]:
    airspace, options = case.airspace, case.options
    own_rules = {entry: rules_for(airspace, options, entry) for entry in {entry for entry, _ in case.paths}}
    for (entry, route), flights in case.paths.items():
        way = Way(ground_of(airspace), entry, options.min_turn_angle, route)
        for name, fault in broken_rules(way, own_rules[entry]):
            yield Violation(name, f"{route_of(entry, flights)} {fault}", flights)
    for name, values in in_force(airspace, options):
        if name not in CHECKED_RULES:
            raise LookupError(f"the verifier has no check for the rule {name}")
        if check := PERIOD_CHECKS.get(name):
            yield from (Violation(name, *fault) for fault in check(case, *values))
