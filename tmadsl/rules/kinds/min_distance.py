from tmadsl.rules.primitives import Primitives

FORM = "min_distance = DISTANCE"
MEANING = "Any two flights are at least this far apart at every instant"


def lower(into: Primitives, nm: float) -> None:
    into.min_distance_nm = nm
