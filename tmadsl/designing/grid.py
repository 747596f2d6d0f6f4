"""The spec whose optimal tree a design starts from: the busiest period, on a grid."""

from dataclasses import dataclass, replace

from tmadsl.designing.laying import laid_over, shortest_final_nm
from tmadsl.designing.source import Source
from tmadsl.designing.streams import ROUTE_RULES, Stream, streams_of
from tmadsl.ir import Options, Period, Rule, Spec

GEOMETRY = ("final_approach", "min_leg", "merge_spacing")
_TREE_RULES = (*ROUTE_RULES, "no_merges")


@dataclass(frozen=True)
class Grid:
    spec: Spec  # with one period, or with scenarios
    streams: list[Stream]

    @property
    def options(self) -> Options:
        return self.spec.periods[0].options


def grid_of(source: Source) -> Grid:
    spec, streams = source.spec, streams_of(source)
    stage = spec.periods if spec.has_scenarios else (max(spec.periods, key=_movements),)
    strictest = {name: source.strictest(name) for name in (*GEOMETRY, "min_turn_angle")}
    airspace, changes = spec.airspace, dict[str, object](strictest)
    if source.is_network:
        strictest["final_approach"] = shortest_final_nm(spec)
        laid = laid_over(source, streams, strictest["final_approach"])
        airspace, standard = laid.airspace, laid.options
        changes = {name: max(value, getattr(standard, name)) for name, value in strictest.items()}
        changes["min_distance"] = max(source.strictest("min_distance"), standard.min_distance)
        changes |= {"routes": "per entry", "crossings": False, "max_edges": None}
        changes["max_detour"] = (
            standard.max_detour if spec.options.max_detour is None else spec.options.max_detour
        )
    periods = tuple(_on_grid(period, source, streams, changes) for period in stage)
    flights = {(f.id, f.scenario): f for period in periods for f in period.flights}
    departures = {(d.id, d.scenario): d for period in periods for d in period.departures}
    on_grid = Spec(
        airspace,
        spec.separation,
        (*flights.values(),),
        periods[0].options,
        periods,
        spec.date,
        departures=(*departures.values(),),
    )
    return Grid(on_grid, streams)


def _movements(period: Period) -> int:
    return len(period.flights) + len(period.departures)


def _on_grid(period: Period, source: Source, streams: list[Stream], changes: dict[str, object]) -> Period:
    leader = {entry.name: stream[0].name for stream in streams for entry in stream}
    shared = {entry.name for stream in streams if stream[1:] for entry in stream}
    ids = {flight.id for flight in period.flights}

    def holds(rule: Rule) -> bool:
        if rule.name in ROUTE_RULES:
            return bool(leader[rule.values[0]] == rule.values[0])
        if rule.name == "lands_before":
            return ids.issuperset(rule.values)
        return not (rule.name in ("keeps_order", "spaced") and rule.values[0] in shared)

    own = filter(source.keeps, period.options.rules)
    rules = dict.fromkeys([*own, *(rule for rule in source.rules if rule.name in _TREE_RULES)])
    options = replace(period.options, rules=tuple(filter(holds, rules)), max_tree_changes=None, **changes)  # type: ignore[arg-type]
    flights = tuple(replace(f, entry=leader[f.entry], other_profiles=()) for f in period.flights)
    return replace(period, options=options, flights=flights)
