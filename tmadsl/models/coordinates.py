"""The coordinates that users see on variables and rows."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tmadsl.airspace.plane import course
from tmadsl.ir import Airspace, Node, Route

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
Columns = dict[str, NDArray[Any]]


class NodeNames:
    """A network's nodes go by their names, and a grid's by their places."""

    def __init__(self, airspace: Airspace) -> None:
        self.of_nodes = airspace.node_names if airspace.is_network else {}

    def node(self, node: Node) -> str:
        return self.of_nodes.get(node) or f"{node[0]:g},{node[1]:g}"

    def route(self, route: Route) -> str:
        """`LIPGO-LAPMO-28L`, or on a grid its legs from the entry, with north as +y: `SW3-W1-NW1-N1`."""
        if self.of_nodes:
            return "-".join(map(self.node, route))
        legs = groupby(round(course(edge) / 45) % 8 for edge in pairwise(route))
        return "-".join(f"{_COMPASS[heading]}{len(list(edges))}" for heading, edges in legs)


def coordinates(runs: Sequence[Mapping[str, Any]], heights: Sequence[int], names: NodeNames) -> Columns:
    """A run of rows or variables has for each coordinate one value for all of the run, or an array."""
    columns = {column: [run[column] for run in runs] for column in runs[0]}
    if movements := columns.get("flight") or columns.get("departure"):
        columns = {"scenario": [movement.scenario for movement in movements], **columns}
    found = {}
    for column, values in columns.items():
        if column in ("time", "held"):
            steps = [scenario.timing.step for scenario in columns["scenario"]]
            found[column] = np.concatenate(values) * np.repeat(steps, heights)
        elif isinstance(values[0], np.ndarray):
            found[column] = np.concatenate(values)
        else:
            for name, labels in _spelled(column, values, names).items():
                dtype = object if isinstance(labels[0], str) else None
                found[name] = np.repeat(np.array(labels, dtype=dtype), heights)
    return found


def _spelled(column: str, values: Sequence[Any], names: NodeNames) -> dict[str, Sequence[Any]]:
    match column:
        case "scenario":
            return {} if values[0].name is None else {"scenario": [s.name for s in values]}
        case "flight":
            return {"flight": [a.flight.id for a in values], "entry": [a.flight.entry for a in values]}
        case "departure":
            return {"departure": [d.flight.id for d in values], "runway": [d.flight.runway for d in values]}
        case "edge" | "other_edge":
            ends = (column.replace("edge", end) for end in ("from_node", "to_node"))
            return {name: [names.node(edge[end]) for edge in values] for end, name in enumerate(ends)}
        case "node" | "other_node":
            return {column: list(map(names.node, values))}
        case "route":
            return {"route": list(map(cache(names.route), values))}
    return {column: values}
