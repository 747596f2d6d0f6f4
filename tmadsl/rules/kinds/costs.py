from tmadsl.rules.primitives import Primitives

FORM = "area AREA costs NUMBER times"
MEANING = "In the distance flown, an edge in the area counts this many times"


def lower(into: Primitives, area: str, factor: float) -> None:
    for edge in into.edges_in(area):
        into.edge_factor[edge] = max(factor, into.edge_factor.get(edge, 1.0))
