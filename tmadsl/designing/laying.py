"""Lays a grid over the entries, runways and obstacles of a network."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, islice, pairwise, product
from pathlib import Path

import shapely

from tmadsl import language
from tmadsl.airspace.earth import positions
from tmadsl.airspace.grid import nearest_direction
from tmadsl.airspace.plane import is_turn, length_nm
from tmadsl.airspace.projection import Projection
from tmadsl.airspace.routes import route_space
from tmadsl.designing.places import runway_lines, shape_lines
from tmadsl.designing.source import Source
from tmadsl.designing.streams import Stream
from tmadsl.inputs.coordinates import spelled_for_spec
from tmadsl.ir import Airspace, Diagnostic, Entry, Node, Route, Spec, SpecError
from tmadsl.ir.limits import MAX_ROUTES_PER_FLIGHT
from tmadsl.language.final_legs import final_leg
from tmadsl.language.syntax.spans import as_written

_SPACING_NM = 3  # which std:procedure suits
_MOST_STEPS_OUT = 25  # to the furthest entry; beyond that the spacing grows
_MARGIN = 3  # nodes: room to turn onto the final from either side
_JOINING_NM = 2.0


def shortest_final_nm(spec: Spec) -> float:
    """Of all routes that a network allows, to a hundredth."""
    space = route_space(spec.airspace, spec.periods[0].options)
    routes = (
        r for entry in spec.airspace.entries for r in islice(space.routes(entry.name), MAX_ROUTES_PER_FLIGHT)
    )
    shortest = math.ceil(100 * min(map(_final_nm, routes), default=0.0) - 0.1) / 100
    return max(shortest, *(period.options.final_approach for period in spec.periods))


def _final_nm(route: Route) -> float:
    """A route without a turn is all final, and the others need room to join it."""
    legs = list(pairwise(route))
    start = max((index for index, pair in enumerate(pairwise(legs), 1) if is_turn(*pair)), default=0)
    return length_nm(legs[start:], 1.0) - (0 if start else _JOINING_NM)


def laid_over(source: Source, streams: Sequence[Stream], final_nm: float) -> Spec:
    """Without traffic. The language lays it, at first around a stand-in for the entries."""
    network, runways = source.spec.airspace, list(runway_lines(source))
    reach = max(math.hypot(*entry.node) for entry in network.entries)
    head = [
        f"spacing {max(_SPACING_NM, math.ceil(reach / _MOST_STEPS_OUT))} NM",
        f"margin {_MARGIN}",
        *runways,
    ]
    bare = _empty_spec(
        [*head, *_entry_lines(network, [(reach, reach)], ["stand-in"])], final_nm, None
    ).airspace
    entries = _entry_lines(bare, _entry_nodes(bare, network, streams, final_nm), [s[0].name for s in streams])
    laid = _empty_spec([*head, *entries, *shape_lines(source, Path())], final_nm, source.spec.options.descent)
    pairs = zip(streams, laid.airspace.entries, strict=True)
    standing = tuple(_standing_for(stream, entry, laid.airspace) for stream, entry in pairs)
    return replace(laid, airspace=replace(laid.airspace, entries=standing))


def _entry_lines(airspace: Airspace, nodes: Sequence[Node], names: Sequence[str]) -> Iterator[str]:
    for name, position in zip(names, positions(airspace, nodes), strict=True):
        yield f"entry {as_written(name)} at {spelled_for_spec(position)}"


def _empty_spec(airspace: Sequence[str], final_nm: float, descent: float | None) -> Spec:
    lines = [f'include "std:{name}"' for name in ("icao", "jet", "procedure")]
    lines += ["airspace {", *airspace, "}", "fleet {", "id entry time wake", "}"]
    lines += [
        "options {",
        f"final_approach = {final_nm} NM",
        *[f"descent = {descent} deg"] * bool(descent),
        "}",
    ]
    try:
        return language.loads("\n".join(lines))
    except SpecError as error:
        said = (f"on the grid that is laid over this network, {each.message}" for each in error.diagnostics)
        raise SpecError(map(Diagnostic, said)) from None


def _entry_nodes(grid: Airspace, network: Airspace, streams: Sequence[Stream], final_nm: float) -> list[Node]:
    """The nearest that are free, and leave the finals and the turns onto them open."""
    assert grid.frame
    projection = Projection(grid.frame, grid.spacing_nm, grid.runway.node)
    walls = [
        shapely.build_area(
            shapely.MultiLineString([projection.points(positions(network, r)) for r in each.outlines])
        )
        for each in network.obstacles
        if each.outlines and not each.band
    ]
    taken, nodes = _around_finals(grid, final_nm), list[Node]()

    def is_free(node: Node) -> bool:
        return node not in taken and not any(
            shapely.dwithin(wall, shapely.Point(node), 0.05) for wall in walls
        )

    for point in projection.points(positions(network, [stream[0].node for stream in streams])):
        x, y = map(round, point)
        squares = (product(range(x - r, x + r + 1), range(y - r, y + r + 1)) for r in count(1))
        free = next(filter(None, (list(filter(is_free, square)) for square in squares)))
        nodes.append(min(free, key=partial(math.dist, point)))
        taken.add(nodes[-1])
    return nodes


def _around_finals(grid: Airspace, final_nm: float) -> set[Node]:
    """But for the node straight ahead of each, from which an entry can fly it."""
    finals = [
        final_leg(r.node, nearest_direction(r.heading or 0), grid.spacing_nm, final_nm) for r in grid.runways
    ]
    ahead = {(2 * x - inner_x, 2 * y - inner_y) for *_, (inner_x, inner_y), (x, y) in finals}
    on = {node for final in finals for node in final}
    return on | ({(x + dx, y + dy) for x, y in on for dx, dy in product((-1, 0, 1), repeat=2)} - ahead)


def _standing_for(stream: Stream, entry: Entry, grid: Airspace) -> Entry:
    assert grid.frame
    own = stream[0]
    heading = None if own.heading is None else (own.heading - grid.frame.bearing) % 360
    return replace(entry, heading=heading, altitude_ft=own.altitude_ft)
