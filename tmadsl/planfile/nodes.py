"""How a file spells nodes: as `[x, y]`, or by name on a network."""

import math
from dataclasses import dataclass, field

from tmadsl.ir import Airspace, LatLon, Node, Route
from tmadsl.planfile.document import Value

SAME_PLACE_NM = 0.02  # a second of arc, as between two spellings of one position


def spelled(airspace: Airspace | None, nodes: Route) -> tuple[Node | str, ...]:
    names = airspace.node_names if airspace and airspace.is_network else {}
    return tuple(names.get(node, node) for node in nodes)


@dataclass
class Nodes:
    """Reads a file's nodes."""

    by_name: dict[str, Node] = field(default_factory=dict)  # empty on a grid
    listed: dict[Node, tuple[str, LatLon | None]] = field(default_factory=dict)  # name and position

    @classmethod
    def of(cls, root: Value, known: Airspace | None) -> "Nodes":
        """The spec's network places the nodes of a file that lists none, or that has rounded their places."""
        names = known.node_names if known and known.is_network else {}
        specs = {name.casefold(): node for node, name in names.items()}
        airspace = root.get("airspace", lambda value: value)
        if airspace is None:
            return cls(specs)
        nodes = cls()
        for value in airspace.listed("nodes", lambda value: value):
            name, node = value["name"].text(), value["at"].point()
            if math.dist(node, specs.get(name.casefold(), node)) <= SAME_PLACE_NM:
                node = specs.get(name.casefold(), node)
            if name.casefold() in nodes.by_name or node in nodes.listed:
                raise value.error("has the name or the place of an earlier node")
            nodes.by_name[name.casefold()] = node
            nodes.listed[node] = name, value.get("lat_lon", Value.point)
        return nodes

    def node(self, value: Value) -> Node:
        if not isinstance(value.raw, str):
            return value.pair(Value.number if self.by_name else Value.whole)
        if value.raw.casefold() in self.by_name:
            return self.by_name[value.raw.casefold()]
        if self.by_name:
            raise value.unexpected("a node of the network")
        raise value.unexpected("a list of 2", "a name needs a network, in `airspace.nodes` or in the spec")

    def route(self, value: Value) -> Route:
        return value.each(self.node)
