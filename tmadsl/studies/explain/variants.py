"""A problem with fewer rules or entries, which allows every plan that the whole one does."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from tmadsl import rules
from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.routes import max_edges_of, route_space
from tmadsl.ir import Airspace, EdgeProfile, Entry, Obstacle, Options, Period, Problem, Rule, Runway, Spec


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


def without_traffic(problem: Problem) -> Problem:
    bare = replace(problem, flights=(), fixed=(), departures=(), fixed_departures=())
    return replace(bare, previous_tree=None, weight=1.0)


def with_rules(problem: Problem, kept: Collection[Rule]) -> Problem:
    dropped = (rule for rule in rules_in([problem]) if rule not in kept)
    airspace, options = rules.without(problem.airspace, problem.options, dropped)
    return replace(problem, airspace=airspace, options=options)


def with_entries(problem: Problem, kept: Sequence[Entry]) -> Problem:
    """The other entries need no route, but on a grid still stand in the way."""
    airspace, names = problem.airspace, {entry.name for entry in kept}
    others = {e.node: e for e in airspace.entries if e.name not in names}
    if airspace.is_network:  # where no leg leads into an entry
        airspace = replace(airspace, legs=tuple(leg for leg in airspace.legs if leg.edge[0] not in others))
        others = {}
    in_the_way = tuple(Obstacle(e.name, frozenset([node]), location=e.location) for node, e in others.items())
    entries = tuple(entry for entry in airspace.entries if entry.name in names)
    block = tuple(rule for rule in problem.options.rules if entries_of(rule) <= names)
    return replace(
        problem,
        airspace=replace(airspace, entries=entries, obstacles=airspace.obstacles + in_the_way),
        options=replace(problem.options, rules=block),
    )


def entries_alone(problem: Problem) -> Iterator[Problem]:
    """Each asks only for what holds at one entry, which no route can ease."""
    stated, route = problem.options, ((1, 0), (0, 0))
    step, profile = stated.time_step, EdgeProfile("one step", any_length=(stated.time_step,))
    options = Options(
        stated.window,
        max_edges=1,
        time_step=step,
        overtaking=True,
        entry_error=stated.entry_error,
        hold=stated.hold,
    )
    at_entries = [rule for rule in stated.rules if rules.kind_of(rule.name).FORM.startswith("entry ")]
    for entry in problem.airspace.entries:
        airspace = Airspace(2, 1, 1.0, Runway("runway", route[1]), (Entry(entry.name, route[0]),))
        own = tuple(rule for rule in at_entries if entries_of(rule) == {entry.name})
        flights = tuple(
            replace(f, profile=profile, other_profiles=()) for f in problem.flights if f.entry == entry.name
        )
        fixed = tuple(
            replace(f, route=route, times=(f.times[0], f.times[0] + step))
            for f in problem.fixed
            if f.entry == entry.name
        )
        yield Problem(airspace, problem.separation, flights, replace(options, rules=own), fixed)


def entries_of(rule: Rule) -> set[str]:
    kinds = re.findall("[A-Z]+", rules.kind_of(rule.name).FORM)
    return {value for kind, value in zip(kinds, rule.values, strict=False) if kind == "ENTRY"}


def no_tighter(variant: Problem, whole: Problem) -> Problem:
    """The default max_edges and max_detour count from the shortest routes, so to drop a rule can lower them.

    That would make a conflict of its own. So each limit is the variant's or the whole's, whichever is looser.
    """
    options = variant.options
    if not whole.airspace.is_network:
        options = replace(
            options, max_edges=max(max_edges_of(p.airspace, p.options) for p in (variant, whole))
        )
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
