from tmadsl.rules.primitives import Primitives

FORM = "route ENTRY avoids AREA"
MEANING = "No edge of the entry's route is in the area"


def lower(into: Primitives, entry: str, area: str) -> None:
    into.routes[entry].closed |= into.edges_in(area)
