"""What leaves a stage without a plan: the airspace, the limit on tree changes, rules, or some flights."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from tmadsl.airspace.timing import Timing
from tmadsl.ir import EdgeProfile, Flight, Period, Problem, Rule
from tmadsl.ir.text import duration
from tmadsl.rules import primitives_of
from tmadsl.studies.explain.findings import Cause, Conflict
from tmadsl.studies.explain.minimal import Judge, Problems
from tmadsl.studies.explain.no_tree import why_no_tree
from tmadsl.studies.explain.variants import entries_alone, no_tighter, rules_in, with_rules, written_rules
from tmadsl.studies.prober import Prober
from tmadsl.studies.stages import Stage
from tmadsl.studies.widest_window import each_alone


def find_conflict(prober: Prober, stage: Stage) -> Conflict:
    """The stage has no plan."""
    judge, problems = Judge(prober.budget), prober.problems(stage)
    bare = replace(problems[0], flights=(), fixed=(), previous_tree=None, weight=1.0)
    if judge.infeasible([bare]):
        judge.impatient = True
        conflict = why_no_tree(bare, judge)
    else:
        chosen, others = _failing_scenarios(problems, judge)
        stage, also_failing = tuple(stage[i] for i in chosen), tuple(stage[i].scenario or "" for i in others)
        conflict = _among_flights([problems[i] for i in chosen], stage, judge)
        conflict = replace(conflict, also_failing=also_failing if conflict.flights else ())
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

    def flying(some: Sequence[tuple[int, Flight]]) -> Problems:
        return [replace(p, flights=tuple(f for at, f in some if at == i)) for i, p in enumerate(problems)]

    by_time = [(i, f) for i, p in enumerate(problems) for f in sorted(p.flights, key=lambda f: f.time)]
    few = flying(judge.minimal(_stuck_at_an_entry(problems, judge) or by_time, flying))
    fixed = list(dict.fromkeys(flight for problem in few for flight in reversed(problem.fixed)))

    def after(some: Sequence[object]) -> Problems:
        return [replace(p, fixed=tuple(filter(set(some).__contains__, p.fixed))) for p in few]

    carried = judge.minimal(fixed, after)
    fewer = after(carried)

    def under(some: Sequence[Rule]) -> Problems:
        return [no_tighter(with_rules(problem, some), problem) for problem in fewer]

    judge.impatient = True
    rules = judge.minimal_rules(rules_in(fewer), under)
    core = under(rules)
    flights = tuple(flight for pair in zip(stage, core, strict=True) for flight in _as_written(*pair))
    scenarios = tuple(dict.fromkeys(flight.scenario for flight in flights if flight.scenario is not None))
    return Conflict(flights, carried[::-1], rules, tuple(_causes(core, judge)), scenarios=scenarios)


def _stuck_at_an_entry(problems: Problems, judge: Judge) -> list[tuple[int, Flight]]:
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


def _as_written(period: Period, core: Problem) -> list[Flight]:
    ids = {flight.id for flight in core.flights}
    flights = (replace(flight, scenario=period.scenario) for flight in period.flights if flight.id in ids)
    return sorted(flights, key=lambda flight: flight.time)


def _causes(core: Problems, judge: Judge) -> Iterator[Cause]:
    """Those other than separation and rules."""
    shut = [
        (flight, p.options.time_step) for p in core for flight in p.flights if not Timing(p).window(flight)
    ]
    if not any(problem.flights for problem in core):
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
        yield from (cause for problem in core for cause in _profile_causes(problem))


def _profile_causes(core: Problem) -> Iterator[Cause]:
    for flight in core.flights:
        if isinstance(profile := flight.profile, EdgeProfile) and not profile.any_length:
            lengths = ", ".join(str(edges) for edges in sorted(map(len, profile.rows)))
            message = (
                f"{flight.id} needs a route from {flight.entry} with a length that profile {profile.name} has"
            )
            yield Cause("flight", flight.id, f"{message}: {lengths} edges", profile.location)
