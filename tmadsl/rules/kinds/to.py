from tmadsl.rules.primitives import Primitives

FORM = "route ENTRY to RUNWAY"
MEANING = "The entry's route ends at this runway"


def lower(into: Primitives, entry: str, runway: str) -> None:
    into.routes[entry].runways &= {into.airspace.runway_named(runway).node}
