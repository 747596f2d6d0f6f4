from tmadsl.rules.primitives import Primitives

FORM = "route ENTRY at least DISTANCE"
MEANING = "The entry's route is no shorter"


def lower(into: Primitives, entry: str, nm: float) -> None:
    into.routes[entry].shortest_nm = max(into.routes[entry].shortest_nm, nm)
