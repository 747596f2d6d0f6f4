from tmadsl.rules.primitives import Primitives

FORM = "area AREA has no merges"
MEANING = "No two routes merge in the area"


def lower(into: Primitives, area: str) -> None:
    into.no_merges |= into.airspace.area(area).nodes
