from tmadsl.rules.primitives import Primitives

FORM = "runway RUNWAY closed TIME to TIME"
MEANING = "No flight lands on the runway from the first time until before the second"


def lower(into: Primitives, runway: str, start: float, end: float) -> None:
    into.closed_nodes.setdefault(into.airspace.runway_named(runway).node, []).append((start, end))
