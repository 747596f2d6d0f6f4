"""Which entries, obstacles and rules leave an airspace without any tree."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tmadsl.airspace.routes import max_edges_of, route_space
from tmadsl.ir import Entry, Obstacle, Problem, Rule
from tmadsl.ir.text import counted
from tmadsl.rules import OPTION_RULES
from tmadsl.studies.explain.findings import Cause, Conflict
from tmadsl.studies.explain.minimal import Judge, Problems
from tmadsl.studies.explain.variants import no_tighter, rules_in, with_entries, with_rules


def why_no_tree(bare: Problem, judge: Judge) -> Conflict:
    """`bare` has no flights and no preceding tree, and is infeasible."""
    space, entries = route_space(bare.airspace, bare.options), bare.airspace.entries
    groups: list[tuple[Entry, ...]] = [
        (entry,) for entry in entries if (space.fewest_edges(entry.name) or math.inf) > space.max_edges
    ]
    stranded = bool(groups)
    if not stranded:
        groups = [
            judge.minimal(entries, lambda some: [no_tighter(with_entries(bare, some), bare)], at_least=1)
        ]
    rules, causes = list[Rule](), list[Cause]()
    for group in groups:
        part = _Part(with_entries(bare, group), bare, judge)
        needed = judge.minimal_rules(rules_in([part.problem]), part.under)
        part = replace(part, problem=with_rules(part.problem, needed))
        causes += [without_route(bare, group[0], needed)] if stranded else _without_tree(bare, group, needed)
        causes += part.obstacles()
        if not needed:
            causes += part.ways_out(f"{group[0].name} a route" if stranded else "these entries a tree")
        rules += needed
    milder = (_milder(bare, rule, judge) for rule in dict.fromkeys(rules) if rule.name in OPTION_RULES)
    return Conflict(rules=tuple(rules), causes=tuple(causes), milder=tuple(filter(None, milder)))


def without_route(bare: Problem, entry: Entry, rules: Sequence[Rule]) -> Cause:
    space = route_space(bare.airspace, bare.options)
    if fewest := space.fewest_edges(entry.name):
        why = f"within max_edges = {space.max_edges}: its shortest has {fewest} edges"
    else:
        why = "to " + " or ".join(f"runway {runway.name}" for runway in bare.airspace.runways)
        why += " that obeys the rules below" * bool(rules)
    return Cause("entry", entry.name, f"entry {entry.name} has no route {why}", entry.location)


def _without_tree(bare: Problem, rivals: Sequence[Entry], rules: Sequence[Rule]) -> list[Cause]:
    within = f" of at most {counted(max_edges_of(bare.airspace, bare.options), 'edge')}"
    if bare.options.max_edges is None and (bare.options.max_detour is not None or bare.airspace.is_network):
        within = ""  # that number only follows from other limits
    obeying = " and obeys the rules below" * bool(rules)
    causes = []
    for entry in rivals:
        others = " and ".join(other.name for other in rivals if other is not entry)
        demand = f"forms a tree with {others}" if others else "does not cross itself"
        message = f"entry {entry.name} has no route{within} that {demand}{obeying}"
        causes.append(Cause("entry", entry.name, message, entry.location))
    return causes


@dataclass(frozen=True)
class _Part:
    """Some of the entries, which have no tree even by themselves."""

    problem: Problem
    whole: Problem
    judge: Judge

    def under(self, rules: Sequence[Rule]) -> Problems:
        return self._posed(with_rules(self.problem, rules))

    def obstacles(self) -> Iterator[Cause]:
        airspace = self.problem.airspace

        def among(some: tuple[Obstacle, ...]) -> Problems:
            return self._posed(replace(self.problem, airspace=replace(airspace, obstacles=some)))

        for each in self.judge.minimal(airspace.obstacles, among):
            if each in self.whole.airspace.obstacles:
                yield Cause("obstacle", each.name, f"obstacle {each.name} is in the way", each.location)
            else:
                message = f"entry {each.name} is in the way, as no route may pass another entry"
                yield Cause("entry", each.name, message, each.location)

    def ways_out(self, goal: str) -> Iterator[Cause]:
        """The mildest turn angle that would help, and crossing legs or each runway's heading if at fault."""
        airspace, options = self.problem.airspace, self.problem.options
        for angle in (angle for angle in (135, 90, 45) if angle < options.min_turn_angle):
            if self._works(replace(self.problem, options=replace(options, min_turn_angle=angle))):
                yield Cause("rule", "min_turn_angle", f"min_turn_angle = {angle} deg would give {goal}")
                break
        if airspace.is_network:
            if not options.crossings and self._works(
                replace(self.problem, options=replace(options, crossings=True))
            ):
                yield Cause("rule", "crossings", f"crossings = true would give {goal}")
            if len(airspace.entries) > 1:
                tree = "in a tree at most two legs meet at a fix, and one enters each runway"
                yield Cause("rule", "routes", f"{tree}; routes = per flight needs no tree")
            return
        for runway in (runway for runway in airspace.runways if runway.heading is not None):
            first, *later = (replace(r, heading=None) if r is runway else r for r in airspace.runways)
            turned = replace(airspace, runway=first, later_runways=tuple(later))
            if self._works(replace(self.problem, airspace=turned)):
                message = f"another heading for runway {runway.name} would give {goal}"
                yield Cause("rule", "heading", message, runway.location)

    def _posed(self, variant: Problem) -> Problems:
        return [no_tighter(variant, self.whole)]

    def _works(self, variant: Problem) -> bool:
        return self.judge.verdict(self._posed, variant) == "feasible"


def _milder(bare: Problem, rule: Rule, judge: Judge) -> Rule | None:
    """A lower whole number for the option that is seen to give all entries a tree."""

    def set_to(value: int) -> Problems:
        return [replace(bare, options=replace(bare.options, **{rule.name: value}))]  # type: ignore[arg-type]

    if rule.name == "max_detour":  # more is milder, and it has a remedy of its own
        return None
    values = range(math.ceil(rule.values[0]) - 1, 0, -1)
    first = bisect_left(values, True, key=lambda value: judge.verdict(set_to, value) == "feasible")
    if first == len(values):
        return None
    return next(each for each in rules_in(set_to(values[first])) if each.name == rule.name)
