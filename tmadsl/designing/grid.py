"""The spec whose optimal tree a design starts from: the busiest period, on a grid."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice, pairwise, product
from pathlib import Path

from tmadsl import language
from tmadsl.airspace.earth import positions
from tmadsl.airspace.grid import nearest_direction
from tmadsl.airspace.plane import is_turn, length_nm
from tmadsl.airspace.projection import Projection
from tmadsl.airspace.routes import route_space
from tmadsl.designing.places import runway_lines, shape_lines, spelled
from tmadsl.designing.source import Source
from tmadsl.designing.streams import ROUTE_RULES, Stream, streams_of
from tmadsl.ir import Airspace, Entry, Node, Options, Period, Route, Rule, Spec
from tmadsl.ir.limits import MAX_ROUTES_PER_FLIGHT
from tmadsl.language.final_legs import final_leg
from tmadsl.language.syntax.spans import as_written

SPACING_NM = 3.0  # which std:procedure suits
GEOMETRY = ("final_approach", "min_leg", "merge_spacing")
_TREE_RULES = (*ROUTE_RULES, "no_merges")
_MARGIN = 3  # nodes: room to turn onto the final from either side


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
        laid = _laid_over(source, streams, strictest["final_approach"])
        airspace, standard = laid.airspace, laid.options
        changes = {name: max(value, getattr(standard, name)) for name, value in strictest.items()}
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


def shortest_final_nm(spec: Spec) -> float:
    """Of all routes that a network allows, to a hundredth."""
    space = route_space(spec.airspace, spec.periods[0].options)
    routes = (
        r for entry in spec.airspace.entries for r in islice(space.routes(entry.name), MAX_ROUTES_PER_FLIGHT)
    )
    shortest = math.ceil(100 * min(map(_final_nm, routes), default=0.0) - 0.1) / 100
    return max(shortest, *(period.options.final_approach for period in spec.periods))


def _final_nm(route: Route) -> float:
    legs = list(pairwise(route))
    start = max((index for index, pair in enumerate(pairwise(legs), 1) if is_turn(*pair)), default=0)
    return length_nm(legs[start:], 1.0)


def _laid_over(source: Source, streams: Sequence[Stream], final_nm: float) -> Spec:
    """Without traffic: the language lays the grid."""
    runways = list(runway_lines(source))
    far = [*_entry_lines(source.spec.airspace, [_outer_corner(source.spec.airspace)], ["corner"])]
    bare = _empty_spec([*runways, *far], final_nm, None).airspace
    nodes, names = _entry_nodes(bare, source.spec.airspace, streams, final_nm), [s[0].name for s in streams]
    lines = [*runways, *_entry_lines(bare, nodes, names), *shape_lines(source, Path())]
    laid = _empty_spec(lines, final_nm, source.spec.options.descent)
    entries = tuple(
        _standing_for(stream, entry, laid.airspace)
        for stream, entry in zip(streams, laid.airspace.entries, strict=True)
    )
    return replace(laid, airspace=replace(laid.airspace, entries=entries))


def _outer_corner(airspace: Airspace) -> Node:
    reach = max(math.hypot(*entry.node) for entry in airspace.entries) + 20
    return reach, reach


def _entry_lines(airspace: Airspace, nodes: Sequence[Node], names: Sequence[str]) -> Iterator[str]:
    for name, position in zip(names, positions(airspace, nodes), strict=True):
        yield f"entry {as_written(name)} at {spelled(position)}"


def _empty_spec(lines: Sequence[str], final_nm: float, descent: float | None) -> Spec:
    includes = "".join(f'include "std:{name}"\n' for name in ("icao", "jet", "procedure"))
    airspace = "\n".join([f"spacing {SPACING_NM} NM", f"margin {_MARGIN}", *lines])
    options = f"final_approach = {final_nm} NM\ndescent = {f'{descent} deg' if descent else 'none'}"
    return language.loads(
        f"{includes}airspace {{\n{airspace}\n}}\nfleet {{\nid entry time wake\n}}\noptions {{\n{options}\n}}"
    )


def _entry_nodes(grid: Airspace, network: Airspace, streams: Sequence[Stream], final_nm: float) -> list[Node]:
    """The nearest that are free, and leave the finals and the turns onto them open."""
    assert grid.frame
    projection = Projection(grid.frame, SPACING_NM, grid.runway.node)
    taken, nodes = _around_finals(grid, final_nm), []
    for stream in streams:
        point = projection.points(positions(network, [stream[0].node]))[0]
        x, y = map(round, point)
        squares = (product(range(x - r, x + r + 1), range(y - r, y + r + 1)) for r in count(1))
        free = next(filter(None, (sorted(set(square) - taken) for square in squares)))
        nodes.append(node := min(free, key=lambda node: math.dist(node, point)))
        taken.add(node)
    return list(nodes)


def _around_finals(grid: Airspace, final_nm: float) -> set[Node]:
    """But for the node straight ahead of each, from which an entry can fly it."""
    finals = [final_leg(r.node, nearest_direction(r.heading or 0), SPACING_NM, final_nm) for r in grid.runways]
    ahead = {(2 * x - inner_x, 2 * y - inner_y) for *_, (inner_x, inner_y), (x, y) in finals}
    on = {node for final in finals for node in final}
    return on | ({(x + dx, y + dy) for x, y in on for dx, dy in product((-1, 0, 1), repeat=2)} - ahead)


def _standing_for(stream: Stream, entry: Entry, grid: Airspace) -> Entry:
    assert grid.frame
    own = stream[0]
    heading = None if own.heading is None else (own.heading - grid.frame.bearing) % 360
    return replace(entry, heading=heading, altitude_ft=own.altitude_ft)
