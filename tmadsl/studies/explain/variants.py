"""A problem with fewer rules or entries, which allows every plan that the whole one does."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from tmadsl import rules
from tmadsl.geometry.grid import length_nm
from tmadsl.geometry.routes import max_edges_of, route_space
from tmadsl.ir import Entry, Obstacle, Period, Problem, Rule, Spec


def written_rules(spec: Spec, periods: Iterable[Period]) -> Iterator[Rule]:
    """Those in force in any of these, each with its place. A rule that is written twice comes twice."""
    seen = set()
    for period in periods:
        for rule in rules.rules_of(spec.airspace, period.options):
            place = rule.location or period.option_places.get(rule.name)
            if (rule, place) not in seen:
                seen.add((rule, place))
                yield replace(rule, location=place)


def rules_in(problems: Iterable[Problem]) -> list[Rule]:
    return list(dict.fromkeys(rule for p in problems for rule in rules.rules_of(p.airspace, p.options)))


def with_rules(problem: Problem, kept: Collection[Rule]) -> Problem:
    dropped = (rule for rule in rules_in([problem]) if rule not in kept)
    airspace, options = rules.without(problem.airspace, problem.options, dropped)
    return replace(problem, airspace=airspace, options=options)


def with_entries(problem: Problem, kept: Sequence[Entry]) -> Problem:
    """The other entries need no route, but still stand in the way."""
    airspace, names = problem.airspace, {entry.name for entry in kept}
    in_the_way = tuple(
        Obstacle(e.name, frozenset([e.node]), location=e.location)
        for e in airspace.entries
        if e.name not in names
    )
    entries = tuple(entry for entry in airspace.entries if entry.name in names)
    block = tuple(rule for rule in problem.options.rules if entries_of(rule) <= names)
    return replace(
        problem,
        airspace=replace(airspace, entries=entries, obstacles=airspace.obstacles + in_the_way),
        options=replace(problem.options, rules=block),
    )


def entries_of(rule: Rule) -> set[str]:
    kinds = re.findall("[A-Z]+", rules.kind_of(rule.name).FORM)
    return {value for kind, value in zip(kinds, rule.values, strict=False) if kind == "ENTRY"}


def no_tighter(variant: Problem, whole: Problem) -> Problem:
    """The default max_edges and max_detour count from the shortest routes, so to drop a rule can lower them.

    That would make a conflict of its own. So each limit is the variant's or the whole's, whichever is looser.
    """
    options = variant.options
    options = replace(options, max_edges=max(max_edges_of(p.airspace, p.options) for p in (variant, whole)))
    if options.max_detour is not None:
        longest = [
            Rule("at_most", (e.name, max(_shortest_nm(p, e) for p in (variant, whole)) + options.max_detour))
            for e in variant.airspace.entries
        ]
        options = replace(options, max_detour=None, rules=(*options.rules, *longest))
    return replace(variant, options=options)


def _shortest_nm(problem: Problem, entry: Entry) -> float:
    route = route_space(problem.airspace, problem.options).shortest_route(entry.name)
    return length_nm(pairwise(route or ()), problem.airspace.spacing_nm)
