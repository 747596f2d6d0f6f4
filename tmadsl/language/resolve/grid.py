"""An airspace on a plain grid."""

from collections.abc import Iterator, Sequence

from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Area, Band, Entry, Fix, Location, Node, Obstacle, Runway, SpecError
from tmadsl.ir.limits import MAX_GRID_NODES
from tmadsl.language.places import Place, called, declared, report_covered_fix
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.names import look_up, name_at
from tmadsl.language.resolve.quantities import COUNT
from tmadsl.language.resolve.shapes import outline_of
from tmadsl.language.syntax.grammar import Phrase

Size = tuple[int, int]

_INDEX = COUNT.between(-COUNT.most, COUNT.most)


def grid_airspace(features: Features, log: Log) -> Airspace | None:
    if features.margin:
        hint = "remove it, or place the runway and entries by coordinates"
        log.error("`margin` widens only a grid that is derived", features.margin.location, hint)
    size = _size(features.grid, log) if features.grid else None
    runways = tuple(
        Runway(name, node, heading, at)
        for name, node, heading, at in _placed(features.runways, features, size, log)
    )
    entries = tuple(
        Entry(name, node, location=at, heading=heading)
        for name, node, heading, at in _placed(features.entries, features, size, log)
    )
    fixes = tuple(
        Fix(name, node, location=at) for name, node, _, at in _placed(features.fixes, features, size, log)
    )
    _check_distinct([*runways, *entries], log)
    places: list[Place] = [*runways, *entries, *fixes]
    obstacles = tuple(
        node_obstacle(each, features.band(each), size, places, log) for each in features.obstacles
    )
    areas = tuple(node_area(area, size, places, log) for area in features.areas)
    if size is None or not runways or len(runways) < len(features.runways) or features.spacing_nm is None:
        return None
    return features.with_heights(
        Airspace(*size, features.spacing_nm, runways[0], entries, obstacles, None, runways[1:], fixes, areas)
    )


def node_obstacle(
    obstacle: Phrase, band: Band | None, size: Size | None, places: Sequence[Place], log: Log
) -> Obstacle:
    name, nodes = obstacle["NAME"].location, _listed_nodes(obstacle, size, places, log)
    for place in (place for place in places if place.node in nodes and not band):
        if isinstance(place, Fix):
            report_covered_fix(place, name_at(name), name, log)
        else:
            message = f'obstacle "{name_at(name)}" covers {called(place)} at {place.node}'
            log.error(message, nodes[place.node], "move one of them", declared(place))
    return Obstacle(name_at(name), frozenset(nodes), location=name, band=band)


def node_area(area: Phrase, size: Size | None, places: Sequence[Place], log: Log) -> Area:
    name = area["NAME"].location
    return Area(name_at(name), frozenset(_listed_nodes(area, size, places, log)), location=name)


def _listed_nodes(
    feature: Phrase, size: Size | None, places: Sequence[Place], log: Log
) -> dict[Node, Location]:
    nodes, outline = {}, outline_of(feature)
    if outline.kind != "nodes":
        hint = "list its nodes, as in `at (6, 4), (7, 4)`"
        log.error("a shape needs an airspace in latitude and longitude", outline.parts[0].location, hint)
        return {}
    for written in outline.all("node"):
        with log.catching():
            nodes[node_at(written, size)] = written.location
    for written in outline.all("node_name"):
        with log.catching():
            named = {place.name: place.node for place in places}
            nodes[named[look_up("fix", written.location, named)]] = written.location
    return nodes


def _placed(
    places: Sequence[Phrase], features: Features, size: Size | None, log: Log
) -> Iterator[tuple[str, Node, float | None, Location]]:
    for place in places:
        name, heading = place["NAME"].location, features.heading(place)
        if node := _place(place, size, log):
            yield name_at(name), node, heading, name


def _size(grid: Phrase, log: Log) -> Size | None:
    with log.catching():
        side = COUNT.between(1, MAX_GRID_NODES)
        columns, rows = (int(side.at(n.location, "a side of the grid")) for n in grid.all("NUMBER"))
        if columns * rows > MAX_GRID_NODES:
            message = f"the grid has {columns * rows:,} nodes, and the limit is {MAX_GRID_NODES:,}"
            log.error(message, grid.location, "use fewer nodes and a wider `spacing`")
        return columns, rows
    return None


def _place(feature: Phrase, size: Size | None, log: Log) -> Node | None:
    if position := feature.get("POSITION"):
        hint = "write a node like (8, 14), or use coordinates throughout and no `grid`"
        log.error("this airspace is a plain grid, so a place is a node in brackets", position.location, hint)
        return None
    with log.catching():
        return node_at(feature["node"], size)
    return None


def node_at(written: Phrase, size: Size | None) -> Node:
    x, y = (int(_INDEX.at(number.location, "a grid coordinate")) for number in written.all("NUMBER"))
    if size and not (0 <= x < size[0] and 0 <= y < size[1]):
        hint = f"nodes run from (0, 0) to ({size[0] - 1}, {size[1] - 1})"
        raise SpecError.of(f"({x}, {y}) is outside the {size[0]} x {size[1]} grid", written.location, hint)
    return x, y


def _check_distinct(places: list[Runway | Entry], log: Log) -> None:
    taken: dict[Node, Runway | Entry] = {}
    for place in places:
        if (first := taken.setdefault(place.node, place)) is not place:
            message = f"{called(place)} is on the same node as {called(first)}, {place.node}"
            log.error(message, place.location, "move one of them", declared(first))
