from tmadsl.rules.primitives import Primitives

FORM = "route ENTRY at most DISTANCE"
MEANING = "The entry's route is no longer"


def lower(into: Primitives, entry: str, nm: float) -> None:
    into.routes[entry].longest_nm = min(into.routes[entry].longest_nm, nm)
