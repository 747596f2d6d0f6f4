from tmadsl.rules.primitives import Primitives

FORM = "area AREA closed TIME to TIME"
MEANING = "No flight is on an edge in the area between these times"


def lower(into: Primitives, area: str, start: float, end: float) -> None:
    for edge in into.edges_in(area):
        into.closed_edges.setdefault(edge, []).append((start, end))
