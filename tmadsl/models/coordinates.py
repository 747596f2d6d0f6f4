"""The coordinates that users see on variables and rows."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tmadsl.airspace.grid import direction
from tmadsl.ir import Node, Route

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def node_name(node: Node) -> str:
    return f"{node[0]},{node[1]}"


@lru_cache(maxsize=65_536)
def route_name(route: Route) -> str:
    """Its legs from the entry, with north as +y: `SW3-W1-NW1-N1`."""
    legs = groupby(map(direction, pairwise(route)))
    return "-".join(f"{_COMPASS[heading]}{len(list(edges))}" for heading, edges in legs)


def coordinates(columns: Mapping[str, Sequence[Any]], heights: Sequence[int]) -> dict[str, NDArray[Any]]:
    """A column has a value for each run of rows or variables: one for all of the run, or an array."""
    if "flight" in columns:
        columns = {"scenario": [arrival.scenario for arrival in columns["flight"]], **columns}
    found = {}
    for column, values in columns.items():
        if column == "time":
            steps = [scenario.timing.step for scenario in columns["scenario"]]
            found[column] = np.concatenate(values) * np.repeat(steps, heights)
        elif values and isinstance(values[0], np.ndarray):
            found[column] = np.concatenate(values)
        else:
            for name, labels in _spelled(column, values).items():
                dtype = object if labels and isinstance(labels[0], str) else int
                found[name] = np.repeat(np.array(labels, dtype=dtype), heights)
    return found


def _spelled(column: str, values: Sequence[Any]) -> dict[str, Sequence[Any]]:
    match column:
        case "scenario":
            return {} if values[0].name is None else {"scenario": [s.name for s in values]}
        case "flight":
            return {"flight": [a.flight.id for a in values], "entry": [a.flight.entry for a in values]}
        case "edge" | "other_edge":
            names = (column.replace("edge", end) for end in ("from_node", "to_node"))
            return {name: [node_name(edge[end]) for edge in values] for end, name in enumerate(names)}
        case "node" | "other_node":
            return {column: list(map(node_name, values))}
        case "route":
            return {"route": list(map(route_name, values))}
    return {column: values}
