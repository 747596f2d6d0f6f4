from tmadsl.rules.primitives import Primitives

FORM = "entry ENTRY at PLACE heading ANGLE"
MEANING = "The route's first edge turns gently from the direction in which the flights arrive"


def lower(into: Primitives, entry: str, heading: float) -> None:
    into.routes[entry].heading = heading
