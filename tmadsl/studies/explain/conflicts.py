"""What leaves a stage without a plan: the airspace, the limit on tree changes, rules, or some flights."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from tmadsl.airspace.routes import route_space
from tmadsl.airspace.timing import Timing
from tmadsl.ir import (
    Departure,
    EdgeProfile,
    Flight,
    Period,
    Problem,
    Rule,
    ScheduledDeparture,
    ScheduledFlight,
)
from tmadsl.ir.text import duration
from tmadsl.rules import primitives_of
from tmadsl.studies.explain.findings import Cause, Conflict
from tmadsl.studies.explain.minimal import Judge, Problems
from tmadsl.studies.explain.no_tree import why_no_tree, without_route
from tmadsl.studies.explain.variants import (
    entries_alone,
    no_tighter,
    rules_in,
    with_rules,
    without_traffic,
    written_rules,
)
from tmadsl.studies.prober import Prober
from tmadsl.studies.stages import Stage
from tmadsl.studies.widest_window import each_alone

Movement = Flight | Departure


def find_conflict(prober: Prober, stage: Stage, has_no_tree: bool) -> Conflict:
    """The stage has no plan."""
    judge, problems = Judge(prober.budget), prober.problems(stage)
    bare = without_traffic(problems[0])
    if has_no_tree or judge.infeasible([bare]):
        judge.impatient = True
        conflict = why_no_tree(bare, judge)
    else:
        chosen, others = _failing_scenarios(problems, judge)
        stage, also_failing = tuple(stage[i] for i in chosen), tuple(stage[i].scenario or "" for i in others)
        conflict = _among_flights([problems[i] for i in chosen], stage, judge)
        conflict = replace(
            conflict, also_failing=also_failing if conflict.flights or conflict.departures else ()
        )
    written = tuple(rule for rule in written_rules(prober.history.spec, stage) if rule in conflict.rules)
    return replace(conflict, rules=written, minimal=not judge.in_doubt)


def _failing_scenarios(problems: Problems, judge: Judge) -> tuple[Sequence[int], Sequence[int]]:
    """The first that fails alone and the others that do, or else a few that can share no tree."""
    every = range(len(problems))
    if alone := [i for i in every if len(problems) == 1 or judge.infeasible([problems[i]])]:
        return alone[:1], alone[1:]
    return judge.minimal(every, lambda some: [problems[i] for i in some], at_least=1), ()


def _among_flights(problems: Problems, stage: Stage, judge: Judge) -> Conflict:
    """Flights go first, since each question about a rule is then a small one."""

    def flying(some: Sequence[tuple[int, Movement]]) -> Problems:
        return [_with_only(p, [each for at, each in some if at == i]) for i, p in enumerate(problems)]

    by_time = [(i, each) for i, p in enumerate(problems) for each in _movements(p)]
    few = flying(judge.minimal(_stuck_at_an_entry(problems, judge) or by_time, flying))
    fixed = list(dict.fromkeys(each for p in few for each in (*p.fixed[::-1], *p.fixed_departures[::-1])))

    def after(some: Sequence[object]) -> Problems:
        kept = set(some).__contains__
        return [
            replace(
                p,
                fixed=tuple(filter(kept, p.fixed)),
                fixed_departures=tuple(filter(kept, p.fixed_departures)),
            )
            for p in few
        ]

    carried = judge.minimal(fixed, after)
    fewer = after(carried)

    def under(some: Sequence[Rule]) -> Problems:
        return [no_tighter(with_rules(problem, some), problem) for problem in fewer]

    judge.impatient = True
    rules = judge.minimal_rules(rules_in(fewer), under)
    core = under(rules)
    written = [each for pair in zip(stage, core, strict=True) for each in _as_written(*pair)]
    return Conflict(
        tuple(each for each in written if isinstance(each, Flight)),
        tuple(each for each in carried[::-1] if isinstance(each, ScheduledFlight)),
        rules,
        tuple(_causes(core, judge)),
        scenarios=tuple(dict.fromkeys(each.scenario for each in written if each.scenario is not None)),
        departures=tuple(each for each in written if isinstance(each, Departure)),
        carried_departures=tuple(each for each in carried[::-1] if isinstance(each, ScheduledDeparture)),
    )


def _movements(holder: Problem | Period) -> list[Movement]:
    """In order of time."""
    movements: list[Movement] = [*holder.flights, *holder.departures]
    return sorted(movements, key=lambda each: each.time)


def _with_only(problem: Problem, movements: Sequence[Movement]) -> Problem:
    flights = tuple(each for each in movements if isinstance(each, Flight))
    departures = tuple(each for each in movements if isinstance(each, Departure))
    return replace(problem, flights=flights, departures=departures)


def _stuck_at_an_entry(problems: Problems, judge: Judge) -> list[tuple[int, Movement]]:
    """Flights that cannot even enter: the plainest conflict, and found without a look at any route."""
    for index, whole in enumerate(problems):
        for part in entries_alone(whole):
            by_time = sorted(part.flights, key=lambda flight: flight.time)
            if stuck := judge.infeasible([part]) and judge.minimal(by_time, partial(_only, part)):
                flights = {flight.id: flight for flight in whole.flights}
                return [(index, flights[flight.id]) for flight in stuck]
    return []


def _only(problem: Problem, flights: tuple[Flight, ...]) -> Problems:
    return [replace(problem, flights=flights)]


def _as_written(period: Period, core: Problem) -> list[Movement]:
    ids = {(type(each), each.id) for each in _movements(core)}
    return [replace(m, scenario=period.scenario) for m in _movements(period) if (type(m), m.id) in ids]


def _causes(core: Problems, judge: Judge) -> Iterator[Cause]:
    """Those other than separation and rules."""
    shut = [
        (flight, p.options.time_step)
        for p in core
        for flight in _movements(p)
        if not Timing(p).window(flight)
    ]
    if not any(map(_movements, core)):
        limit = core[0].options.max_tree_changes
        message = f"no legal tree is within max_tree_changes = {limit} of the preceding one"
        yield Cause("rule", "max_tree_changes", message)
    elif any(primitives_of(problem).orders for problem in core):
        return
    elif shut:
        flight, step = shut[0]
        message = f"the window of {flight.id} holds no multiple of the time step, {duration(step)}"
        yield Cause("flight", flight.id, message, flight.location)
    elif judge.infeasible([each_alone(problem) for problem in core]):
        for problem in core:
            yield from _route_causes(problem)
            yield from _profile_causes(problem)


def _route_causes(core: Problem) -> Iterator[Cause]:
    """With routes per flight, only an entry that has flights needs a route."""
    space = route_space(core.airspace, core.options)
    for name in dict.fromkeys(flight.entry for flight in core.flights):
        if core.options.per_flight and not space.choices(name):
            yield without_route(core, core.airspace.entry(name), rules_in([core]))


def _profile_causes(core: Problem) -> Iterator[Cause]:
    for flight in core.flights:
        if isinstance(profile := flight.profile, EdgeProfile) and not profile.any_length:
            lengths = ", ".join(str(edges) for edges in sorted(map(len, profile.rows)))
            message = (
                f"{flight.id} needs a route from {flight.entry} with a length that profile {profile.name} has"
            )
            yield Cause("flight", flight.id, f"{message}: {lengths} edges", profile.location)
