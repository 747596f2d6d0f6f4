"""An airspace on a plain grid."""

from tmadsl.ir import Airspace, Entry, Label, Node, Obstacle, Runway, SpecError
from tmadsl.ir.limits import MAX_GRID_NODES
from tmadsl.language.log import Log
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.quantities import COUNT
from tmadsl.language.syntax.grammar import Phrase

Size = tuple[int, int]

_INDEX = COUNT.between(-COUNT.most, COUNT.most)


def grid_airspace(features: Features, log: Log) -> Airspace | None:
    if features.margin:
        hint = "remove it, or place the runway and entries by coordinates"
        log.error("`margin` widens only a grid that is derived", features.margin.location, hint)
    size = _size(features.grid, log) if features.grid else None
    runway = None
    if features.runway and (node := _place(features.runway, size, log)):
        name = features.runway["NAME"].location
        runway = Runway(name_at(name), node, features.heading, name)
    entries = tuple(
        Entry(name_at(entry["NAME"].location), node, location=entry["NAME"].location)
        for entry in features.entries
        if (node := _place(entry, size, log))
    )
    places: list[Runway | Entry] = [*([runway] if runway else []), *entries]
    _check_distinct(places, log)
    obstacles = tuple(node_obstacle(obstacle, size, places, log) for obstacle in features.obstacles)
    if size is None or runway is None or features.spacing_nm is None:
        return None
    return Airspace(*size, features.spacing_nm, runway, entries, obstacles)


def node_obstacle(obstacle: Phrase, size: Size | None, places: list[Runway | Entry], log: Log) -> Obstacle:
    name, nodes = obstacle["NAME"].location, set()
    if not obstacle.get("nodes"):
        hint = "list its nodes, as in `at (6, 4), (7, 4)`"
        log.error(
            "a shape needs an airspace in latitude and longitude", obstacle.parts[-1].parts[0].location, hint
        )
    for written in obstacle.parts[-1].all("node"):
        with log.catching():
            nodes.add(node := _node(written, size))
            for place in places:
                if place.node == node:
                    message = f'obstacle "{name_at(name)}" covers {_called(place)} at {node}'
                    log.error(message, written.location, "move one of them", _label(place))
    return Obstacle(name_at(name), frozenset(nodes), location=name)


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
        return _node(feature["node"], size)
    return None


def _node(written: Phrase, size: Size | None) -> Node:
    x, y = (int(_INDEX.at(number.location, "a grid coordinate")) for number in written.all("NUMBER"))
    if size and not (0 <= x < size[0] and 0 <= y < size[1]):
        hint = f"nodes run from (0, 0) to ({size[0] - 1}, {size[1] - 1})"
        raise SpecError.of(f"({x}, {y}) is outside the {size[0]} x {size[1]} grid", written.location, hint)
    return x, y


def _check_distinct(places: list[Runway | Entry], log: Log) -> None:
    taken: dict[Node, Runway | Entry] = {}
    for place in places:
        if (first := taken.setdefault(place.node, place)) is not place:
            message = f"{_called(place)} is on the same node as {_called(first)}, {place.node}"
            log.error(message, place.location, "move one of them", _label(first))


def _called(place: Runway | Entry) -> str:
    return f'{"runway" if isinstance(place, Runway) else "entry"} "{place.name}"'


def _label(place: Runway | Entry) -> list[Label]:
    return [Label(f"{_called(place)} is declared here", place.location)] if place.location else []
